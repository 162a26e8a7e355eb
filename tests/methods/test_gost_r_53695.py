"""The numbers of GOST R 53695-2009. Expected values are the standard's or are worked by hand in the comments."""

import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.acoustics.rounding import round_half_up
from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS, calculate
from measurements.standards.gost_r_53695_2009.calc import Case, formulas, layout
from measurements.standards.gost_r_53695_2009.calc.explain import explain
from measurements.standards.gost_r_53695_2009.calc.tables import DEVIATIONS_DB, SAMPLING_UNCERTAINTY_DB
from tests.methods.test_gost_23337_78 import numbers

REFERENCE = {"LWA": 100, "points": [{"y_m": 0, "LAeq": 75, "background": 69}]}


def case(*sides, **keys):
    return {"method": "gost-r-53695-2009", "terrain": "flat", "sides": list(sides), **keys}


def run(*levels, background=50):
    return {"points": [{"LAeq": level, "LAmax": level + 10, "background": background} for level in levels]}


def side(given, **keys):
    return calculate(case(given, **keys))["sides"][0]


def test_a_run():
    # 10 lg((10^6.8 + 10^7 + 10^7.2) / 3) = 70.302; K1 = −10 lg(1 − 10^−0.6302) = 1.160
    done = side({"k2_db": -0.4, "runs": [run(68, 72, 70, background=64)]})["runs"][0]
    figures = [done[key] for key in ("mean", "background", "delta", "k1", "emission", "LAmax")]
    assert figures == pytest.approx([70.302, 64, 6.302, 1.160, 69.542, 82], abs=0.001)


@pytest.mark.parametrize(("delta", "k1"), [(-5, 3), (0, 3), (3, 3), (3.1, 2.923), (10.04, 0.453), (10.05, 0)])
def test_k1(delta, k1):
    assert formulas.k1_db(delta) == pytest.approx(k1, abs=0.001)


def test_declared_values():
    # s = √((2.302² + 0.302² + 1.698²) / 2) = 2.034; us = 2.920 √(4.136/3 + 0.026·17.11/2) = 3.695; u = 3.828
    done = side({"runs": [run(68), run(70), run(72)]})
    figures = [done["LAeq"][key] for key in ("n", "mean", "s", "t", "u_s", "u", "declared")]
    assert figures == pytest.approx([3, 70.302, 2.034, 2.920, 3.695, 3.828, 74.129], abs=0.002)
    assert (done["LAmax"]["declared"], done["grade"]) == (pytest.approx(84.129, abs=0.002), 3)


def test_one_run_gives_only_a_mean():
    done = side({"runs": [run(70), {"points": []}]})
    assert (done["LAeq"]["mean"], done["LAeq"]["declared"], done["grade"]) == (pytest.approx(70), None, None)


@pytest.mark.parametrize(
    ("terrain", "x_m", "k2"),
    # Measured 75 − 1.256; calculated 100 − 10 lg 211.69 − 5 = 71.743, or with 10 lg 241.69, 71.167.
    [("flat", 14.5, 2.001), ("embankment", 14.5, 2.001), ("cutting", 14.5, 5.001), ("flat", 15.5, 2.576)],
)
def test_k2_by_the_reference_source(terrain, x_m, k2):
    done = side({"k2_db": 9, "reference": {**REFERENCE, "x_m": x_m}}, terrain=terrain)
    assert done["k2"] == pytest.approx(k2, abs=0.001)


@pytest.mark.parametrize(
    ("delta", "k2", "u", "grade"),
    [(5.95, 2.04, 3.04, 2), (5.9, 2, 3, 3), (6, 2.1, 3, 3), (6, 2, 3.1, 3), (3, 7, 8, 3), (6, -4, 1, 2),
     (2.9, 7, 8, None), (3, 7.1, 8, None), (3, 7, 8.1, None)],
)  # fmt: skip
def test_grade(delta, k2, u, grade):
    assert formulas.grade(delta, k2, u) == grade


def test_the_case_takes_the_grade_of_its_worst_side():
    good = {"runs": [run(70)] * 3}
    assert calculate(case(good, good))["grade"] == 2
    assert calculate(case(good, {**good, "k2_db": 3}))["grade"] == 3
    assert calculate(case(good, {"runs": [run(70, background=None)] * 3}))["grade"] is None


def test_formula_b2_gives_every_cell_of_table_b1_but_one():
    cells = [(n, *cell) for n, row in SAMPLING_UNCERTAINTY_DB.items() for cell in zip(DEVIATIONS_DB, row, strict=True)]
    assert len(cells) == 180
    assert [(n, s) for n, s, u in cells if round_half_up(formulas.sampling_uncertainty_db(s, n)) != u] == [(8, 2.0)]


def test_conformance():
    rows = METHODS["gost-r-53695-2009"].conformance()
    assert [row.printed for row in rows if row.misprint] == [21.7, 1.5]
    assert [row for row in rows if not row.passed] == []


def test_layout_of_twelve_points():
    assert [[(point["x"], point["y"]) for point in item["points"]] for item in layout(100, 40)["sides"]] == [
        [(0, -15), (50, -15), (100, -15)],
        [(115, 0), (115, 20), (115, 40)],
        [(100, 55), (50, 55), (0, 55)],
        [(-15, 40), (-15, 20), (-15, 0)],
    ]


def test_layout_says_where_a_point_is_needed_until_it_is_added():
    plan = layout(100, 40, [{}, {"runs": [run(70, 70, 76), run(70, 70, 78)]}])
    assert plan["sides"][1]["intermediate"] == [
        {"between": [2, 3], "run": 2, "difference": 8, "position_m": 10, "x": 115, "y": 30}
    ]
    assert [item["where"] for item in plan["findings"]] == ["sides.1.runs.1"]
    assert "+10.0 m" in plan["findings"][0]["message"]
    assert layout(100, 40, [{}, {"positions_m": [-20, 0, 20, 10], "runs": [run(70, 70, 78, 74)]}])["findings"] == []


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(1, 2000), st.floats(1, 2000), st.integers(3, 9))
def test_every_point_is_15_m_off_the_site(length, width, count):
    points = [point for item in layout(length, width, points_per_side=count)["sides"] for point in item["points"]]
    distances = [math.hypot(max(-p["x"], p["x"] - length, 0), max(-p["y"], p["y"] - width, 0)) for p in points]
    assert distances == pytest.approx([15] * 4 * count)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: layout(0, 10), "site.length_m"),
        (lambda: calculate(case(terrain="hill")), "terrain"),
        (lambda: calculate(case({"runs": [run(155)]})), "sides.0.runs.0.points.0.LAmax"),
        (lambda: calculate(case({"runs": [run(70, 70)], "positions_m": [0]})), "sides.0.positions_m"),
        (lambda: calculate(case({"positions_m": [0, 0]})), "sides.0.positions_m"),
    ],
)
def test_malformed(call, field):
    with pytest.raises(CaseError) as raised:
        call()
    assert [path for path, _message in raised.value.problems] == [field]


def test_explanations_put_the_values_in():
    data = case({"k2_db": -0.4, "runs": [run(70, background=64)]})
    said = METHODS["gost-r-53695-2009"].explain(data, "sides.0.runs.0.emission")
    assert said.substituted == "70 − 1.26 − (−0.4) = 69.1"


LEVELS = st.none() | st.integers(-200, 1600).map(lambda tenths: tenths / 10) | st.integers(60, 70)
RUNS = st.fixed_dictionaries(
    {"points": st.lists(st.fixed_dictionaries({"LAeq": LEVELS, "LAmax": LEVELS, "background": LEVELS}), max_size=3)}
) | st.just(run(70, 70, 77, background=65))
REFERENCES = st.fixed_dictionaries(
    {
        "LWA": LEVELS,
        "points": st.lists(st.fixed_dictionaries(dict.fromkeys(("y_m", "LAeq", "background"), LEVELS)), max_size=3),
    }
)
SIDES = st.fixed_dictionaries({"runs": st.lists(RUNS, max_size=3)}, optional={"reference": REFERENCES})
COPIED = re.compile(
    r"points\.\d+\.(LAeq|LAmax|background|y_m)$|\.(LWA|x_m|length_m|height_m|run)$|boundary|between"
    r"|layout\.(sides\.\d\.)?distance_m"
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(SIDES, max_size=5), st.sampled_from([None, {"length_m": 80, "width_m": 30}]))
def test_any_case_gives_json_with_every_computed_number_explained(sides, site):
    data = case(*sides, site=site)
    result, parsed = calculate(data), Case.model_validate(data)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert [path for path in numbers(result) if not explain(parsed, result, path) and not COPIED.search(path)] == []
