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
