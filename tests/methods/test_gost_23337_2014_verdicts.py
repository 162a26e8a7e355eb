"""Verdicts that version 2 corrects. Class 1, so equal readings give U = 1.4 dB; the limits are 55 and 70 dBA."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from measurements.acoustics.bands import THIRDS
from measurements.methods.registry import METHODS, calculate
from tests.methods.gost_23337_2014_cases import case, found, point, rated, thrice

LIMITS = {"LAeq": 55, "LAmax": 70}
TOTAL = {"subject": "total"}
FLIGHTS = {"LEA": [82, 82.5], "duration_s": 1800}


def outcome(data, quantity="LAeq"):
    item = rated(data, quantity)
    return item["k1"], round(item["rating"], 1), item["verdict"]


def test_total_noise_takes_no_k1():
    data = case(point(56, 56, 56, background=(53,)), noise=TOTAL, limits=LIMITS)
    assert outcome(data) == (0, 57.4, "exceeds")
    assert outcome(data | {"version": 1}) == (-3, 54.4, "complies")


def test_total_noise_is_never_masked_in_any_quantity():
    spectrum = dict.fromkeys(("LAeq", "LAmax", *THIRDS), 72)
    data = case(thrice(spectrum, background=[spectrum]), noise=TOTAL, bands="third", limits=LIMITS | {"63": 75})
    result = calculate(data)["points"][0]
    items = [*result["quantities"].values(), *result["octaves"].values()]
    assert {(item["k1"], item["total_noise"]) for item in items} == {(0, False)}
    assert [item["verdict"] for item in items if item["limit"]] == ["exceeds"] * 3
    assert found(data, "total-noise") == found(data, "no-background") == []


def test_a_level_from_events_takes_no_k1():
    # 10 lg((10^8.2 + 10^8.25) / 1800) = 52.7; K3 = 3
    data = case(thrice(FLIGHTS, background=[{"LAeq": 49.5}]), noise={"origin": "air"}, limits=LIMITS)
    assert outcome(data) == (0, 57.1, "exceeds")
    assert outcome(data | {"version": 1}) == (-3, 54.1, "complies")


def test_one_reading_from_events_frees_its_series_from_masking_but_not_the_others():
    readings = [FLIGHTS | {"LAmax": 75}, *[{"LAeq": 56, "LAmax": 75}] * 2]
    data = case({"readings": readings, "background": [{"LAeq": 55, "LAmax": 71}]}, limits=LIMITS)
    assert (rated(data)["total_noise"], rated(data)["verdict"], rated(data, "LAmax")["k1"]) == (False, "exceeds", -2)


def test_events_beside_a_measured_level_change_nothing():
    assert rated(case(thrice(FLIGHTS | {"LAeq": 56}, background=[{"LAeq": 53}])))["k1"] == -3


@pytest.mark.parametrize(
    ("background", "maximum", "verdict"),
    [
        ({"LAeq": 57}, 72, "undetermined"),
        ({"LAeq": 57}, 65, "complies"),
        ({"LAeq": 55}, 72, "exceeds"),
        ({"LAeq": 57, "LAmax": 60}, 72, "exceeds"),
    ],
)
def test_a_maximum_without_a_background_is_masked_with_the_level(background, maximum, verdict):
    data = case(thrice({"LAeq": 58, "LAmax": maximum}, background=[background]), limits=LIMITS)
    assert rated(data, "LAmax")["verdict"] == verdict


@pytest.mark.parametrize(("bands", "group"), [("octave", "quantities"), ("third", "octaves")])
def test_masking_reaches_bands_and_stays_at_its_point(bands, group):
    reading = {"LA": 58, "63": 80} | ({"50": 80, "80": 80} if bands == "third" else {})
    points = thrice(reading, background=[{"LA": 57}]), thrice(reading, background=[{"LA": 40}])
    result = calculate(case(*points, noise={"kind": "steady"}, bands=bands, limits={"63": 75}))
    assert [item[group]["63"]["verdict"] for item in result["points"]] == ["undetermined", "exceeds"]


@pytest.mark.parametrize(
    ("levels", "old", "both", "mean", "largest"),
    [
        ((73, *[60] * 9), "undetermined", "exceeds", "exceeds", "exceeds"),
        ((70, *[60] * 9), "complies", "undetermined", "complies", "exceeds"),
        # The mean of 64.1 has U = 7.4; 68 + 1.4 is within the limit.
        ((58, 68, 59), "exceeds", "undetermined", "exceeds", "complies"),
        ((68.6,) * 3, "complies", "complies", "complies", "complies"),
        ((68.7,) * 3, "exceeds", "exceeds", "exceeds", "exceeds"),
    ],
)
@pytest.mark.parametrize("quantity", ["LAmax", "LAImax"])
def test_the_verdict_on_a_maximum(quantity, levels, old, both, mean, largest):
    data = case(point(*levels, quantity=quantity), limits={quantity: 70})
    variants = [{"version": 1}, {}, *({"options": {"maximum_rule": rule}} for rule in ("mean", "largest"))]
    assert [calculate(data | variant)["verdict"] for variant in variants] == [old, both, mean, largest]


def test_the_largest_reading_takes_k1_k2_and_the_meters_uncertainty():
    data = case(point(73, 73, 73, quantity="LAmax", background=(66,)), room={"furnished": False}, limits=LIMITS)
    data["options"] = {"coverage_factor": 3}
    item = rated(data, "LAmax")
    assert (item["largest_corrected"], item["largest_rating"]) == approx((70, 72.1))
    assert METHODS["gost-23337-2014"].explain(data, "points.0.quantities.LAmax.verdict").substituted == (
        "72.1 > 70; 72.1 > 70"
    )


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.integers(55, 80), min_size=2, max_size=6), st.sampled_from(["mean", "largest", "both"]))
def test_no_rule_passes_a_reading_above_the_limit_or_fails_a_masked_one(levels, rule):
    readings = [{"LAeq": 50, "LAmax": level} for level in levels]
    clear, masked = (
        rated(
            case(
                {"readings": readings, "background": [{"LAeq": level}]}, limits=LIMITS, options={"maximum_rule": rule}
            ),
            "LAmax",
        )["verdict"]
        for level in (30, 49)
    )
    assert max(levels) <= 70 or clear == "exceeds"
    assert masked == ("complies" if clear == "complies" else "undetermined")


def test_a_maximum_cannot_be_below_the_level_of_its_events():
    # 92 − 10 lg 1800 = 59.45
    def errors(maximum, **keys):
        data = case(thrice({"LEA": [92], "duration_s": 1800, "LAmax": maximum}), **keys)
        return len(found(data, "maximum-below-equivalent"))

    assert (errors(59), errors(58.8), errors(58.8, version=1)) == (0, 3, 0)
    assert errors(58.8, meter={"class": 1, "maximum": "LA1"}) == 0


def test_background_readings_of_unequal_length_are_noted():
    def noted(*seconds):
        background = [{"LAeq": 40, "duration_s": length} for length in seconds]
        return len(found(case(thrice({"LAeq": 50, "duration_s": 300}, background=background)), "unequal-durations"))

    assert (noted(60), noted(60, 60), noted(60, 1800)) == (0, 0, 1)


def test_events_are_not_taken_for_the_total_noise():
    data = case(thrice(FLIGHTS), noise=TOTAL)
    assert [item["severity"] for item in found(data, "events-not-total")] == ["note"]
    for other in (data | {"version": 1}, case(thrice(FLIGHTS)), case(noise=TOTAL)):
        assert found(other, "events-not-total") == []
