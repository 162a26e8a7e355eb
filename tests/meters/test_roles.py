"""Roles, groups and answers. Energy means: of 50.2 and 60.2 dB, 57.60; of 30.2 and 40.2 dB, 37.60. ¶ ends a line."""

import json
from pathlib import Path

import pytest

from measurements.meters import AmbiguousError, Group, MeterError, analysis, load, outline, read, save
from noiselab.commands.read import main, report
from tests.meters.samples import codes, text, workbook

LIST = "№;Lэкв¶1;50,2¶2;60,2¶"
LOUD, QUIET = pytest.approx(57.60, abs=0.01), pytest.approx(37.60, abs=0.01)


def groups(log, quantity="LAeq"):
    return [(group.role, analysis.mean_levels(log.part(group))[quantity]) for group in log.groups]


@pytest.mark.parametrize(
    "lines",
    [
        f"{LIST}Допустимый уровень (ночь);45¶U (k=2);1,4¶Среднее;57,6",
        "Запись;LAeq¶Контроль до;114,0¶1;50,2¶2;60,2¶Контроль после;113,9",
        "Время;Событие;LAeq¶09:50;эталон;94,1¶10:00;;50,2¶10:10;;60,2¶10:20;эталон;94,0",
        "№;Что;Lэкв¶1;Замер 1;50,2¶2;Замер 2;60,2¶3;Оценочный уровень;59,1",
        "№;Lэкв;Примечание¶1;50,2;¶2;71,2;мусоровоз, не учитывать¶3;60,2;",
        "№;Lэкв¶1;50,2*¶2;60,2¹¶3;75,0**¶* окно открыто;¶** поезд, в расчёт не принят;",
        "№;Lэкв¶1;50,2 (лай собаки)¶2;~60,2",
        "Место;Lэкв, дБА;;ПДУ¶;1;2;¶Двор;50,2;60,2;55",
        "Эквивалентный уровень звука;;;¶Место;Замер 1;Замер 2;Норма¶Двор;50,2;60,2;55",
        "Показатель;Замер 1;Замер 2;Среднее;ПДУ¶Lэкв;50,2;60,2;57,6;45¶Lмакс;65,2;66,8;66,1;60",
        'Место;Lэкв¶Двор;"50,2; 60,2; 57,6"',
        "№;Lэкв/Lмакс, дБА¶1;50,2/66,1¶2;60,2/65,0¶ПДУ;55/70",
        "Время;LAeq;L1;L90¶10:00;50,2;58,2;45,3¶10:10;60,2;64,2;56,3",
        "Точка;Lэкв¶Т1, замер 1;50,2¶Т1, замер 2;60,2",
        "Место;Lэкв¶Кухня;50,2¶то же;60,2",
        f"{LIST}В протокол;57,6",
        "Lэкв, дБА;;;¶Место;1;2;Максимально разрешённый¶Двор;50,2;60,2;45",
        "Время;№;Lэкв¶10:00;1;50,2¶;2;60,2",
    ],
)
def test_only_readings_count(lines):
    assert groups(read(text(lines))) == [("reading", LOUD)]


@pytest.mark.parametrize(
    "lines",
    [
        f"{LIST}Без источника;¶1;30,2¶2;40,2¶Принято;37,6¶ПДУ;45",
        f"{LIST}Фон 1;30,2¶Фон 2;40,2",
        "№;Lэкв с источником;Lэкв без источника¶1;50,2;30,2¶2;60,2;40,2",
        "№;Источник работает;Lэкв¶1;да;50,2¶2;да;60,2¶3;нет;30,2¶4;нет;40,2",
        "№;Режим;Lэкв¶1;вкл;50,2¶2;выкл;30,2¶3;вкл;60,2¶4;выкл;40,2",
    ],
)
def test_a_background_is_kept_apart(lines):
    log = read(text(lines))
    assert groups(log) == groups(load(save(log))) == [("reading", LOUD), ("background", QUIET)]
    assert analysis.mean_levels(log)["LAeq"] == LOUD


@pytest.mark.parametrize(
    "titles", ["Lp;Lp+ΔA", "Z;A", "Измерено, дБ;Взвешено", "Уровень, дБ;Уровень с коррекцией, дБА"]
)
def test_a_weighted_spectrum_is_no_second_reading(titles):
    log = read(text(f"Гц;{titles}¶125;58,6;42,5¶250;55,7;47,1¶500;51,6;48,4¶1000;47,8;47,8"))
    assert groups(log, "125") == [("reading", 58.6)]


def test_groups_know_their_point_and_period():
    log = read(text("№;Lэкв¶Ночное время;¶Точка 1;¶1;50,2¶Фон;¶1;30,2¶Точка 2;¶1;60,2¶Фон;¶1;40,2"))
    assert [(group.role, group.point, group.period) for group in log.groups] == [
        (role, point, "night") for point in ("Точка 1", "Точка 2") for role in ("reading", "background")
    ]
    assert "mixed_groups" in codes(log)


def test_the_walk_to_the_next_point_is_no_part_of_a_reading():
    log = read(text("Точка;Время;Lэкв¶Т1;10:00;50,2¶;10:05;60,2¶Т2;10:12;30,2¶;10:17;40,2"))
    assert groups(log) == [("reading", LOUD), ("reading", QUIET)]


def test_a_long_log_is_grouped_by_its_labels():
    rows = [f"10:{n // 60:02}:{n % 60:02};{'Работа;50,2' if n < 500 else 'Фон;30,2'}" for n in range(600)]
    log = read(text("¶".join(["Время;Режим;LAeq", *rows])))
    assert (groups(log), len(log)) == ([("reading", 50.2), ("background", 30.2)], 500)


@pytest.mark.parametrize(
    ("lines", "keys", "role"),
    [
        (f"{LIST}По таблице 5.35;45", ["row:4"], "limit"),
        (f"{LIST}Для жилых комнат;40", ["row:4"], "limit"),
        (f"{LIST}Режим Б;¶1;30,2¶2;40,2", ["row:5", "row:6"], "background"),
        (f"{LIST}3;ниже диапазона", ["row:4"], "ignore"),
        ("№;Lэкв;Примечание¶1;50,2;¶2;60,2;¶3;30,2;насос молчит¶4;40,2;насос молчит", ["row:4", "row:5"], "background"),
        ("Время;LAeq¶09:50;94,0¶10:00;50,2¶10:10;60,2", ["row:2"], "calibration"),
        ("Lэкв;Lмакс¶50,2;65,1¶60,2;66,3¶55;70", ["row:4"], "limit"),
        ("Показатель;Факт;Шум в комнате без нас¶Lэкв;57,6;38,2", ["column:3"], "background"),
        ("№;Lэкв;¶1;50,2;52,3¶2;60,2;61,1", ["column:3"], "total"),
    ],
)
def test_an_unknown_role_is_asked(lines, keys, role):
    with pytest.raises(AmbiguousError) as asked:
        read(text(lines))
    assert (asked.value.question, [line.key for line in asked.value.lines]) == ("roles", keys)
    shown = outline(text(lines))
    assert [line.key for line in shown.rows + shown.columns if line.role == "unknown" and line.why != "heading"] == keys
    assert analysis.mean_levels(read(text(lines), mapping={"roles": dict.fromkeys(keys, role)}))["LAeq"] == LOUD


def test_an_answer_for_a_label_holds_in_another_table_and_one_for_a_row_wins():
    label = outline(text(f"{LIST}Режим Б;¶1;30,2¶2;40,2")).rows[3].label_key
    other = text("Условия;LAeq¶Режим А;50,2¶;60,2¶РЕЖИМ Б:;30,2¶;40,2")
    assert groups(read(other, mapping={"roles": {label: "background"}})) == [("reading", LOUD), ("background", QUIET)]
    assert groups(read(other, mapping={"roles": {label: "background", "row:5": "ignore"}}))[1] == ("background", 30.2)


def test_the_outline_is_the_table_as_the_file_has_it():
    shown = outline(text("Спектр¶Гц;Замер;Фон;ПДУ¶250;44,2;30,1;49¶500;39,9;28,0;44¶1000;37,7;25,5;40"))
    assert (shown.turned, shown.cells[2]) == (True, ["250", "44,2", "30,1", "49"])
    assert [line.role for line in shown.columns] == ["label", "reading", "background", "limit"]
    assert [line.quantity or line.role for line in shown.rows] == ["", "header", "250", "500", "1000"]


def test_the_command_asks_and_takes_an_answer(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_bytes(text(f"{LIST}Ориентир;45"))
    assert main([str(path)]) == 2
    assert "--role row:4=ROLE" in capsys.readouterr().err
    assert main([str(path), "--role", "row:4=loud"]) == 2
    assert main([str(path), "--role", "Ориентир=background"]) == 0
    assert json.loads(capsys.readouterr().out)["groups"] == [
        {"name": "", "role": "reading", "rows": 2, "levels": {"LAeq": LOUD}},
        {"name": "Ориентир", "role": "background", "rows": 1, "levels": {"LAeq": 45}},
    ]


@pytest.mark.parametrize(
    ("rows", "code", "where"),
    [
        ("1;41,3¶2;менее 25", "below_range", [[3, 3]]),
        ("1;131,3¶2;>135", "overload", [[3, 3]]),
        ("1;0,0112¶2;0,0126", "implausible_level", [[2, 3]]),
        ("1;45,2¶2;75,4¶3;45,1", "outlier_rows", [[3, 3]]),
    ],
)
def test_doubtful_levels_count_with_a_warning(rows, code, where):
    log = read(text(f"№;Lэкв¶{rows}"))
    assert (len(log), codes(log)) == (rows.count("¶") + 1, {code: where})


@pytest.mark.parametrize("name", ["marks.xls", "marks.ods"])
def test_hidden_and_struck_rows(name):
    """Saved by LibreOffice. Row 3 (70 dB) is hidden, row 5 (80 dB) struck through, and column 3 (LAFmax) hidden."""
    log = read(Path(__file__).parent / "workbooks" / name)
    assert analysis.mean_levels(log) == {"LAeq": LOUD}
    assert sorted((notice.code, notice.turned, notice.rows) for notice in log.warnings) == [
        ("hidden_rows", False, [[3, 3]]),
        ("hidden_rows", True, [[3, 3]]),
        ("struck_cells", False, [[5, 5]]),
    ]


def test_a_hidden_row_counts_if_a_person_says_so():
    content = workbook([["№", "Lэкв"], [1, 50.2], [2, 60.2]], hidden=[2])
    assert groups(read(content)) == [("reading", 50.2)]
    assert groups(read(content, mapping={"roles": {"row:3": "reading"}})) == [("reading", LOUD)]


@pytest.mark.parametrize(
    ("first", "second"),
    [("9.45", "10.15"), ("09-45", "10-15"), ("9 ч 45 мин", "10 ч 15 мин"), ("9.45-10.15", "10.15-10.45")],
)
def test_clocks_without_colons(first, second):
    result = report(read(text(f"Время;Lэкв¶{first};50¶{second};60")))
    assert (result["start"], result["duration_s"]) == ("09:45:00", 3600)


@pytest.mark.parametrize("times", [("0.00", "0.50", "1.00"), ("10.00", "10.50", "11.00")])
def test_decimals_that_step_evenly_are_no_clock(times):
    with pytest.raises(AmbiguousError, match="no unit"):
        read(text("Time;LAeq¶" + "¶".join(f"{time};50" for time in times)))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("№;Lэкв¶1;45-47", "45-47"),
        ("Что;Lэкв¶ПДУ;55", "limits"),
        ("<html><table><tr><td>50", "HTML"),
    ],
)
def test_a_refusal_names_the_cause(lines, cause):
    with pytest.raises(MeterError, match=cause):
        read(text(lines))


def test_a_plain_log_is_one_group():
    assert load(save(read(text("Time;LAeq¶10:00;50¶10:01;60")))).groups == [Group()]
