"""Tables as laboratories type them. The energy mean of 50, 60 and 50 dB is 10 lg(400 000) = 56.02 dB."""

import io

import pytest
import xlsxwriter

from measurements.meters import cell_rows, read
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
def test_an_unknown_closing_row_is_named(name):
    assert outcome(f"{LIST}{name};94¶")[1] == {"unnumbered_row": [[5, 5]]}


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
