from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import Field, level, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [("54,3", 54.3), (" 54.3 ", 54.3), ("−2", -2), (",5", 0.5), ("54,", 54), ("26\u00a0400", 26400), ("+1", 1)],
)
def test_numbers_as_people_type_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["5 4", "54,3,1", "1.234,5", "nan", "inf", "1e2", "5_4", "54 дБ", "-", "５４", "0x10"])
def test_nothing_else_is_read_as_a_number(text):
    assert parse_number(text) is None


@given(st.integers(-200, 1600), st.sampled_from(",."))
def test_any_level_reads_back(tenths, mark):
    text = f"{'-' * (tenths < 0)}{abs(tenths) // 10}{mark}{abs(tenths) % 10}"
    assert level("LA", "LA").read(text) == tenths / 10


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        (level("LA", "LA"), "160,1", "from −20 to 160"),
        (level("LA", "LA"), "9" * 400, "from −20 to 160"),
        (level("LA", "LA"), "5о", "“5о” is not a number"),
        (Field("n", "n", "integer"), "2,5", "whole number"),
        (Field("d", "d", "date"), "0026-03-02", "four-digit year"),
        (Field("t", "t", "time"), "24:00", "hours and minutes"),
        (Field("c", "c", "choice", choices={"a": "A"}), "b", "Choose again"),
        (Field("s", "s"), "я" * 301, "at most 300"),
    ],
)
def test_bad_text_says_why(field, text, message):
    with pytest.raises(ValueError, match=message):
        field.read(text)


def test_dates_and_times():
    assert Field("d", "d", "date").read("2026-03-02") == date(2026, 3, 2)
    assert Field("d", "d", "date").show("2026-03-02") == "02.03.2026"
    assert Field("t", "t", "time").read("00:00") == time(0)


def test_a_row_exists_while_anything_under_it_does():
    cells = Cells({"p1:name": "A", "p12.r3:31.5": "50", "p12.b1:LA": "40", "p01:name": "not a row", "place": "room"})
    assert (cells.numbers("p"), cells.numbers("p12.r"), cells.numbers("p1.r")) == ([1, 12], [3], [])
