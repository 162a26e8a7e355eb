"""The sheet and the protocol of a visit over several days."""

from datetime import date, timedelta

import pytest

from labs.scope import acting_as
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS
from measurements.services.sessions import copy_session
from tests.builders import draft, session_of
from tests.entry.method_sheets import printed
from tests.entry.plant_sheets import after

SECOND = {
    **{"calibration_before": "93,7", "calibration_after": "93,8", "temperature": "12", "humidity": "64"},
    **{"pressure": "99", "wind": "3", "precipitation": "0", "fog": "0", "cloud": "ясно"},
}


def two_days(session, **changes):
    last = date.fromisoformat(session.values["date"])
    row = {f"day1:{key}": text for key, text in (SECOND | {"date": last.isoformat()} | changes).items()}
    first = last - timedelta(days=1)
    return first, last, after(session, {"date": first.isoformat(), "end_date": last.isoformat(), **row})


@pytest.mark.parametrize("method", METHODS)
def test_each_day_reaches_the_case_and_the_protocol(engineer, customer, method):
    protocol = draft(engineer, customer, method)
    first, last, found = two_days(session_of(protocol))
    (day,) = found.case["days"]
    assert (day["date"], day["calibration"]) == (last.isoformat(), {"before_db": 93.7, "after_db": 93.8})
    assert (day["weather"]["temperature_c"], found.sheet.cells.errors) == (12, {})
    text = printed(protocol)
    assert f"Калибровка {first:%d.%m.%Y}" in text
    assert "до измерений 93,7 дБ, после измерений 93,8 дБ" in text
    assert f"{last:%d.%m.%Y}. Температура воздуха 12 °C; относительная влажность 64 %" in text
    assert "calibration-level" in {
        item["code"]
        for item in after(
            session_of(protocol), {"day1:calibration_before": "90", "day1:calibration_after": "90"}
        ).findings
    }


def test_a_wrong_date_is_an_error_on_its_cell_and_the_rest_is_calculated(engineer, customer):
    session = session_of(draft(engineer, customer, "gost-r-53695-2009"))
    found = after(session, {"day2:date": session.values["day1:date"], "day3:date": session.values["date"]})
    assert (list(found.sheet.cells.errors), len(found.case["days"])) == (["day2:date", "day3:date"], 1)
    assert found.result
    assert "day1:date" in after(session, {"end_date": ""}).sheet.cells.errors


def test_the_air_of_several_days_is_their_mean(engineer, customer):
    *_days, found = two_days(session_of(draft(engineer, customer, "gost-31297-2005")))
    # The first day has 8 °C, 68 % and 100.4 kPa.
    assert found.case["air"] == {"temperature_c": 10, "humidity_pct": 66, "pressure_kpa": 99.7}


def test_a_repeat_visit_starts_with_one_day(engineer, customer):
    session = session_of(draft(engineer, customer, "gost-r-53695-2009"))
    with acting_as(engineer):
        copy = copy_session(session, session.job, with_readings=False)
    assert [key for key in copy.values if key.startswith("day")] == []
    assert "days" not in [section.id for section in evaluate(copy).sheet.sections]
