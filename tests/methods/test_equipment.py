"""What every method says of its instruments, though only GOST 23337-2014 has rules on it."""

import pytest

from measurements.methods.registry import METHODS, calculate
from tests.versions.pinning import pins_of

OTHERS = [name for name in METHODS if name != "gost-23337-2014"]
VISIT = {"started_at": "2026-06-01T08:00", "ended_at": "2026-06-01T18:00", "days": []}


def severities(method, code, version=None, **keys):
    case = pins_of(method, 1)[0]["case"] | VISIT | keys | {"version": version}
    return [item["severity"] for item in calculate(case)["findings"] if item["code"] == code]


@pytest.mark.parametrize("method", OTHERS)
def test_calibration_readings_over_a_decibel_apart_are_noted(method):
    def shift(after_db, version=None):
        return severities(method, "calibration-shift", version, calibration={"before_db": 93.5, "after_db": after_db})

    assert (shift(94.5), shift(94.6), shift(94.6, 1)) == ([], ["note"], [])


@pytest.mark.parametrize("method", OTHERS)
def test_weather_from_an_unverified_instrument_is_noted(method):
    def noted(until, source="instruments", version=None):
        used = [{"role": "weather", "verifications": [{"valid_from": "2025-06-01", "valid_until": until}]}]
        facts = {"instruments": used, "weather": {"source": source}}
        return severities(method, "weather-instrument-unverified", version, **facts)

    assert (noted("2026-06-01"), noted("2026-05-31")) == ([], ["note"])
    assert noted("2026-05-31", "service") == noted("2026-05-31", version=1) == []


@pytest.mark.parametrize("method", METHODS)
def test_a_meter_used_outside_its_makers_range_is_a_deviation(method):
    def used_at(celsius, version=None):
        facts = {"instruments": [{"role": "meter", "temperature_min_c": -10}], "weather": {"temperature_c": celsius}}
        return severities(method, "operating-range", version, **facts)

    assert (used_at(-10), used_at(-11)) == ([], ["deviation"])
    assert (used_at(-11, 1) == []) == (method in OTHERS)


def in_bands(method, filters, **keys):
    """The findings on filters for a meter of no stated class of filters."""
    point = {"levels": {"500": 60}} if method == "gost-31297-2005" else {"readings": [{"500": 60}] * 3}
    own = {
        "gost-23337-2014": {"period": "day", "noise": {"kind": "steady", "origin": "other"}, "meter": {"class": 1}},
        "gost-23337-78": {"accuracy_class": 1},
    }.get(method, {})
    meter = own.get("meter", {}) | {"filters": filters}
    case = {"method": method, **own, "meter": meter, "instruments": [{"role": "meter"}], "points": [point], **keys}
    return [(item["clause"], item["severity"]) for item in calculate(case)["findings"] if "filter" in item["code"]]


@pytest.mark.parametrize(
    ("method", "clause"), [("gost-23337-2014", "5.3"), ("gost-23337-78", "3.2"), ("gost-31297-2005", "7")]
)
def test_band_levels_need_a_meter_with_such_filters(method, clause):
    assert in_bands(method, "none") == [(clause, "deviation")]
    assert in_bands(method, "none", version=1) == in_bands(method, "none", points=[]) == []
    assert [severity for _clause, severity in in_bands(method, "octave")] == ["note"]
    if method != "gost-23337-78":
        assert in_bands(method, "octave", bands="third") == [(clause, "deviation")]
