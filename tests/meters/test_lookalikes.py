"""Labels, headers and marks that look like something else. ¶ ends a line.

The energy mean of 50.2 and 60.2 dB is 57.6 dB.
"""

import pytest

from measurements.meters import AmbiguousError, analysis, read
from tests.meters.samples import codes, text, workbook, xlsx


def groups(source):
    log = read(source)
    found = [(group, analysis.mean_levels(log.part(group))) for group in log.groups]
    return [(group.role[0], round(levels.get("LAeq") or levels["1000"], 1)) for group, levels in found]


def asked(lines):
    with pytest.raises(AmbiguousError) as question:
        read(text(lines))
    return [line.key for line in question.value.lines]


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Время, ч:мин", "10:00 10:30 11:00"),
        ("Время (час, мин)", "10.00 10.30 11.00"),
        ("Time, h.min", "10.00 10.30 11.00"),
        ("Время, ч", "10.00 10.30 11.00"),
        ("Время, ч", "10.00 10.50 11.00"),
        ("Продолжительность, ч:мин", "0:30 0:30 0:30"),
    ],
)
def test_hours_and_minutes_are_not_minutes_or_decimals(header, times):
    rows = "¶".join(f"{time};50,2" for time in times.split())
    assert list(read(text(f"{header};Lэкв¶{rows}")).duration_s) == [1800] * 3


@pytest.mark.parametrize(("label", "role"), [("Т2", "r"), ("Фон", "b")])
def test_a_label_written_once_outlives_its_struck_row(label, role):
    rows = [["Точка", "Lэкв"], ["Т1", 50.2], ["", 60.2], [label, 71.3], ["", 47.1], ["", 47.1]]
    assert groups(workbook(rows, struck=[3])) == [("r", 57.6), (role, 47.1)]


@pytest.mark.parametrize(
    ("lines", "level"),
    [
        ("Что;Lэкв¶Среднее;52,1¶U95;1,5", 52.1),
        ("Гц;Lср, дБ;uA;U95;Lср+U¶250;52,3;0,3;1,8;54,1¶500;48,8;0,4;1,5;50,3¶1000;45,1;0,3;1,2;46,3", 45.1),
        ("Hz;Level, dB;Spread;n¶250;52,3;1,8;5¶500;48,8;1,5;5¶1000;45,1;1,2;5", 45.1),
    ],
)
def test_small_figures_are_not_the_reading(lines, level):
    assert groups(text(lines)) == [("r", level)]


def test_two_totals_of_the_same_thing_are_not_averaged():
    assert asked("Что;Lэкв¶Среднее;52,1¶Поправка на фон;-0,5¶Итого;51,6") == ["row:2", "row:4"]
    assert groups(text("Что;Lэкв¶Среднее за день;52,1¶Среднее за ночь;44,3")) == [("r", 52.1), ("r", 44.3)]
