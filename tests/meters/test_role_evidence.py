"""Tables whose words mislead or say nothing, so that structure and arithmetic decide. ¶ ends a line."""

import pytest

from measurements.meters import AmbiguousError, MeterError, analysis, read
from tests.meters.samples import text, workbook

BANDS = "Что;125;250;500;1000;2000¶"
RUN = "1;52,2;¶2;51,6;¶3;52,9;¶"


def groups(lines):
    log = read(text(lines))
    found = [(group.role[0], analysis.mean_levels(log.part(group))) for group in log.groups]
    return [(role, round(levels.get("LAeq") or levels["1000"], 1)) for role, levels in found]


# The energy mean of 50.2 and 60.2 dB is 57.6 dB. 52.1 dB less a background of 45.0 dB is 51.2 dB.
@pytest.mark.parametrize(
    ("lines", "want"),
    [
        (
            "No.;What;LAeq¶1;Specific + residual;50,2¶2;Specific + residual;60,2¶3;Unit switched off;41,2",
            [("r", 57.6), ("b", 41.2)],
        ),
        (";Lэкв¶Дневное время;¶замер 1;50,2¶замер 2;60,2¶Ночное время;¶замер 1;46,1", [("r", 57.6), ("r", 46.1)]),
        ("Замер;Lэкв¶1;50,2¶1 (повтор);60,2¶2;57,6", [("r", 57.6)]),
        ("№;LAeq;LAeq+U¶1;50,2;51,6¶2;60,2;61,6¶3;57,6;59,0", [("r", 57.6)]),
        ("№;Total noise LAeq;Residual LAeq;Specific LAeq¶1;52,1;45,0;51,2", [("r", 52.1), ("b", 45.0)]),
        ("Что;Lэкв¶Общий шум;52,1¶Фон;45,0¶Шум источника;51,2", [("r", 52.1), ("b", 45.0)]),
        (f"{BANDS}L изм;58,3;53,4;49,0;46,2;40,7¶L';59,8;54,9;50,5;47,7;42,2", [("r", 46.2)]),
        ("Квартира №;Комната;Lэкв¶14;зал;50,2¶14;зал;60,2¶18;зал;35,6", [("r", 57.6), ("r", 35.6)]),
        ("Расстояние, м;Lэкв¶7,5;50,2¶7,5;60,2¶25;44,6", [("r", 57.6), ("r", 44.6)]),
        ("Point;LAeq¶A;52,1¶B;49,6", [("r", 52.1), ("r", 49.6)]),
        ("Period;LAeq¶0700-1900;57,1¶2300-0700;46,2", [("r", 57.1), ("r", 46.2)]),
        ("Время;Lэкв¶09:55;93,8¶10:05;50,2¶10:15;60,2¶10:25;93,9", [("r", 57.6)]),
        ("Этап;Lэкв¶Настройка;94,0¶Цех 1;88,2¶Цех 2;91,6¶Сверка;94,1", [("r", 88.2), ("r", 91.6)]),
        ("Точка 1;;Фон;¶Время;Lэкв;Время;Lэкв¶10:00;50,2;11:00;38,0¶10:05;60,2;11:05;38,0", [("r", 57.6), ("b", 38.0)]),
        ("№;Lэкв¶1;50,2¶2;60,2¶Фон не измерялся;¶3;57,6", [("r", 57.6)]),
        ("№;Lэкв;Учитывать¶1;50,2;да¶2;64,5;нет¶3;60,2;да", [("r", 57.6)]),
        ("Замер;Lэкв¶1;50,2¶2;60,2¶с 7 до 23 ч;55¶с 23 до 7 ч;45", [("r", 57.6)]),
        ("Замер;Lэкв¶1;50,2¶2;60,2¶ф;41,3¶Собственный шум прибора;17,1", [("r", 57.6), ("b", 41.3)]),
        ("Время;Lэкв;Что¶10:00;50,2;¶10:10;62,0;самолёт¶10:20;50,2;", [("r", 57.8)]),
        ("Время;Lэкв¶10:00;60,2¶10:10;60,2¶;¶10:20;50,2¶10:30;50,2", [("r", 57.6)]),
        ("Sample;LAeq¶north;58,1¶south;60¶east;57,4¶west;55,0", [("r", 58.1), ("r", 60), ("r", 57.4), ("r", 55)]),
        ("Станок;Lэкв¶16К20;84,2¶6Р12;86,5¶Пресс;88,1", [("r", 84.2), ("r", 86.5), ("r", 88.1)]),
        (f"{BANDS}Север;58,3;53,4;49,1;46,2;40,7¶Юг;59,8;54,9;50,6;47,7;42,2", [("r", 46.2), ("r", 47.7)]),
        ("Место;Lэкв¶Территория сада;52,7¶Территория у дома № 3;44,2", [("r", 52.7), ("r", 44.2)]),
        ("Место;Lэкв¶Комната отдыха;52,7¶Комната без окон;44,2", [("r", 52.7), ("r", 44.2)]),
        ("Что;Доля времени, %;Lэкв¶Резка;50;60,2¶Сборка;50;60,2¶За смену;100;60,2", [("r", 60.2), ("r", 60.2)]),
        ("№;Lэкв¶1;50,2¶2;60,2¶Служебная;93,8", [("r", 57.6)]),
        ("Reading;LAeq¶#1;50,2 (!)¶#2;60,2¶BG1;30,2¶BG2;40,2", [("r", 57.6), ("b", 37.6)]),
        ("Гц;УЗД, дБ;± дБ;УЗД + U¶250;52,3;1,8;54,1¶500;48,8;1,5;50,3¶1000;45,1;1,2;46,3", [("r", 45.1)]),
        (f"{BANDS}Спальня;47;41;36;35;27¶Кухня;49;46;41;40;33", [("r", 35), ("r", 40)]),
        ("Гц;Кухня;Гардеробная¶250;52,3;51,1¶500;48,8;47,2¶1000;45,1;44,3", [("r", 45.1), ("r", 44.3)]),
        ("Lэкв;Замер¶50,2;1¶60,2;2¶57,6;3¶56,0;Среднее", [("r", 57.6)]),
        ("Обороты;Lэкв¶1500;50,2¶1500;60,2¶Фон;41,3", [("r", 57.6), ("b", 41.3)]),
        ("Время;Lэкв¶10:00;50,2¶10:10;60,2¶10:25;57,6", [("r", 57.6)]),
    ],
)
def test_read_without_a_question(lines, want):
    assert groups(lines) == want


@pytest.mark.parametrize(
    ("lines", "rows", "why"),
    [
        (f"№;Lэкв;¶{RUN}Ф1;31,2;¶Ф2;30,8;", [5, 6], "quiet"),
        (f"№;Lэкв;¶{RUN};;¶4;41,2;¶5;40,6;", [6, 7], "quiet"),
        (f"№;Lэкв;Прим.¶{RUN}4;39,4;тишина", [5], "quiet"),
        ("Точка;Lэкв¶Т1;55,1¶Т1 ф.;42,1¶Т2;51,7¶Т2 ф.;41,4", [3, 5], "quiet"),
        ("Что;Lэкв¶Архив;54,1¶Буфет;59,3¶Бухгалтерия;49,7¶Режим Б;41,5", [5], "quiet"),
        ("Что;Lэкв¶Архив;57,3¶Буфет;66,4¶После 22 ч;48,2", [4], "quiet"),
        ("Точка;№;Lэкв¶Калибровка;;93,8¶;1;66,5¶;2;68,3¶Прочее;3;59,0¶;4;59,4", [5, 6], "quiet"),
        ("№;Lэкв¶1;50,2¶2;60,2¶Фон;¶1;47,7¶2;47,7¶3;47,2¶4;47,2¶5;46,5¶Среднее;47,3¶Ориентир;40", [11], "round"),
        (f"№;Lэкв;Прим.¶{RUN}4;61,6;помеха", [5], "disturbed"),
        ("№;LAeq;Status¶1;61,2;valid¶2;74,5;wind gust¶3;60,8;valid", [3], "disturbed"),
        ("Точка;Lэкв¶Точка 1;41,2¶Точка 2;47,5¶Точка 3;40,8¶Худшая точка;47,5", [5], "mean"),
        (f"{BANDS}Ночь;57;49;44;40;37¶День;66;59;54;50;47¶Уровень;58,0;53,3;49,1;45,7;40,2", [2, 3], "round"),
        (f"Точка;Lэкв;¶{RUN}доп.;49,8;", [5], "conflict"),
        ("Место;Lэкв;Lмакс¶Север;55,2;65,1¶Юг;52,7;61,3¶Восток;50;60", [4], "round"),
        (f"№;Lэкв;¶{RUN}Фон;61,3;", [5], "conflict"),
        (f"№;Lэкв;¶{RUN}Прошлый год;;¶1;59,2;¶2;60,1;", [6, 7], "apart"),
        ("№;Место;LAeq;LAmax¶1;Спальня;38,4;47,1¶2;Спальня;39,1;48,3¶3;Спальня, ночь, по СН;25;40", [4], "round"),
        (f"{BANDS}Замер 1;58;53;49;46;40¶Замер 2;57;54;48;45;41¶Для жилых комнат;44;35;29;25;22", [4], "curve"),
        (f"{BANDS}Спальня;47;41;36;33;27¶Палаты больниц, ночь;39;31;24;20;17", [3], "curve"),
        ("Место;Lэкв;Lмакс¶Спальня;37;46¶Кухня;41;52¶Комнаты, 7–23 ч;40;55¶Комнаты, 23–7 ч;30;45", [4, 5], "round"),
    ],
)
def test_asked(lines, rows, why):
    with pytest.raises(AmbiguousError) as question:
        read(text(lines))
    assert [(line.key, line.why) for line in question.value.lines] == [(f"row:{row}", why) for row in rows]


@pytest.mark.parametrize(
    "lines",
    [
        "Гц;Точка 1;Жилые комнаты (ночь)¶125;49;44¶250;41;35¶500;33;29¶1000;28;25¶2000;21;22",
        "Гц;Точка 1;Данные завода¶250;55,0;57,7¶500;52,9;55,3¶1000;48,1;52,6",
        "№;LAeq;LAeq для жилых комнат¶1;37;30¶2;35;30¶3;38;30",
    ],
)
def test_a_column_beside_the_measured_one_is_asked_about(lines):
    with pytest.raises(AmbiguousError) as question:
        read(text(lines))
    assert [line.key for line in question.value.lines] == ["column:3"]


def test_a_highest_level_with_no_repeats_to_sum_up_is_not_dropped_unsaid():
    def codes(lines):
        return [notice.code for notice in read(text(lines)).warnings]

    assert "unread_columns" in codes("Run;LAeq;Highest (slow)¶1;58,2;69,4¶2;59,0;72,3")
    assert "unread_columns" not in codes("Run;LAeq 1;LAeq 2;Highest¶1;58,2;59,4;59,4¶2;59,0;58,3;59,0")


@pytest.mark.parametrize(
    "rows",
    [
        "Т1;14:00;52,3¶;14:05;53,1¶Фон;14:10;41,2¶Т2;14:30;49,3¶;14:35;48,1¶Фон;14:40;39,6",
        "Т1;14:00;52,3¶;14:05;53,1¶;14:10;52,7¶Фон;14:30;41,2",
        "Т1;14:00;52,3¶Фон;14:05;41,2¶Т1;14:10;53,1¶Фон;14:15;40,8",
    ],
)
def test_a_row_does_not_last_through_the_rows_of_another_role(rows):
    log = read(text(f"Точка;Время;Lэкв¶{rows}"))
    assert {*log.duration_s, *log.background.duration_s} == {300}


def test_a_background_names_its_period_once():
    log = read(text("Точка;Lэкв¶День;¶Т1;52,3¶Фон;41,2¶Т2;49,3¶Фон;39,6¶Ночь;¶Т1;45,3¶Фон;34,2¶Т2;42,3¶Фон;32,6"))
    assert next(group.name for group in log.groups if group.role == "background") == "День, Т1, Фон"


def test_a_dotted_clock_that_could_be_decimals_is_asked_and_can_be_answered():
    table = workbook([["Время", "LAeq"], [10.0, 47.2], [10.1, 46.5], [10.2, 45.9]])
    with pytest.raises(AmbiguousError, match="a clock"):
        read(table)
    log = read(table, mapping={"columns": {"Время": "clock"}})
    assert (log.start_s[0], list(log.duration_s)) == (10 * 3600, [600] * 3)


def test_a_dotted_clock_that_lost_its_zeros_in_a_workbook():
    log = read(workbook([["Start", "LAeq"], [22.4, 47.2], [22.5, 46.5], [23, 45.9], [23.1, 44.3]]))
    assert (log.start_s[0], list(log.duration_s)) == (22 * 3600 + 40 * 60, [600] * 4)


@pytest.mark.parametrize("top", ["sep=;¶Type;Value", "Site 4;¶;¶TYPE;VALUE", "Type;Value;"])
def test_a_cirrus_summary_saved_again_by_a_spreadsheet(top):
    log = read(text(f"{top}¶Duration;00:05:00;¶LAeq;52,1 dB;¶LASMax;64,7 dB;"))
    assert (log.format, analysis.mean_levels(log)) == ("cirrus", pytest.approx({"LAeq": 52.1, "LASmax": 64.7}))


def test_a_refusal_says_what_was_left_out_and_what_to_do():
    with pytest.raises(MeterError, match=r"strike-through.*2–3.*under a header"):
        read(workbook([["№", "Lэкв"], [1, 44.2], [2, 45.1]], struck=[1, 2]))
    checks = text("Что;Lэкв¶Калибровка до;94,0¶Калибровка после;94,1")
    with pytest.raises(MeterError, match=r"calibration.*2–3.*role of a reading"):
        read(checks)
    assert len(read(checks, mapping={"roles": {"row:2": "reading"}})) == 1
