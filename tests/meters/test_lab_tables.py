"""Tables as laboratories type them. The energy mean of 50, 60 and 50 dB is 10 lg(400 000) = 56.02 dB."""

import io

import pytest
import xlsxwriter

from measurements.meters import AmbiguousError, cell_rows, read
from measurements.meters.analysis import mean_levels

LIST = "№;Lэкв¶1;50,0¶2;60,0¶3;50,0¶"
MEAN = pytest.approx(56.02, abs=0.01)


def outcome(content):
    log = read(content if isinstance(content, bytes) else content.replace("¶", "\n").encode())
    return mean_levels(log), {notice.code: notice.rows for notice in log.warnings}


@pytest.mark.parametrize(
    "last", ["Ср. знач.;94", "Ср. арифм.;94", "Lср;94", "Σ;94", "СанПиН 1.2.3685-21;55", "Калибровка;94", "Вышло;53,3"]
)
def test_a_closing_row_is_not_a_reading(last):
    levels, warnings = outcome(f"{LIST}{last}¶")
    assert (levels["LAeq"], warnings["totals_row"]) == (MEAN, [[5, 5]])


@pytest.mark.parametrize("name", ["Результат", ""])
def test_an_unknown_closing_row_is_asked(name):
    with pytest.raises(AmbiguousError) as asked:
        outcome(f"{LIST}{name};94¶")
    assert [line.key for line in asked.value.lines] == ["row:5"]


@pytest.mark.parametrize(
    "lines",
    [
        "№;Lэкв¶1;50,0 ± 1,4¶2;60,0±1,4 дБА¶3;50¶",
        "Время;Lэкв¶20250304 235959;50¶20250305 000000;60¶20250305 000001;50¶",
        "Дата       Время     Lэкв¶04.03.2025 10:00:00  50,0¶04.03.2025 10:00:01  60,0¶04.03.2025 10:00:02  50,0¶",
        "С;По;Lэкв¶23:40;00:00;50¶00:00;00:10;60¶",
    ],
)
def test_other_spellings(lines):
    levels, warnings = outcome(lines)
    assert (levels["LAeq"], warnings) == (MEAN, {})


@pytest.mark.parametrize("rest", ["9", "90,"])
def test_a_file_cut_inside_its_last_number(rest):
    levels, warnings = outcome(f"{LIST}4;{rest}")
    assert (levels["LAeq"], warnings) == (MEAN, {"ragged_row": [[5, 5]]})


def test_slow_and_fast_spectra_are_not_the_equivalent_one():
    bands = "".join(f"{centre};70;40;80¶" for centre in (125, 250, 500, 1000, 2000))
    assert outcome(f"Гц;Slow;Leq;Fast¶{bands}")[0]["1000"] == 40


def test_an_overload_in_a_status_column():
    assert outcome("Time;LAeq;Status¶10:00:00;50;OK¶10:00:01;90;OVL¶")[1] == {"overload": [[3, 3]]}


def test_a_sound_pressure_level_is_not_silently_a_weighted():
    assert "weighting_assumed" in outcome("№;Эквивалентный уровень звукового давления, дБ¶1;50¶2;60¶")[1]


def test_strike_through_in_a_workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for index, row in enumerate([("№", "Lэкв"), (1, 50), (2, 90), (3, 60), (4, 95), (5, 50)], 2):
            sheet.write_row(index, 1, row, struck if row[1] == 90 else None)
        sheet.write(6, 2, 95, struck)
    levels, warnings = outcome(content.getvalue())
    assert (levels["LAeq"], warnings["struck_cells"]) == (MEAN, [[5, 5], [7, 7]])
    assert cell_rows(content.getvalue())[4] == ["", "2", "90"]


@pytest.mark.parametrize(
    "lines",
    [
        "День;Время;Lэкв¶Вт.;23:00;50¶Ср.;00:00;60¶Ср.;01:00;50¶",
        "Место;Lэкв¶Ср. школа;50¶Гост. комната;60¶Двор;50¶",
    ],
)
def test_names_that_only_look_like_totals(lines):
    levels, warnings = outcome(lines)
    assert (levels, warnings.keys() - {"mixed_groups"}) == ({"LAeq": MEAN}, set())


@pytest.mark.parametrize("name", ["Период, с", "dt, s", "Length (s)", "Тизм, с", "Integration time (s)"])
def test_names_of_a_duration(name):
    assert outcome(f"№;{name};Lэкв¶1;60;60¶2;120;50¶")[0]["LAeq"] == MEAN


def test_rising_durations_beside_stamps_are_not_a_timer():
    assert outcome("Start;Elapsed Time;LAeq¶10:00:00;00:05:00;60¶10:20:00;00:10:00;50¶")[0]["LAeq"] == MEAN


def test_a_dotted_clock_beside_a_date():
    log = read("Дата;Время;Lэкв\n04.03.2025;10.00.00;60\n04.03.2025;10.00.05;50\n".encode())
    assert (log.timing, log.start_s[0] % 86400, log.duration_s.sum()) == ("dated", 36000, 10)


@pytest.mark.parametrize("lines", ["Параметр;A;C;Z¶Leq;55;65;70¶Lmax;60;75;80¶", "Коррекция;Leq¶A;55¶C;65¶Z;70¶"])
def test_weightings_are_not_averaged_together(lines):
    levels, warnings = outcome(lines)
    assert (levels["LAeq"], "other_weighting" in warnings) == (55, True)


@pytest.mark.parametrize(
    ("lines", "mapping", "name", "level"),
    [
        ("Time;Leq;Weighting¶10:00;50;C¶10:01;50;C¶", {"columns": {"#2": "LCeq"}}, "LCeq", 50),
        ("Time;Leq;Unit¶10:00;50;dBC¶10:01;50;dBC¶", {"columns": {"#2": "LCeq"}}, "LCeq", 50),
        ("Время;Lэкв¶10:00;50 дБС¶10:01;50 дБС¶", {"columns": {"#2": "LCeq"}}, "LCeq", 50),
        ("Коррекция;250 Гц;500 Гц;1000 Гц¶A;40;45;50¶", {"band_weighting": "A"}, "A:1000", 50),
        ("№;T, мин;Lэкв¶1;10;50¶2;20;60¶3;60;50¶", {"columns": {"#2": "duration_min"}}, "LAeq", 54.77),
    ],
)
def test_what_rows_leave_in_doubt_is_asked(lines, mapping, name, level):
    content = lines.replace("¶", "\n").encode()
    with pytest.raises(AmbiguousError):
        read(content)
    assert mean_levels(read(content, mapping=mapping))[name] == pytest.approx(level, abs=0.01)


def test_background_by_a_note_or_a_subheading():
    levels, warnings = outcome("№;Lэкв;Примечание¶1;50;фон не влияет¶2;60;¶3;50;¶4;30;фон¶")
    assert (levels["LAeq"], warnings) == (MEAN, {"background_row": [[5, 5]]})
    assert outcome(f"{LIST}Фоновый шум;¶1;40¶")[1] == {"background_row": [[6, 6]]}
