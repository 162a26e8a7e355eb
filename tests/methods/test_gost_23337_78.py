"""The numbers of GOST 23337-78. Expected values are the standard's or are worked by hand in the comments."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS, calculate
from measurements.standards.gost_23337_78.calc import Case, formulas
from measurements.standards.gost_23337_78.calc.explain import explain
from measurements.standards.gost_23337_78.calc.tables import PARTIAL_INDICES, TOTAL_INDICES
from tests.methods.plant_cases import numbers

TEXT = Path(__file__).parents[3] / "shared" / "standards" / "gost-23337-78.txt"
EXAMPLE_1 = [40] * 14 + [45] * 40 + [50] * 187 + [55] * 95 + [60] * 24
EXAMPLE_2 = [{"LA": 44, "minutes": 20}, {"LA": 38, "minutes": 10}]


def case(*points, **keys):
    return {"method": "gost-23337-78", "accuracy_class": 1, "points": list(points), **keys}


def point(given, **keys):
    return calculate(case(given, **keys))["points"][0]


def steady(*levels):
    return [{"LA": level} for level in levels]


def test_example_1():
    done = point({"samples": EXAMPLE_1})
    form = done["form4"]
    assert [row["index"] for row in form["rows"] if row["count"]] == [39, 386, 5280, 8780, 7220]
    assert (len(form["rows"]), form["total_index"], form["table_index"], form["delta_LA"]) == (20, 21705, 19950, 43)
    assert (done["quantities"]["LAeq"]["measured"], done["quantities"]["LAmax"]["measured"]) == (53, 60)
    assert [len(row) for row in done["form3"]["rows"]] == [18] * 20


def test_example_2():
    done = point({"steps": EXAMPLE_2})
    assert [(row["correction"], row["corrected"]) for row in done["form2"]["rows"]] == [(-2, 42), (-5, 33)]
    assert done["form2"]["sum"] == [{"higher": 42, "lower": 33, "difference": 9, "addition": 0.5, "total": 42.5}]
    assert done["quantities"]["LAeq"]["measured"] == 42.5
    assert done["quantities"]["LAeq"]["exact"] == pytest.approx(42.753, abs=0.001)
    assert done["quantities"]["LAmax"]["measured"] == 44


def test_form_2_sums_from_the_highest_and_interpolates():
    # 45, 50, 55 less 5 each. 50 + 1.2 = 51.2; 51.2 − 40 = 11.2, between 0.4 and 0.2: 0.352.
    done = point({"steps": [{"LA": level, "minutes": 10} for level in (45, 55, 50)]})
    assert [row["total"] for row in done["form2"]["sum"]] == pytest.approx([51.2, 51.552])


@pytest.mark.parametrize(("difference", "addition"), [(0, 3), (0.5, 2.75), (17.5, 0.1), (20, 0), (60, 0)])
def test_addition(difference, addition):
    assert formulas.addition_db(difference) == pytest.approx(addition)


@pytest.mark.parametrize(
    ("levels", "kind", "mean"),
    # 10 lg((10^5.71 + 10^6.42) / 2) = 61.964
    [((57.4, 64.4), "arithmetic", 60.9), ((57.1, 64.2), "energy", 61.964)],
)
def test_form_1_mean(levels, kind, mean):
    done = point({"readings": steady(*levels)})
    assert done["form1"]["means"]["LA"]["kind"] == kind
    assert done["quantities"]["LA"]["measured"] == pytest.approx(mean, abs=0.001)


# Midway between 19950 and 25120 is 22535; by ratio the turn would come at 22386.
@pytest.mark.parametrize(("index", "level"), [(32, 15), (22400, 43), (22534, 43), (22535, 44)])
def test_table_3_takes_the_nearest_index(index, level):
    assert formulas.index_level_db(index) == level


@pytest.mark.parametrize(
    ("samples", "obstacle", "level"),
    [
        ([50] * 359, "count", 50),
        ([50] * 359 + [None], "count", 50),
        ([50.5] * 360, "fractions", 50.5),
        ([113] * 360, "range", 113),
        ([12] * 360, "range", 12),
        ([22] * 360, "index", 22),
        ([23] * 360, None, 25),
        ([112] * 360, None, 110),
    ],
)
def test_where_form_4_holds(samples, obstacle, level):
    done = point({"samples": samples})
    assert done["form4"]["obstacle"] == obstacle
    assert done["quantities"]["LAeq"]["measured"] == pytest.approx(level)


def test_several_measurements_are_weighted_by_duration():
    # 10 lg((30·10^4.25 + 30·10^5.3 + 60·10^5) / 120) = 50.184
    done = point({"measurements": [{"steps": EXAMPLE_2}, {"samples": EXAMPLE_1}, {"LAeq": 50, "minutes": 60}]})
    assert done["total_minutes"] == 120
    assert done["quantities"]["LAeq"]["measured"] == pytest.approx(50.184, abs=0.001)
    assert done["quantities"]["LAmax"]["measured"] == 60


def test_readings_of_an_integrating_meter_are_never_averaged_arithmetically():
    done = point({"readings": [{"LAeq": 50, "LAmax": 70}, {"LAeq": 56, "LAmax": 64}], "minutes": 30})
    assert done["quantities"]["LAeq"]["measured"] == pytest.approx(53.963, abs=0.001)
    assert done["quantities"]["LAmax"]["measured"] == 70


@pytest.mark.parametrize(
    ("background", "k1"), [(61.2, 0), (61.1, -3), (60.7, -3), (60.6, -2), (58.7, -2), (58.1, -1), (54.7, -1), (54.6, 0)]
)
def test_k1(background, k1):
    row = point({"readings": steady(64.1), "background": steady(background)})["quantities"]["LA"]
    assert (row["k1"], row["corrected"]) == (k1, 64.1 + k1)


def test_a_steady_background_corrects_the_equivalent_level_only():
    rows = point({"steps": EXAMPLE_2, "background": steady(36)})["quantities"]
    assert (rows["LAeq"]["corrected"], rows["LAmax"]["corrected"]) == (41.5, 44)


@pytest.mark.parametrize(
    ("room", "k2"),
    [
        ({"furnished": True, "volume_m3": 50, "absorption_m2": 5}, 0),
        ({"volume_m3": 60, "absorption_m2": 5}, -3.010),
        ({"volume_m3": 60.1, "absorption_m2": 5}, -6.990),
        ({"volume_m3": 150, "absorption_m2": 5, "reference_absorption_m2": 50}, -6.990),
        ({"volume_m3": 151, "absorption_m2": 5, "reference_absorption_m2": 50}, -10),
        ({"volume_m3": 151, "absorption_m2": 5}, -2),
        ({"volume_m3": 50}, -2),
    ],
)
def test_k2(room, k2):
    row = point({"readings": steady(50)}, room={"furnished": False, **room})["quantities"]["LA"]
    assert row["corrected"] == pytest.approx(50 + k2, abs=0.001)


@pytest.mark.parametrize(
    ("accuracy_class", "level", "verdict"),
    [
        (1, 55.04, "complies"),
        (1, 55.05, "exceeds"),
        (2, 50, "complies"),
        (2, 50.1, "undetermined"),
        (2, 59.9, "undetermined"),
        (2, 60, "exceeds"),
    ],
)
def test_verdict(accuracy_class, level, verdict):
    result = calculate(case({"readings": steady(level)}, accuracy_class=accuracy_class, limits={"LA": 55}))
    assert (result["verdict"], result["recommendations_required"]) == (verdict, verdict == "exceeds")


def test_total_noise_cannot_exceed():
    assert point({"readings": steady(60), "background": steady(59)}, limits={"LA": 55})["verdict"] == "undetermined"


def test_a_lowered_class_decides_the_verdict():
    assert point({"steps": EXAMPLE_2}, meter={"read_by_eye": True}, limits={"LAeq": 40})["verdict"] == "undetermined"


def test_the_highest_point_is_chosen_after_correction():
    result = calculate(case({"readings": steady(51), "background": steady(47)}, {"readings": steady(50)}))
    assert (result["highest"]["LA"]["name"], result["highest"]["LA"]["corrected"]) == ("2", 50)


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (case({"samples": [161]}), "points.0.samples.0"),
        (case({"readings": [{"80": 50}]}), "points.0.readings.0.80"),
        (case({"steps": [{"LA": 40, "minutes": -1}]}), "points.0.steps.0.minutes"),
        (case({"measurements": [{"LAeq": 40, "samples": [40]}]}), "points.0.measurements.0"),
        (case(accuracy_class=True), "accuracy_class"),
        (case(place={"kind": "rest_area"}, room={}), "room"),
    ],
)
def test_malformed(bad, field):
    with pytest.raises(CaseError) as raised:
        calculate(bad)
    assert [path for path, _message in raised.value.problems] == [field]


def test_conformance():
    rows = METHODS["gost-23337-78"].conformance()
    assert rows
    assert [row for row in rows if not row.passed] == []


@pytest.mark.skipif(not TEXT.exists(), reason="the standard's text is not beside the repository")
def test_tables_2_and_3_are_those_printed():
    lines = TEXT.read_text().split("Частные индексы", 1)[1].split("ПРИЛОЖЕНИЕ 4")[0].split("Таблица 3")
    table_2, table_3 = ([line.split() for line in part.splitlines() if line[:1].isdigit()] for part in lines)
    printed = {}
    for counts, *cells in table_2:
        printed.setdefault(int(counts.split("—")[-1]), []).extend(map(int, cells))
    assert printed == {count: list(row) for count, row in PARTIAL_INDICES.items()}
    assert {int(row[at + 1]): int(row[at]) for row in table_3 for at in (0, 2, 4, 6)} == TOTAL_INDICES


def test_explanations_put_the_values_in():
    def said(path):
        return METHODS["gost-23337-78"].explain(case({"steps": EXAMPLE_2}, {"samples": EXAMPLE_1}), path).substituted

    assert said("points.0.form2.rows.1.correction") == "10 lg(10 / 30) ≈ −5"
    assert said("points.0.quantities.LAeq.measured") == "42 + 0.5 = 42.5"
    assert said("points.1.form4.total_index") == "39 + 386 + 5280 + 8780 + 7220 = 21705"
    assert METHODS["gost-23337-78"].explain(case(), "points.9.name") is None


LEVELS = st.integers(-200, 1600).map(lambda tenths: tenths / 10)
MINUTES = st.none() | st.floats(1e-6, 1e9)
READINGS = st.lists(st.dictionaries(st.sampled_from(["LA", "LAeq", "LAmax", "LAImax", "31.5"]), LEVELS), max_size=3)
STEPS = st.lists(st.fixed_dictionaries({"LA": st.none() | LEVELS, "minutes": MINUTES}), max_size=4)
SAMPLES = st.lists(st.none() | LEVELS, max_size=3) | st.sampled_from([EXAMPLE_1, [15] * 360])
MEASUREMENTS = st.one_of(
    st.fixed_dictionaries({key: values}, optional={"minutes": MINUTES, "LAmax": LEVELS})
    for key, values in (("steps", STEPS), ("samples", SAMPLES), ("LAeq", LEVELS))
)
PARTS = {"readings": READINGS, "background": READINGS, "steps": STEPS, "samples": SAMPLES, "minutes": MINUTES}
POINTS = st.fixed_dictionaries({}, optional={**PARTS, "measurements": st.lists(MEASUREMENTS, max_size=2)})
COPIED = re.compile(
    r"\.(limit|point|number|from|to)$|\.levels\.|form3\.rows|form2\.rows\.\d+\.(LA|minutes)$"
    r"|measurements\.\d+\.(minutes|LAeq|exact|LAmax)$"
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(POINTS, max_size=2), st.sampled_from([None, {"furnished": False, "volume_m3": 50, "absorption_m2": 6}]))
def test_any_case_gives_json_with_every_computed_number_explained(points, room):
    data = case(*points, room=room, period="night", limits={"LA": 40, "LAeq": 40, "31.5": 70})
    result, parsed = calculate(data), Case.model_validate(data)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert [path for path in numbers(result) if not explain(parsed, result, path) and not COPIED.search(path)] == []


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.integers(33, 112), min_size=6, max_size=6))
def test_the_hand_procedure_stays_near_the_exact_level(levels):
    # An interval is ±2 dB wide, a row of table 2 adds up to 0.6 dB, and table 3 rounds by up to 0.6 dB.
    row = point({"samples": levels * 60})["quantities"]["LAeq"]
    assert abs(row["measured"] - row["exact"]) <= 3.2
