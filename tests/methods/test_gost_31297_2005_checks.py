import pytest

from measurements.methods.registry import calculate
from tests.methods.plant_cases import LAPSED, changed, found, power_case, square

POINTS = power_case()["points"]
NOTCHED = [[0, 0], [100, 0], [100, 100], [70, 100], [70, 60], [30, 60], [30, 100], [0, 100]]
BLOCKED = {"points.0.inaccessible": True, "points.1.inaccessible": True}
TALL = {"x": 1, "y": 1, "LW": {"63": 90}}


def strip(length, width=10):
    return {"plant": [[0, 0], [length, 0], [length / 2, width / 10]]}


def wide(gap):
    return {"plant": square(0, 200), "points": [{"x": 50, "y": -gap}]}


def flag(key):
    return {key: True}, {key: False}


def pair(key, good, bad):
    return {key: good}, {key: bad}


CHECKS = [
    ("plant-missing", "9.1.1", "error", {}, {"plant": []}),
    ("plant-invalid", "9.1.1", "error", {"plant": [*square(0, 100), [0, 0]]}, {"plant": [[0, 0], [1, 1], [2, 2]]}),
    ("plant-size", "1", "deviation", strip(16), strip(15.9)),
    ("plant-size", "1", "deviation", strip(320), strip(320.1)),
    ("contour-missing", "9.1.1", "error", {}, {"contour": []}),
    ("contour-invalid", "9.1.1", "error", {}, {"contour": [[0, 0], [9, 9], [9, 0], [0, 9]]}),
    ("contour-not-enclosing", "9.1.1", "error", *pair("contour", square(0, 120), square(0.1, 120))),
    ("points-missing", "9.1.2", "error", {}, {"points": []}),
    ("point-not-placed", "9.1.2", "error", {}, {"points.0.x": None, "points.0.y": None}),
    ("mean-distance-small", "9.1.1", "deviation", power_case(5.01), power_case(5)),
    ("mean-distance-small", "9.1.1", "deviation", wide(10.01), wide(10)),
    ("mean-distance-small", "9.1.1", "error", {}, power_case(0)),
    ("mean-distance-large", "9.1.1", "deviation", power_case(35), power_case(35.01)),
    (
        "mean-distance-large",
        "9.1.1",
        "deviation",
        *({"plant": square(0, 40), "points": [{"x": 9, "y": y}]} for y in (-20, -20.01)),
    ),
    ("view-angle", "9.1.1", "note", *({"plant": NOTCHED, "points.12.y": y} for y in (100, 99.9))),
    ("off-contour", "9.1.1", "note", *pair("points.2.y", -21, -21.01)),
    ("spacing", "9.1.1", "note", {}, {"points.4.x": 99.9}),
    ("spacing", "9.1.1", "deviation", {"points": POINTS[::2] + POINTS[1::2]}, {"points": POINTS[5:]}),
    (
        "failing-over-allowance",
        "9.1.2",
        "deviation",
        *({f"points.{i}.y": -22 for i in some} for some in ((1, 2), (1, 2, 3))),
    ),
    ("failing-over-allowance", "9.1.2", "deviation", *pair("points", POINTS[1:], POINTS[5:])),
    ("inaccessible", "9.1.2", "note", {}, BLOCKED),
    (
        "inaccessible-reason",
        "12",
        "deviation",
        BLOCKED | {"points.0.reason": "Pond", "points.1.reason": "Wall"},
        BLOCKED,
    ),
    ("inaccessible-over-allowance", "9.1.2", "deviation", BLOCKED, BLOCKED | {"points.2.inaccessible": True}),
    ("source-heights-missing", "9.2", "error", {}, {"source_heights_m": []}),
    ("source-heights-missing", "9.2", "deviation", {}, {"source_heights_m": [], "microphone.height_m": 6}),
    ("low-sources", "9.2", "deviation", *pair("low_sources", 10, 9)),
    ("microphone-below-minimum", "9.3", "deviation", *pair("microphone.height_m", 5, 4.9)),
    ("microphone-low", "9.3", "deviation", *pair("microphone.height_m", 8.5, 8.4)),
    ("microphone-high", "9.3", "note", *pair("microphone.height_m", 8.5, 8.6)),
    ("microphone-direction", "9.4", "deviation", *flag("microphone.aimed")),
    ("wind", "6", "deviation", *pair("weather.wind_m_s", 5, 5.1)),
    ("wind-unsteady", "6", "deviation", *flag("conditions.wind_steady")),
    ("precipitation", "6", "deviation", *pair("weather.precipitation", False, True)),
    ("humidity-change", "6", "deviation", *pair("conditions.humidity_change_pct", 10, 10.1)),
    ("reflector", "6", "deviation", *pair("conditions.reflector_distance_m", 2.7, 2.6)),
    (
        "reflector",
        "6",
        "deviation",
        *({"points.0.levels": {"31.5": 70}, "conditions.reflector_distance_m": d} for d in (5.4, 5.3)),
    ),
    ("verification-lapsed", "7", "error", LAPSED | {"started_at": "2026-03-01T10:00"}, LAPSED),
    ("calibration-missing", "7", "error", *pair("calibration", {"after_db": 94}, {})),
    ("meter-class", "7", "deviation", *pair("meter.class", 1, 2)),
    ("meter-class", "7", "deviation", *({"instruments": [{"role": "meter", "class": n}]} for n in (1, 2))),
    ("calibrator-class", "7", "deviation", *({"instruments": [{"role": "calibrator", "class": n}]} for n in (1, 2))),
    ("filter-class", "7", "deviation", *pair("meter.filter_class", 1, 2)),
    ("mode-not-repeatable", "8", "deviation", *flag("conditions.mode_repeatable")),
    (
        "meter-not-integrating",
        "9.5.2",
        "deviation",
        *(c | {"meter.integrating": False} for c in flag("conditions.steady_noise")),
    ),
    ("not-settled", "9.5.3", "deviation", *flag("conditions.settled")),
    ("no-readings", "9.5.1", "error", {}, {"points": [{"x": 0, "y": -20}]}),
    ("bands-missing", "9.5.1", "deviation", {}, {"points": [{"levels": {"63": 70}}]}),
    ("levels-missing", "9.5.1", "deviation", BLOCKED | {"points.0.levels": {}}, {"points.0.levels": {}}),
    ("duration", "9.5.1", "deviation", *pair("duration_s", 60, 59)),
    ("duration", "9.5.1", "deviation", {}, {"duration_s": 60, "points.3.duration_s": 59}),
    ("background-high", "9.5.4", "error", *pair("points.0.background.63", 64.05, 64.06)),
    ("background-missing", "9.5.4", "deviation", {}, {"points.0.background": {}}),
    ("background-between-rows", "9.5.4", "note", *pair("points.0.background.63", 62, 61.9)),
    # One point at 70 + x among 19 at 70 is x − 10 lg((19 + 10^(x/10)) / 20) above the mean: 5.02 and 5.10 dB.
    ("levels-capped", "10.2", "deviation", *pair("points.0.levels.63", 75.55, 75.65)),
    ("air-calculated", "10.7", "note", {}, {"air": {"temperature_c": 5, "humidity_pct": 40}}),
    ("uncertainty-below-table", "4", "deviation", power_case(5), power_case(4.99)),
    ("uncertainty-lower-row", "4", "note", {}, power_case(21)),
    ("tall-sources", "11", "note", {}, {"tall_sources": [TALL]}),
    ("tall-source-incomplete", "12", "deviation", *pair("tall_sources", [TALL], [TALL | {"LW": {}}])),
]


@pytest.mark.parametrize(("code", "clause", "severity", "good", "bad"), CHECKS, ids=[row[0] for row in CHECKS])
def test_both_sides_of_each_check(code, clause, severity, good, bad):
    assert code not in found(changed(power_case(), good))
    item = found(changed(power_case(), bad))[code]
    assert (item["clause"], item["severity"]) == (clause, severity)


def test_a_sound_case_has_only_its_notes():
    assert {code: item["severity"] for code, item in found(power_case()).items()} == {
        "air-table": "note",
        "a-weighting-added": "note",
    }


def test_messages_name_the_point_and_the_band():
    case = changed(power_case(), {"points.3.name": "Gate", "points.3.background.125": 66, "points.4.background": {}})
    assert "Gate (125 Hz)" in found(case)["background-high"]["message"]
    message = found(case | {"background_error_db": 0.4})["background-missing"]["message"]
    assert "points: 5." in message
    assert "0.4 dB" in message


def test_a_crossing_is_located():
    case = power_case() | {"plant": [[0, 0], [100, 60], [100, 0], [0, 60]]}
    assert "crosses or touches itself at (50.0; 30.0)" in found(case)["plant-invalid"]["message"]


def test_a_point_inside_the_plant_sees_it_all_round():
    assert calculate(changed(power_case(), {"points.2.y": 50}))["points"][2]["view_angle_deg"] == pytest.approx(360)
