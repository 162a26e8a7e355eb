import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.methods.base import CaseError, value_at
from measurements.methods.registry import METHODS, calculate
from measurements.standards.plant_survey.calc import Case
from measurements.standards.plant_survey.calc.conformance import DAIRY_LAEQ, DAIRY_LAMAX
from measurements.standards.plant_survey.calc.explain import explain
from tests.methods.plant_cases import LAPSED, changed, found, numbers, survey_case

METHOD = METHODS["plant-survey"]
POINTS = survey_case()["points"]


def dairy():
    points = [{"LAeq": level, "LAmax": peak} for level, peak in zip(DAIRY_LAEQ, DAIRY_LAMAX, strict=True)]
    return {"method": "plant-survey", "layout": "contour", "area_m2": 26400, "points": points}


def levels(*values):
    return dairy() | {"points": [{"LAeq": value} for value in values]}


def test_the_dairy_by_the_formulas():
    result = calculate(dairy())
    totals = [result[key] for key in ("mean_LAeq", "mean_LAmax", "LWA", "LWA_max")]
    assert totals == pytest.approx([65.6, 67.6, 112.8, 114.8], abs=0.05)
    assert [row["directivity"] for row in result["points"][5:8]] == [None, None, pytest.approx(6.43, abs=0.005)]


def test_the_dairy_needs_its_three_added_points_and_no_more():
    case = dairy()
    gaps = calculate(case | {"points": case["points"][:13]})["add_points"]
    assert [(gap["after"], gap["before"]) for gap in gaps] == [("7", "8"), ("10", "11"), ("11", "12")]
    result = calculate(changed(case, {"points.13.after": "7", "points.14.after": "10", "points.15.after": "11"}))
    assert result["add_points"] == []
    assert [index + 1 for index in result["order"]] == [1, 2, 3, 4, 5, 6, 7, 14, 8, 9, 10, 15, 11, 16, 12, 13]


@pytest.mark.parametrize(("high", "kind", "mean"), [(64.1, "arithmetic", 60.6), (64.2, "energy", 61.963)])
def test_the_mean_turns_to_energy_over_7_db(high, kind, mean):
    result = calculate(levels(57.1, high))
    assert (result["averaging"]["LAeq"]["kind"], result["mean_LAeq"]) == (kind, pytest.approx(mean, abs=0.005))


@pytest.mark.parametrize(("level", "index"), [(66, None), (66.15, 4.1), (54, None), (53.85, -4.1)])
def test_directivity_is_given_beyond_4_db(level, index):
    assert calculate(levels(60, 60, level))["points"][2]["directivity"] == (index and pytest.approx(index))


def test_a_line_has_no_power_and_is_not_closed():
    result = calculate(levels(50, 54, 58, 62) | {"layout": "line"})
    assert (result["LWA"], result["points"][0]["directivity"], result["add_points"]) == (None, None, [])
    assert [gap["after"] for gap in calculate(levels(50, 54, 58, 62))["add_points"]] == ["4"]


def test_a_wide_gap_is_filled_evenly_and_then_passes():
    case = levels() | {"layout": "line", "points": [{"x": 0, "y": 0}, {"x": 120, "y": 0}]}
    (gap,) = calculate(case)["add_points"]
    assert gap["places"] == [{"x": 40, "y": 0}, {"x": 80, "y": 0}]
    case["points"] += [place | {"after": gap["after"]} for place in gap["places"]]
    assert calculate(case)["add_points"] == []


def test_the_diagram():
    places = [(100, 0, 63), (0, 100, 60), (-100, 0, 57), (0, -100, 60)]
    diagram = calculate(dairy() | {"points": [{"x": x, "y": y, "LAeq": level} for x, y, level in places]})["diagram"]
    # The outer ring is 80 m for +5 dB, and the centre −10 dB: 16/3 m to the decibel.
    assert [ring["radius_m"] for ring in diagram["rings"]] == pytest.approx([80 / 3, 160 / 3, 80])
    drawn = [vertex[axis] for vertex in diagram["vertices"] for axis in "xy"]
    assert drawn == pytest.approx([208 / 3, 0, 0, 160 / 3, -112 / 3, 0, 0, -160 / 3], abs=1e-9)
    assert calculate(dairy())["diagram"] is None


@pytest.mark.parametrize(
    ("changes", "path", "expected"),
    [
        ({}, "LWA", 96.99),  # 60 + 10 lg 5000
        ({"area_m2": 5000}, "LWA_max", 110),
        ({"points.0.x": 20, "points.0.y": 2}, "points.0.distance_m", -2),
        ({"points.0.start": "23:55", "points.0.end": "00:07"}, "points.0.duration_min", 12),
    ],
)
def test_hand_calculations(changes, path, expected):
    assert value_at(calculate(changed(survey_case(), changes)), path) == pytest.approx(expected, abs=0.005)


def pair(key, good=True, bad=False, **common):
    return common | {key: good}, common | {key: bad}


def timed(end):
    return {"points.0.start": "09:20", "points.0.end": end}


INSIDE = {"plant": [], "distance_m": -2}
CHECKS = [
    ("plant-invalid", "3.1", "error", {}, {"plant": [[0, 0], [9, 9], [9, 0], [0, 9]]}),
    ("area-missing", "3.1", "error", *pair("layout", "line", "contour", plant=[])),
    ("layout", "1.2", "deviation", *pair("size_m", 300, 300.1)),
    ("layout", "1.2", "deviation", *pair("zone", "residential", "industrial")),
    ("layout", "1.2", "deviation", *pair("size_m", 300.1, 300, layout="line", zone="residential")),
    ("no-readings", "1.3", "error", {}, {"points": [{}]}),
    ("levels-missing", "1.3", "deviation", {}, {"points.0.LAmax": None}),
    ("meter-type", "2.1", "deviation", *pair("conditions.integrating_meter")),
    ("verification-lapsed", "2.2", "error", LAPSED | {"started_at": "2026-03-01T10:00"}, LAPSED),
    ("calibration-missing", "2.3", "error", *pair("calibration.after_db", 94, None, calibration={"before_db": 94})),
    ("not-noisiest-period", "2.4", "deviation", *pair("conditions.noisiest_period")),
    ("day-and-night", "2.4", "deviation", *pair("conditions.day_and_night", conditions={"round_the_clock": True})),
    (
        "day-and-night",
        "2.4",
        "deviation",
        *pair("conditions.round_the_clock", False, True, conditions={"day_and_night": False}),
    ),
    ("boundary-far", "2.5", "deviation", *pair("points.0.y", -30.4, -30.5)),
    ("boundary-near", "2.5", "deviation", *pair("points.0.y", -5, -4.9)),
    ("inside-plant", "2.5", "deviation", {}, INSIDE),
    ("inside-plant", "2.5", "note", {}, INSIDE | {"conditions.inside_for_background": True}),
    ("wall-near", "2.5", "deviation", *pair("points.0.wall_distance_m", 2, 1.9)),
    ("too-few-points", "2.6", "deviation", {}, {"points": POINTS[1:]}),
    ("spacing", "2.6", "deviation", *pair("points.1.x", 50, 50.1)),
    ("spacing", "2.6", "deviation", *pair("points", [{}, {"spacing_m": 50}], [{}, {"spacing_m": 50.1}])),
    ("level-step", "2.6", "deviation", *pair("points.0.LAeq", 65.04, 65.05)),
    ("level-step", "2.6", "deviation", *pair("points.0.LAmax", 75, 75.1)),
    ("order-unknown", "2.6", "deviation", *pair("points.7.after", "7", "8")),
    ("order-unknown", "2.6", "deviation", *pair("points.7.after", "7", "Gate")),
    ("sound-shadow", "2.7", "deviation", *pair("points.0.in_shadow", False, True)),
    ("openings", "2.8", "deviation", *pair("conditions.summer_openings")),
    ("background-high", "2.9", "deviation", *pair("points.0.background", 54, 54.1)),
    ("precipitation", "2.10", "deviation", *pair("weather.precipitation", False, True)),
    ("wind", "2.10", "deviation", *pair("weather.wind_m_s", 5, 5.1)),
    ("windscreen", "2.10", "deviation", *pair("weather.wind_m_s", 1, 1.1, weather={"windscreen": False})),
    ("microphone-height", "2.11", "deviation", *pair("microphone_height_m", 3, 2.9)),
    ("microphone-height", "2.11", "deviation", *pair("microphone_height_m", 1.5, 1.6)),
    ("microphone-direction", "2.11", "deviation", *pair("conditions.aimed")),
    ("time-weighting", "2.12", "deviation", *pair("conditions.slow")),
    ("duration", "2.13", "deviation", timed("09:30"), timed("09:29:59")),
    ("duration", "2.13", "deviation", *pair("duration_min", 10, 9.9)),
    ("times-reversed", "2.13", "deviation", timed("21:30"), timed("09:10")),
    ("maximum-low", "3.3", "deviation", *pair("points.0.LAmax", 60, 59.9, version=1)),
    ("directivity-formula", "3.5", "note", *pair("points.0.LAeq", 64, 65)),
]


@pytest.mark.parametrize(("code", "clause", "severity", "good", "bad"), CHECKS, ids=[row[0] for row in CHECKS])
def test_both_sides_of_each_check(code, clause, severity, good, bad):
    assert code not in found(changed(survey_case(), good))
    item = found(changed(survey_case(), bad))[code]
    assert (item["clause"], item["severity"]) == (clause, severity)


def test_a_sound_case_has_no_findings_and_messages_name_points():
    assert found(survey_case()) == {}
    case = changed(survey_case(), {"points.0.name": "Gate", "points.0.LAeq": 66})
    assert "Gate–2, 8–Gate" in found(case)["level-step"]["message"]


@pytest.mark.parametrize(("path", "value"), [("points.0.start", 9.2), ("points.0.LAeq", "60"), ("area_m2", 0)])
def test_malformed_cases_name_the_field(path, value):
    with pytest.raises(CaseError, match=re.escape(path)):
        calculate(changed(survey_case(), {path: value}))


LEVEL = st.none() | st.floats(-20, 160)
METRES = st.integers(-90, 90)
POINT = st.fixed_dictionaries(
    {"x": METRES, "y": METRES, "LAeq": LEVEL, "LAmax": LEVEL, "background": LEVEL},
    optional={"after": st.sampled_from("123"), "start": st.just("09:00"), "end": st.just("09:10")},
)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.lists(POINT, max_size=5), st.sampled_from(["contour", "line"]))
def test_any_points_give_plain_json_with_every_number_explained(points, layout):
    case = survey_case() | {"points": points, "layout": layout}
    parsed, result = Case.model_validate(case), calculate(case)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert sorted(result["order"]) == list(range(len(points)))
    inputs = re.compile(r"^points\.\d+\.(x|y|LAeq|LAmax|background)$|\.(from|to|point)$|^order")
    paths = [path for path in numbers(result) if not inputs.search(path)]
    assert [path for path in paths if not explain(parsed, result, path)] == []


def test_explanations_put_the_values_in():
    assert METHOD.explain(dairy(), "LWA").substituted == "65.57 + 10 lg(2·26400) = 112.8"
    assert METHOD.explain(levels(60, 63), "mean_LAeq").substituted == "(60 + 63) / 2 = 61.5"
    assert METHOD.explain(dairy(), "points.5.directivity") is None


def test_conformance():
    rows = METHOD.conformance()
    assert (len(rows), sum(bool(row.misprint) for row in rows)) == (23, 5)
    assert [row for row in rows if not row.passed] == []
