"""What version 2 of GOST R 53695-2009 adds: 5.3, masked maxima, and data that cannot be true."""

import math
import random

import pytest

from measurements.methods.registry import calculate

POINT = {"LAeq": 70, "LAmax": 80, "background": 50, "background_LAmax": 60}
SITE = {"length_m": 50, "width_m": 30}


def result(point=POINT, side=(), **keys):
    sides = [{"runs": [{"points": [point] * 3}] * 3, **dict(side)}] * 4
    return calculate({"method": "gost-r-53695-2009", "terrain": "flat", "site": SITE, "sides": sides, **keys})


def found(*args, **keys):
    return {item["code"]: item["severity"] for item in result(*args, **keys)["findings"]}


def wall(distance, width):
    return [{"outline": [[0, -distance], [width, -distance]]}]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, {"reflections-not-stated": "note"}),
        ({"buildings": wall(30, 20)}, {"reflections-not-stated": "note"}),
        ({"reflections": "none"}, {"k2-not-needed": "note"}),
        ({"reflections": "none", "buildings": wall(30, 20)}, {"reflections-on-plan": "deviation"}),
        ({"reflections": "weak", "buildings": wall(30, 20)}, {"k2-not-needed": "note"}),
        ({"reflections": "present"}, {"k2-required": "deviation"}),
        ({"reflections": "present", "side": {"k2_db": 0}}, {}),
        ({"reflections": "present", "version": 1}, {}),
    ],
)
def test_a_side_without_k2_answers_to_5_3(keys, expected):
    assert found(**keys) == expected


def test_a_side_that_lacks_a_required_k2_has_no_grade():
    assert [result(reflections=answer)["grade"] for answer in ("weak", "present")] == [2, None]


@pytest.mark.parametrize(
    ("distance", "width", "reflects"), [(128.1, 20, True), (128.3, 20, False), (100, 10.1, True), (100, 10, False)]
)
def test_the_notes_to_5_3(distance, width, reflects):
    # The farthest point is 25 + 15 m along and 15 m across from the centre: 3 · √(40² + 15²) = 128.16 m.
    around = result(buildings=wall(distance, width))["surroundings"]
    assert around["reach_m"] == pytest.approx(128.16, abs=0.005)
    assert around["buildings"] == [{"name": "1", "distance_m": distance, "width_m": width, "reflects": reflects}]


def test_what_stands_on_the_site_is_no_obstacle():
    assert result(buildings=[{"outline": [[5, 5], [40, 5], [40, 20]]}])["surroundings"]["buildings"] == []


def test_a_buildings_distance_is_that_of_its_nearest_corner_or_wall():
    chance = random.Random(53695)
    for _case in range(20):
        x, y, size = chance.uniform(51, 200), chance.uniform(-20, 200), chance.uniform(21, 40)
        square = [[x, y], [x + size, y], [x + size, y + size], [x, y + size]]
        (building,) = result(buildings=[{"outline": square}])["surroundings"]["buildings"]
        assert building["distance_m"] == pytest.approx(math.hypot(x - 50, max(0, y - 30)))
        assert building["width_m"] == pytest.approx(size * math.sqrt(2))


@pytest.mark.parametrize(
    ("changes", "masked"),
    [
        ({"background_LAmax": 77}, False),
        ({"background_LAmax": 77.1}, True),
        ({"background_LAmax": None}, False),
        ({"background_LAmax": None, "background": 69}, True),
        ({"background_LAmax": None, "background": None}, True),
        ({"background_LAmax": 72, "background": 69}, False),
    ],
)
def test_a_maximum_is_the_sites_only_where_the_background_lies_below(changes, masked):
    side = result(POINT | changes)["sides"][0]
    assert (side["maximum_masked"], side["LAmax"]["declared"]) == (masked, pytest.approx(81))
    assert ("maximum-masked" in found(POINT | changes)) == masked
    assert "maximum-masked" not in found(POINT | changes, version=1)


def test_a_result_below_a_measured_maximum_is_noted():
    # One 73 and nine 60: the energy mean is 64.6, s is 5.4, and table Б.1 gives about 4.3, so the result is near 69.
    runs = [{"points": [POINT | {"LAeq": 55, "LAmax": level}] * 3} for level in [73] + [60] * 9]
    assert found(side={"runs": runs})["maximum-above-result"] == "note"
    assert "maximum-above-result" not in found()


@pytest.mark.parametrize("key", ["LAmax", "background_LAmax"])
def test_a_maximum_below_its_equivalent_level(key):
    level = POINT["LAeq" if key == "LAmax" else "background"]
    assert not {"maximum-below-equivalent", "maximum-low"} & found(POINT | {key: level - 0.5}).keys()
    assert found(POINT | {key: level - 0.6})["maximum-below-equivalent"] == "error"


def test_the_readings_must_fit_the_visit():
    def fits(end, **keys):
        times = {"started_at": "2026-06-01T00:00", "ended_at": f"2026-06-01T{end}"}
        return "readings-exceed-visit" not in found(minutes=30, **times, **keys)

    # 36 readings of 29 min or more take 17 h 24 min; the three at one point take 1 h 27 min.
    assert [fits("17:24"), fits("17:23")] == [True, False]
    assert [fits("01:27", simultaneous=True), fits("01:26", simultaneous=True)] == [True, False]
    assert not fits("17:24", point=POINT | {"minutes": 31})


def test_readings_of_unequal_length_are_noted():
    runs = [{"points": [POINT] * 3, "minutes": minutes} for minutes in (30, 30, 60)]
    assert found(side={"runs": runs})["unequal-durations"] == "note"
    assert "unequal-durations" not in found(minutes=30)


def test_fog_and_the_instruments_own_limits():
    meter = {"role": "meter", "all_weather": True, "temperature_min_c": 0}
    codes = found(weather={"fog": True, "precipitation": True, "temperature_c": -1}, instruments=[meter])
    assert [codes[code] for code in ("fog", "all-weather-microphone", "precipitation", "operating-range")] == [
        *("note", "note", "deviation", "deviation")
    ]


def test_no_finding_faults_the_standard():
    runs = [{"points": [POINT | {"LAeq": level}] * 3} for level in (69, 70, 71)]
    side = {"runs": runs, "reference": {"LWA": 100, "points": [{"y_m": 0, "LAeq": 72}]}}
    old, new = (" ".join(item["message"] for item in result(side=side, version=v)["findings"]) for v in (1, 2))
    assert ["misprint" in old, "contradicts" in old, "misprint" in new, "contradicts" in new] == [
        True,
        True,
        False,
        False,
    ]
    assert "0.026·s⁴" in new
