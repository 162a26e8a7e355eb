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


@pytest.mark.parametrize(
    ("lines", "rows"),
    [
        ("Режим;Lэкв¶мин;32,3¶средний;38,8¶макс;45,1", [2, 3, 4]),
        ("Режим;Lэкв¶тихий;32,3¶средний;38,8¶максимальный;45,1", [3, 4]),
        ("Скорость;№;Lэкв¶мин;1;32,3¶;2;32,0¶макс;1;45,1¶;2;45,9", [2, 4]),
        ("Пролёт;Lэкв¶Северный;78,1¶Южный;74,0¶Средний;81,3", [4]),
    ],
)
def test_a_setting_named_like_a_statistic_is_asked_about(lines, rows):
    assert asked(lines) == [f"row:{row}" for row in rows]


def test_a_last_place_named_like_a_total_is_asked_about():
    assert asked("Place;LAeq¶Workshop;78,1¶Store;64,0¶Total office;51,3") == ["row:4"]


def test_settings_answered_as_readings_name_their_groups():
    table = text("Скорость;№;Lэкв¶мин;1;32,3¶;2;32,3¶макс;1;50,2¶;2;60,2")
    log = read(table, mapping={"roles": {"мин": "reading", "макс": "reading"}})
    assert [(group.name, len(log.part(group))) for group in log.groups] == [("мин", 2), ("макс", 2)]


def test_statistics_that_the_figures_bear_out_are_left_out():
    assert groups(text("Режим;Lэкв¶работа;50,2¶работа;60,2¶мин;50,2¶макс;60,2")) == [("r", 57.6)]
    assert groups(text("Параметр;Lэкв¶мин;50,2¶средний;57,6¶макс;60,2")) == [("r", 57.6)]


@pytest.mark.parametrize("names", ["On-site;Off-site", "Peak hour;Off-peak", "Трансформатор;Выключатель 110 кВ"])
def test_a_name_that_only_begins_like_off_is_no_background(names):
    first, second = names.split(";")
    assert groups(text(f"Position;LAeq¶{first};62,1¶{second};59,4")) == [("r", 62.1), ("r", 59.4)]


def test_a_footnote_that_explains_a_bound_raises_no_question():
    # 10 lg((10^3.81 + 10^2.5 + 10^3.91) / 3) = 37.0
    assert groups(text("№;Lэкв¶1;38,1¶2;<25*¶3;39,1¶* ниже диапазона;")) == [("r", 37.0)]


def test_a_profile_with_no_bands_points_to_the_global_spectrum():
    rows = [[0, "2026-05-19 11:02:07", "", 50.2], [1, "2026-05-19 11:02:08", "", 60.2]]
    top = [["Name", "yard", "S1", "", "Global"], ["Start Time", "19/05/2026 11:02:07"], ["Duration", "00:00:02.000"]]
    book = xlsx(
        Profile=[["yard", 1, "S1", "", "Profile"], [2, "", "Markers", "LAeq [dB]"], *rows],
        Global=[*top, ["LAeq", 57.6, "dB"], ["Band (1/3)", "Leq [dB]"], ["800 Hz", 47.2], ["1 kHz", 45.8]],
    )
    assert "unread_bands" in codes(read(book))
    assert analysis.mean_levels(read(book, mapping={"sheet": "Global"}))["1000"] == pytest.approx(45.8)
