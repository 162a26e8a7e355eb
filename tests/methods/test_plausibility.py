"""Figures that contradict each other are found, and honest ones are not."""

import math
import random
from datetime import datetime, timedelta

import pytest
from django.utils import translation

from measurements.acoustics.bands import A_WEIGHTING_DB, BANDS, OCTAVES
from measurements.methods import fact_checks, plausibility
from measurements.methods.facts import Facts
from measurements.methods.plausibility import Taken


def facts(minutes=None, **given):
    start = datetime(2026, 3, 2, 10)
    times = {"started_at": start, "ended_at": start + timedelta(minutes=minutes)} if minutes else {}
    return Facts(method="any", **times, **given)


def taken(levels, duration_s=None, point=0, background=False):
    return Taken("Point 1", "points.0", point, levels, duration_s, background)


def found(findings):
    return [(item["code"], item["severity"]) for item in findings]


@pytest.mark.parametrize(
    ("levels", "fires"),
    [
        ({"LAeq": 60.1, "LAmax": 59.6}, False),
        ({"LAeq": 60.1, "LAmax": 59.5}, True),
        ({"LA": 60, "LAImax": 50, "LAmax": 70}, True),
        ({"LAeq": None, "LAmax": 50}, False),
        ({"LAeq": 60}, False),
    ],
)
def test_a_maximum_below_the_equivalent_level(levels, fires):
    assert found(plausibility.readings(facts(), [taken(levels)])) == [("maximum-below-equivalent", "error")] * fires
    assert not found(plausibility.readings(facts(), [taken(levels)], maximum_is_la1=True))
    assert not found(plausibility.readings(facts(version=1), [taken(levels)]))


@pytest.mark.parametrize(
    ("before", "after", "nominal", "fires"),
    [(90, 90, 94, True), (94, 95.1, 94, True), (93, 95, 94, False), (114, None, 114, False), (90, 90, None, False)],
)
def test_the_calibrators_level(before, after, nominal, fires):
    calibration = {"before_db": before, "after_db": after, "nominal_db": nominal}
    expected = [("calibration-level", "deviation")] * fires
    assert found(fact_checks.calibration_level(facts(calibration=calibration), "5.4")) == expected
    assert not found(fact_checks.calibration_level(facts(calibration=calibration, version=1), "5.4"))


def test_readings_that_outlast_the_visit():
    twelve = [taken({}, 1800, point) for point in range(4) for _ in range(3)]
    with translation.override("en"):
        [item] = plausibility.readings(facts(10), twelve)
    assert item["message"] == "The readings last 360 min in all, but the visit lasted 10 min."
    # 12 × 29 = 348 min one after another, and 3 × 29 = 87 min at once.
    for minutes, simultaneous, fires in [(348, False, 0), (347, False, 1), (87, True, 0), (86, True, 1)]:
        got = plausibility.readings(facts(minutes, simultaneous=simultaneous), twelve)
        assert found(got) == [("readings-exceed-visit", "deviation")] * fires


def test_background_and_events_take_no_time_and_short_readings_give_none_back():
    free = [taken({}, 1800, background=True), taken({"LEA": [80]}, 57600)]
    assert not found(plausibility.readings(facts(10), free))
    assert found(plausibility.readings(facts(10), [taken({}, 720), *[taken({}, 1)] * 9]))


def test_the_night_that_the_clocks_go_back_is_an_hour_longer():
    night = {"started_at": "2025-10-26T00:00", "ended_at": "2025-10-26T04:00", "time_zone": "Europe/Berlin"}
    assert facts(**night).visit_s == 5 * 3600


def test_the_weighting_formula_gives_the_table():
    for band, weight in A_WEIGHTING_DB.items():
        exact_hz = 10 ** (round(10 * math.log10(float(band))) / 10)
        assert plausibility.a_weighting_db(exact_hz) == pytest.approx(weight, abs=0.051)


def test_a_level_against_its_bands():
    flat = dict.fromkeys(OCTAVES, 60)
    fires = [("level-against-bands", "deviation")]
    # The weights at the centres sum to 67.0 dBA.
    for level, expected in [(35, fires), (67, []), (69.5, []), (64, []), (75, fires)]:
        assert found(plausibility.readings(facts(), [taken(flat | {"LA": level})])) == expected
    assert not found(plausibility.readings(facts(), [taken(flat | {"LA": 35}, background=True)]))
    partial = [taken({**dict.fromkeys(OCTAVES[1:], 60), "LAeq": 35})]
    assert not found(plausibility.readings(facts(), partial))
    assert found(plausibility.readings(facts(), partial, required_bands=OCTAVES[1:])) == fires


@pytest.mark.parametrize("bands", BANDS)
def test_no_check_fires_on_what_a_meter_would_show(bands):
    """Tones anywhere in the range, even at a band's very edge, read to a whole decibel and timed to a minute."""
    rng, step = random.Random(7), 0.3 if bands == "octave" else 0.1
    for _ in range(300):
        readings = []
        for point in range(rng.randint(1, 4)):
            tones = [(rng.uniform(1.35, 4.05), rng.uniform(20, 100)) for _ in range(rng.randint(1, 6))]
            energy = dict.fromkeys(BANDS[bands], 0.01)
            for lg_hz, level in tones:
                energy[BANDS[bands][int((lg_hz - 1.35) / step)]] += 10 ** (level / 10)
            weighted = sum(10 ** ((level + plausibility.a_weighting_db(10**lg_hz)) / 10) for lg_hz, level in tones)
            level = round(10 * math.log10(weighted + 0.01 * len(energy)))
            levels = {band: round(10 * math.log10(value)) for band, value in energy.items()}
            levels |= {"LAeq": level, "LAmax": level + rng.uniform(-0.3, 20)}
            readings.append(taken(levels, rng.uniform(61, 1800), point))
        visit = facts(math.floor(sum(reading.duration_s for reading in readings) / 60))
        assert not found(plausibility.readings(visit, readings, bands=bands)), readings


@pytest.mark.parametrize(
    ("durations", "fires"), [([300, 1800], True), ([300, 330, None], False), ([600] * 3, False), ([None], False)]
)
def test_readings_of_unequal_length(durations, fires):
    got = plausibility.unequal_durations(facts(), "8.1", "Point 1", "points.0", durations)
    assert found(got) == [("unequal-durations", "note")] * fires
    assert not found(plausibility.unequal_durations(facts(version=1), "8.1", "Point 1", "points.0", durations))


@pytest.mark.parametrize(
    ("area", "volume", "expected"),
    [(30, 81, []), (28, None, []), (24, 65, ["note"] * 2), (18, 81, ["deviation"]), (30, 810, ["deviation"])],
)
def test_a_rooms_size_against_its_area_and_volume(area, volume, expected):
    assert [item["severity"] for item in plausibility.room_size(facts(), (6, 5, 2.7), area, volume)] == expected


@pytest.mark.parametrize(
    ("typed", "plan", "along", "fires"),
    [
        (45, 80, True, True),
        (50, 54, False, False),
        (2, 3.5, False, False),
        (56, 40, True, False),
        (56, 40, False, True),
    ],
)
def test_a_typed_distance_against_the_plan(typed, plan, along, fires):
    got = plausibility.plan_distance(facts(), "Point 2", "points.1", typed, plan, along_boundary=along)
    assert found(got) == [("plan-distance", "deviation")] * fires


def test_fog_and_an_all_weather_microphone_are_remarked_on_where_the_text_names_neither():
    meter = [{"role": "meter", "all_weather": True}]
    rough = {"instruments": meter, "weather": {"fog": True, "wind_m_s": 6}}
    expected = [("fog", "note"), ("all-weather-microphone", "note")]
    assert found(fact_checks.weather_remarks(facts(**rough), "2.16", 5)) == expected
    assert not found(fact_checks.weather_remarks(facts(**rough, version=1), "2.16", 5))
    assert not found(fact_checks.weather_remarks(facts(instruments=meter, weather={"wind_m_s": 5}), "2.16", 5))
