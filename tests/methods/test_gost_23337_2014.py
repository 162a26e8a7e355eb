"""The numbers. With equal readings and a class 1 meter, U = 2 · 0.7 = 1.4 dB."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from measurements.acoustics.bands import THIRDS
from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS, calculate
from tests.methods.gost_23337_2014_cases import case, found, point, rated, thrice

ARITHMETIC = {"mean": "arithmetic"}


def test_every_printed_figure_is_reproduced_or_explained():
    rows = METHODS["gost-23337-2014"].conformance()
    assert [row for row in rows if not row.passed] == []
    assert {row.clause for row in rows} == {"В.1", "8.4", "Б.2.3"}
    for row in rows:
        assert bool(row.misprint) == (abs(row.computed - row.printed) > max(row.tolerance, 0.05)), row


@pytest.mark.parametrize(
    ("levels", "options", "mean", "kind"),
    [
        ((50, 60), {}, 57.404, "energy"),
        ((57.4, 64.4), ARITHMETIC, 60.9, "arithmetic"),
        ((50, 57.04), ARITHMETIC, 53.52, "arithmetic"),
        ((50, 57.1), ARITHMETIC, 54.864, "energy"),
    ],
)
def test_mean(levels, options, mean, kind):
    item = rated(case(point(*levels), options=options))
    assert (item["mean"], item["mean_kind"], item["n"]) == (approx(mean, abs=0.001), kind, 2)


def test_the_background_chooses_its_own_mean():
    item = rated(case(point(70, 72, background=(50, 60)), options=ARITHMETIC))
    assert (item["mean"], item["background"], item["difference"]) == approx((71, 57.404, 13.596), abs=0.001)


@pytest.mark.parametrize(
    ("level", "k1", "total"),
    [
        *((50, 0, True), (61.04, 0, True), (61.05, -3, False), (61.5, -3, False), (61.55, -2, False)),
        *((63.5, -2, False), (63.6, -1, False), (64.1, -1, False), (67.5, -1, False), (67.6, 0, False)),
    ],
)
def test_k1_over_a_background_of_58_1(level, k1, total):
    item = rated(case(point(level, background=(58.1,))))
    assert (item["k1"], item["total_noise"], item["corrected"]) == (k1, total, approx(level + k1))


@pytest.mark.parametrize(("background", "k1"), [(57.5, 0), (56.5, 0), (56, -2.2), (55.1, -2.2), (55, -1.7)])
def test_a_labs_own_k1_table(background, k1):
    assert rated(case(point(60, background=(background,)), options={"k1_table": [[4, -2.2], [5, -1.7]]}))["k1"] == k1


@pytest.mark.parametrize(
    ("room", "weighted", "band"),
    [
        (None, 0, 0),
        ({"furnished": True, "volume_m3": 125, "reverberation_s": {"500": 1}}, 0, 0),
        ({"furnished": False, "volume_m3": 125, "reverberation_s": {"500": 1, "63": 4}}, 3.0103, -3.0103),
        ({"furnished": False, "volume_m3": 125, "reverberation_s": {"500": 1}}, 3.0103, -2),
        ({"furnished": False, "reverberation_s": {"500": 1, "63": 4}}, -2, -2),
    ],
)
def test_k2(room, weighted, band):
    data = case(thrice({"LAeq": 50, "LAmax": 60, "63": 55}), room=room)
    assert [rated(data, q)["k2"] for q in ("LAeq", "LAmax", "63")] == approx([weighted, weighted, band], abs=1e-4)


@pytest.mark.parametrize(
    ("noise", "apply", "expected"),
    [
        ({"origin": "air"}, ["k3", "k4", "k5"], (3, 0, 10)),
        ({"origin": "rail"}, ["k3"], (-3, 0, 0)),
        ({"origin": "air"}, ["k4", "k5"], (0, 0, 10)),
        ({"origin": "air", "tonal": True, "kind": "impulsive"}, ["k3", "k4"], (0, 5, 0)),
        ({"origin": "rail", "tonal": True}, ["k3", "k4", "k5"], (0, 5, 10)),
        ({"origin": "air", "kind": "impulsive"}, ["k3"], (0, 0, 0)),
    ],
)
def test_table_2_corrects_all_but_maxima(noise, apply, expected):
    reading = dict.fromkeys(("LA", "LAeq", "63", "LAmax", "LAImax"), 50)
    data = case(thrice(reading), noise=noise, period="night", options={"apply": apply})
    for quantity in reading:
        item, wanted = rated(data, quantity), (0, 0, 0) if quantity.endswith("max") else expected
        assert ((item["k3"], item["k4"], item["k5"]), item["corrected"]) == (wanted, approx(50 + sum(wanted)))


@pytest.mark.parametrize(
    ("meter", "u_b", "grade"),
    [({"class": 1}, 0.7, 1), ({"class": 2}, 1.5, 2), ({"class": 2, "error_db": 1.2}, 0.69282, 2)],
)
def test_uncertainty_and_grade(meter, u_b, grade):
    data = case(point(49, 50, 51), meter=meter, options={**ARITHMETIC, "coverage_factor": 1.65})
    item, expanded = rated(data), 1.65 * (1 / 3 + u_b**2) ** 0.5
    assert (item["u_a"], item["u_b"], item["rating"]) == approx((0.57735, u_b, 50 + expanded), abs=1e-4)
    assert calculate(data)["grade"] == grade


@pytest.mark.parametrize(
    ("level", "background", "verdict", "margin"),
    [
        (53.64, (), "complies", 0),
        (53.65, (), "exceeds", -0.1),
        (53.6, (53,), "complies", 0),
        (53.7, (53,), "undetermined", -0.1),
    ],
)
def test_verdict_is_on_the_rounded_rating(level, background, verdict, margin):
    item = rated(case(point(level, level, level, background=background), limits={"LAeq": 55}))
    assert (item["verdict"], item["margin"]) == (verdict, margin)


@pytest.mark.parametrize(("largest", "verdict"), [(72.04, "complies"), (72.05, "undetermined")])
def test_one_loud_maximum_leaves_the_verdict_open_in_version_1(largest, verdict):
    loud = point(largest, *[60] * 9, quantity="LAmax")
    data = case(loud, limits={"LAmax": 70}, room={"furnished": False}, version=1)
    assert (rated(data, "LAmax")["verdict"], rated(data, "LAmax")["largest"]) == (verdict, largest)
    assert len(found(data, "largest-exceeds")) == (verdict == "undetermined")


def test_worst_verdict_and_governing_point():
    result = calculate(case(point(50), point(58), point(56, background=(55,)), point(), limits={"LAeq": 55}))
    assert [item["verdict"] for item in result["points"]] == ["complies", "exceeds", "undetermined", None]
    assert (result["verdict"], result["governing_point"], result["governing"]) == ("exceeds", 1, {"LAeq": 1})


def test_thirds_are_compared_as_octaves():
    spectrum = thrice(dict.fromkeys(THIRDS, 50), background=[dict.fromkeys(THIRDS, 44)])
    result = calculate(case(spectrum, bands="third", limits={"63": 55, "125": 56}))
    thirds, octaves = result["points"][0]["quantities"], result["points"][0]["octaves"]
    assert (thirds["63"]["limit"], thirds["63"]["verdict"]) == (None, None)
    assert (octaves["63"]["mean"], octaves["63"]["k1"], octaves["63"]["rating"]) == approx((54.771, -1, 55.171), 1e-4)
    assert (octaves["63"]["verdict"], octaves["125"]["verdict"], result["verdict"]) == (
        "exceeds",
        "complies",
        "exceeds",
    )


def test_equivalent_level_from_events():
    events = {"LEA": [80, 80], "duration_s": 2000}
    result = calculate(case({"readings": [events, {"LAeq": 50}, {"LEA": []}], "background": [events]}))["points"][0]
    assert result["derived_LAeq"] == [approx(50), None, None]
    assert [result["quantities"]["LAeq"][key] for key in ("n", "mean", "background")] == approx([2, 50, 50])


def test_background_alone_is_calculated_as_far_as_it_goes():
    item = rated(case(point(background=(40, 40)), limits={"LAeq": 55}))
    assert (item["n"], item["background"], item["rating"], item["verdict"]) == (0, approx(40), None, None)
    assert set(item) == set(rated(case(point(50))))


@pytest.mark.parametrize(
    ("data", "path"),
    [
        (case(point(160.1)), "points.0.readings.0.LAeq"),
        (case(point(50, background=(-20.1,))), "points.0.background.0.LAeq"),
        (case(point(float("nan"))), "points.0.readings.0.LAeq"),
        (case(point("50")), "points.0.readings.0.LAeq"),
        (case(point(50, quantity="Laeq")), "points.0.readings.0.Laeq"),
        (case(point(50, quantity="80")), "points.0.readings.0.80"),
        (case({"readings": [{"LEA": [80], "duration_s": 0}]}), "points.0.readings.0.duration_s"),
        (case(bands="third", limits={"80": 50}), "limits.80"),
        (case(meter={"class": True}), "meter.class"),
        (case(options={"k1_table": [[4, -2], [3, -3]]}), "options.k1_table"),
        (case(options={"k1_table": [[3, 3]]}), "options.k1_table"),
        (case(room={"reverberation_s": {"500": 0}}), "room.reverberation_s.500"),
        (case(room={}, place={"kind": "rest_area"}), "room"),
    ],
)
def test_malformed_cases_name_the_field(data, path):
    with pytest.raises(CaseError) as raised:
        calculate(data)
    assert [field for field, _message in raised.value.problems] == [path]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(-20, 140), min_size=1, max_size=8), st.integers(1, 20))
def test_rating_follows_a_shift_and_ignores_order(levels, shift):
    item, moved = rated(case(point(*levels))), rated(case(point(*(level + shift for level in reversed(levels)))))
    assert min(levels) - 1e-9 <= item["mean"] <= max(levels) + 1e-9
    assert moved["rating"] == approx(item["rating"] + shift, abs=1e-6)


READINGS = st.lists(
    st.dictionaries(st.sampled_from(["LA", "LAeq", "LAmax", "50", "63", "80"]), st.floats(-20, 160)), max_size=3
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(READINGS, READINGS, st.sampled_from(["steady", "impulsive"]))
def test_any_ragged_grid_gives_plain_json(readings, background, kind):
    grid = {"readings": readings, "background": background}
    result = calculate(case(grid, noise={"kind": kind}, bands="third", limits={"63": 50, "LAmax": 70}))
    assert json.loads(json.dumps(result, allow_nan=False)) == result
