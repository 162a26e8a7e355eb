"""A visit over several days: each day's calibration and weather is checked, in every method."""

import pytest

from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS, calculate
from tests.versions.pinning import pins_of

GOOD = {"before_db": 94, "after_db": 94.1}
VISIT = {
    "started_at": "2026-06-01T08:00",
    "ended_at": "2026-06-03T18:00",
    "calibration": {**GOOD, "nominal_db": 94},
    "weather": {"wind_m_s": 2, "humidity_pct": 60, "windscreen": False},
}
SITE, PLANT = "gost-r-53695-2009", "gost-31297-2005"


def found(method, code, *days, **keys):
    case = pins_of(method, 1)[0]["case"] | VISIT | {"days": list(days), "version": None} | keys
    return [item for item in calculate(case)["findings"] if item["code"] == code]


def last_day(**keys):
    return {"date": "2026-06-03", **keys}


@pytest.mark.parametrize("method", METHODS)
def test_a_further_day_is_held_to_the_first_days_calibrator(method):
    assert found(method, "calibration-level", last_day(calibration=GOOD)) == []
    (item,) = found(method, "calibration-level", last_day(calibration={"before_db": 90, "after_db": 90}))
    assert (item["where"], item["message"][:11]) == ("days.0.calibration", "03.06.2026.")


@pytest.mark.parametrize("method", [SITE, PLANT])
def test_the_weather_of_each_day_is_checked_and_dated(method):
    days = {"date": "2026-06-02", "weather": {"wind_m_s": 5}}, last_day(weather={"wind_m_s": 5.1})
    items = found(method, "wind", *days, weather={"wind_m_s": 7})
    assert [(item["where"], item["message"][:10]) for item in items] == [
        ("weather", "01.06.2026"),
        ("days.1.weather", "03.06.2026"),
    ]


def test_what_holds_for_the_whole_visit_is_said_once():
    assert len(found(SITE, "meter-not-integrating", last_day(calibration=GOOD), meter={"integrating": False})) == 1
    assert len(found(SITE, "windscreen", last_day(weather={"wind_m_s": 3}))) == 2


def test_each_standard_keeps_its_own_need_of_calibration():
    once = last_day(calibration={"before_db": 94})
    assert [len(found(method, "calibration-missing", once)) for method in (SITE, PLANT)] == [1, 0]
    assert len(found(PLANT, "calibration-missing", last_day(calibration={}))) == 1


def test_a_gap_between_certificates_on_a_listed_day():
    spans = ("2025-06-01", "2026-06-01"), ("2026-06-03", "2027-06-02")
    meter = [{"role": "meter", "verifications": [{"valid_from": a, "valid_until": b} for a, b in spans]}]
    assert found(SITE, "verification-lapsed", last_day(), instruments=meter) == []
    assert len(found(SITE, "verification-lapsed", {"date": "2026-06-02"}, instruments=meter)) == 1


def test_the_humidity_may_change_by_ten_per_cent_between_days():
    assert found(PLANT, "humidity-change", last_day(weather={"humidity_pct": 70})) == []
    assert "10.1" in found(PLANT, "humidity-change", last_day(weather={"humidity_pct": 70.1}))[0]["message"]


@pytest.mark.parametrize("method", [SITE, PLANT])
def test_a_long_visit_with_one_record_is_noted_and_a_night_is_not(method):
    assert [item["severity"] for item in found(method, "days-not-stated")] == ["note"]
    assert len(found(method, "days-not-stated", {"date": "2026-06-02"})) == 1
    assert found(method, "days-not-stated", last_day()) == []
    assert found(method, "days-not-stated", started_at="2026-06-02T23:00", ended_at="2026-06-03T06:00") == []
    assert found(method, "days-not-stated", version=1) == []


@pytest.mark.parametrize("dates", [["2026-06-01"], ["2026-06-04"], ["2026-06-02", "2026-06-02"]])
def test_a_day_outside_the_visit_or_given_twice_is_malformed(dates):
    with pytest.raises(CaseError, match="days"):
        found(SITE, "", *({"date": day} for day in dates))
