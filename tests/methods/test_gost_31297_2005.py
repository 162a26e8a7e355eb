import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.acoustics.bands import THIRDS
from measurements.methods.base import CaseError, value_at
from measurements.methods.registry import METHODS, calculate
from measurements.standards.gost_31297_2005.calc import Case, formulas
from measurements.standards.gost_31297_2005.calc.explain import explain
from tests.methods.plant_cases import changed, found, numbers, power_case

METHOD = METHODS["gost-31297-2005"]
AIR = {"temperature_c": 10, "humidity_pct": 50}


def thirds_case():
    case = power_case() | {"bands": "third", "air": AIR}
    for point in case["points"]:
        point.update(levels=dict.fromkeys(THIRDS, 70), background=dict.fromkeys(THIRDS, 63))
    return case


@pytest.mark.parametrize(
    ("changes", "path", "expected"),
    [
        ({}, "geometry.mean_distance_m", 20),
        ({}, "geometry.microphone_height_m", 8.5),  # 5 + 0.025·140
        ({"source_heights_m": [1]}, "geometry.microphone_height_m", 5),
        ({"source_heights_m": [12], "low_sources": 10}, "geometry.characteristic_height_m", 2),
        ({}, "bands.63.delta_s", 46.431),  # 10 lg(39200 + 8.5·560)
        ({"microphone.height_m": 5}, "bands.63.delta_s", 46.232),  # 10 lg 42000
        ({}, "bands.63.delta_f", -1.301),  # lg(20 / 400)
        ({"microphone.theta_deg": 30}, "bands.63.delta_m", 2),
        ({}, "bands.4000.delta_a", 1.82),  # 0.5·0.026·140
        ({"air": AIR}, "bands.4000.delta_a", 3.269),  # 0.5·0.0467·140
        ({}, "bands.1000.LW", 115.48),
        # 115.13 + 10 lg(0.0024 + 0.0245 + 0.1403 + 0.4943 + 1.0839 + 1.5488 + 1.9143)
        ({}, "LWA", 122.297),
        ({"points.0.levels.63": 90}, "bands.63.mean", 77.745),  # 70 + 10 lg(119 / 20)
        ({"points.0.levels.63": 90}, "bands.63.capped_mean", 72.766),  # 70 + 10 lg((19 + 18.816) / 20), capped once
        ({}, "points.2.view_angle_deg", 136.397),  # 2 atan(50 / 20)
        ({}, "points.2.aim_deg", 90),
        ({"contour": power_case()["contour"][::-1]}, "points.7.aim_deg", 180),
        ({}, "points.19.spacing_m", 40),
        ({"tall_sources": [{"LW": {"1000": 100, "2000": 98.8}}]}, "tall_sources.0.LWA", 103.01),
    ],
)
def test_hand_calculations(changes, path, expected):
    assert value_at(calculate(changed(power_case(), changes)), path) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("background", "correction"), [(58.2, None), (58.1, 1), (55.7, 1), (55.6, 0.5), (54.1, 0.5), (54, 0), (70, None)]
)
def test_background_correction(background, correction):
    result = calculate(changed(power_case(), {"points.0.levels.63": 64.1, "points.0.background.63": background}))
    cell = result["points"][0]["bands"]["63"]
    assert (cell["correction"], cell["corrected"]) == (correction, 64.1 - (correction or 0))
    assert result["upper_bound"] is (correction is None)


@pytest.mark.parametrize(
    ("ratio", "interval"),
    [(0.01, (3, 3.5)), (0.099, (3, 3.5)), (0.1, (2.5, 2.5)), (0.199, (2.5, 2.5)), (0.499, (2, 2.5)), (0.6, (1.5, 2))],
)
def test_uncertainty_takes_the_lower_row(ratio, interval):
    assert formulas.uncertainty_row(ratio)[1:] == interval


def test_thirds_are_summed_into_octaves():
    assert calculate(thirds_case())["octaves"]["31.5"]["LW"] == pytest.approx(69 + 46.431 - 1.301 + 4.771, abs=0.01)


def test_thirds_without_air_stop_at_the_means():
    case = thirds_case() | {"air": None}
    band = calculate(case)["bands"]["1000"]
    assert (band["mean"], band["LW"]) == (pytest.approx(69), None)
    assert found(case)["air-missing"]["severity"] == "error"
    assert "air-missing" not in found(thirds_case())


def test_no_contour_yet():
    result = calculate(power_case() | {"contour": []})
    assert (result["bands"]["63"]["mean"], result["LWA"]) == (pytest.approx(70), None)
    assert result["geometry"]["mean_distance_m"] == 20


def test_the_plan_is_checked_without_readings():
    case = power_case(36)
    case["points"] = [{"x": point["x"], "y": point["y"]} for point in case["points"]]
    assert set(found(case)) == {"mean-distance-large", "no-readings"}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"points.0.levels.63": 161}, "points.0.levels.63"),
        ({"points.0.levels.63": float("nan")}, "points.0.levels.63"),
        ({"points.0.levels.64": 60}, "points.0.levels.64"),
        ({"points.0.background.80": 60}, "points.0.background.80"),
        ({"points.0.x": None}, "points.0"),
        ({"microphone.theta_deg": 0}, "microphone.theta_deg"),
        ({"microphone.theta_deg": float("nan")}, "microphone.theta_deg"),
        ({"air": AIR | {"temperature_c": float("nan")}}, "air.temperature_c"),
        ({"plant": [[0, 0, 0]]}, "plant.0"),
        ({"plant": [[0, 0]] * 501}, "plant"),
        ({"colour": None}, "colour"),
    ],
)
def test_malformed_cases_name_the_field(changes, field):
    with pytest.raises(CaseError) as error:
        calculate(changed(power_case(), changes))
    assert [path for path, _message in error.value.problems] == [field]


def unexplained(case):
    parsed, result = Case.model_validate(case), calculate(case)
    inputs = re.compile(r"\.(x|y|next|measured|background|duration_s|height_m)$|^tall_sources\.\d+\.(LW\.|count)")
    return [path for path in numbers(result) if not inputs.search(path) and not explain(parsed, result, path)]


def test_every_computed_number_is_explained():
    case = thirds_case() | {"tall_sources": [{"LW": {"31.5": 90}}]}
    assert unexplained(case | {"points": case["points"][:3]}) == []


def test_explanations_put_the_values_in():
    case = power_case()
    assert METHOD.explain(case, "bands.63.delta_s").substituted == "10 lg(2·19600 + 8.5·560) = 46.43"
    assert METHOD.explain(case, "bands.1000.LW").substituted == "70 + 46.43 + (−1.3) + 0 + 0.35 = 115.48"
    assert METHOD.explain(case, "points.19.spacing_m").substituted == "20 + 560 − 540 = 40"
    assert [METHOD.explain(case, path) for path in ("bands.64.LW", "points.0", "points.0.x", "")] == [None] * 4


PLACE = st.tuples(st.integers(-2, 2), st.integers(-2, 2))
SPECTRUM = st.dictionaries(st.sampled_from(["31.5", "1000"]), st.floats(-20, 160))
POINT = st.builds(lambda xy, a, b: {"x": xy[0], "y": xy[1], "levels": a, "background": b}, PLACE, SPECTRUM, SPECTRUM)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(PLACE, max_size=4), st.lists(PLACE, max_size=4), st.lists(POINT, max_size=3))
def test_any_plan_gives_plain_json(plant, contour, points):
    case = power_case() | {"plant": plant, "contour": contour, "points": points}
    result = calculate(case)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert unexplained(case) == []


def test_conformance():
    rows = METHOD.conformance()
    assert len(rows) == 26
    assert [row for row in rows if not row.passed] == []
