"""Each check of GOST R 53695-2009, on both sides of its threshold."""

import pytest

from measurements.methods.registry import calculate

POINT = {"LAeq": 64.1, "LAmax": 80, "background": 50, "background_LAmax": 60}
RUN = {"points": [POINT] * 3}
SIDE = {"runs": [RUN] * 3}


def side(**keys):
    return {"sides": [{**SIDE, **keys}]}


def first_point(**keys):
    return side(runs=[{"points": [{**POINT, **keys}, POINT, POINT]}, RUN, RUN])


def background(level):
    return side(runs=[{"points": [{**POINT, "background": level}] * 3}] * 3)


def weather(key, *values, **keys):
    return [{"weather": {key: value, **keys}} for value in values]


def kit(role, accuracy_class=1, until="2026-06-01"):
    certificate = {"valid_from": "2025-06-02", "valid_until": until}
    instrument = {"role": role, "class": accuracy_class, "verifications": [certificate]}
    return {"started_at": "2026-06-01T10:00", "instruments": [instrument]}


def reference(*positions, power=100, **keys):
    points = [{"y_m": y, "LAeq": 70, "background": 50} for y in positions]
    return side(reference={"LWA": power, "points": points}, **keys)


# The code, clause and severity; a case that passes; a case that is caught.
CHECKS = [
    ("precipitation 5.1 deviation", *weather("precipitation", False, True)),
    ("wind 5.1 deviation", *weather("wind_m_s", 5, 5.1)),
    ("temperature 5.1 deviation", *weather("temperature_c", -5, -5.1)),
    ("temperature 5.1 deviation", *weather("temperature_c", 30, 30.1)),
    ("humidity 5.1 deviation", *weather("humidity_pct", 80, 80.1)),
    ("windscreen 7.3.5 deviation", *weather("wind_m_s", 1, 1.1, windscreen=False)),
    ("meter-missing 6.1 error", kit("meter"), kit("calibrator")),
    ("calibrator-missing 6.2 error", kit("calibrator"), kit("meter")),
    ("meter-class 6.1 deviation", kit("meter"), kit("meter", 2)),
    ("calibrator-class 6.2 deviation", kit("calibrator"), kit("calibrator", 2)),
    ("verification-lapsed 6.1 error", kit("meter"), kit("meter", until="2026-05-31")),
    ("verification-lapsed 6.2 error", kit("calibrator"), kit("calibrator", until="2026-05-31")),
    ("calibration-missing 6.2 error", *({"calibration": {"before_db": 94, "after_db": v}} for v in (94, None))),
    ("meter-not-integrating 6.1 deviation", *({"meter": {"integrating": v}} for v in (True, False))),
    ("time-weighting 7.3.3 deviation", *({"meter": {"time_weighting": v}} for v in ("slow", "fast"))),
    ("four-sides 4.3 deviation", {}, {"sides": [SIDE] * 3 + [{}]}),
    ("four-sides 4.3 deviation", {}, {"sides": [SIDE] * 5}),
    ("duration 7.2.1 deviation", *({"noise": {"kind": "steady"}, "minutes": v} for v in (1, 0.9))),
    ("duration 7.2.1 deviation", *(side(runs=[{**RUN, "minutes": v}]) for v in (1, 0.9))),
    ("duration 7.2.2 deviation", *({"noise": {"kind": "fluctuating"}, "minutes": v} for v in (30, 29.9))),
    ("not-settled 7.2.2 deviation", *({"noise": {"settled": v}} for v in (True, False))),
    ("screened 5.4 deviation", side(screened=False), side(screened=True)),
    ("distance 7.1.1 deviation", side(distance_m=15.04), side(distance_m=15.05)),
    ("distance 7.1.1 deviation", side(distance_m=14.95), side(distance_m=14.94)),
    ("height 7.1.1 deviation", side(height_m=1.1), side(height_m=1.09)),
    ("height 7.1.1 deviation", side(height_m=1.3), side(height_m=1.31)),
    ("too-few-points 7.1.2 deviation", {}, side(runs=[{"points": [POINT] * 2}])),
    ("uneven-points 7.1.3 deviation", side(evenly_spaced=True), side(evenly_spaced=False)),
    ("intermediate-point 7.1.3 deviation", first_point(LAeq=59.1), first_point(LAeq=59)),
    ("level-missing 7.3.2 deviation", side(runs=[{"points": [POINT, {}]}]), first_point(LAmax=None)),
    ("background-missing 7.3.2 deviation", {}, first_point(background=None)),
    ("background-maximum-missing 7.3.2 note", {}, first_point(background_LAmax=None)),
    ("background-at-point 5.2 deviation", first_point(background=61.1), first_point(background=61.2)),
    ("upper-bound 8.1.2 deviation", background(61.1), background(61.2)),
    ("too-few-runs 8.3.1 error", {}, side(runs=[RUN, RUN, {}])),
    ("no-grade 8.4 deviation", side(k2_db=7), side(k2_db=7.1)),
    ("ruling-grade 8.4 note", side(k2_db=2), side(k2_db=2.1)),
    ("ruling-uncertainty Б.1 note", {}, first_point(LAeq=65)),
    ("reference-incomplete А.7 deviation", reference(0), reference(0, power=None)),
    ("reference-points А.3 deviation", reference(-20, 0, 20), reference(-20, 0)),
    ("reference-position-missing А.4 deviation", reference(-20, 0), reference(-20, None)),
    ("k2-replaced А.7 note", reference(0), reference(0, k2_db=1)),
    ("ruling-reference-distance А.4 note", side(k2_db=1), reference(0)),
]


def findings(keys):
    return calculate({"method": "gost-r-53695-2009", "terrain": "flat", "sides": [SIDE] * 4, **keys})["findings"]


@pytest.mark.parametrize(("check", "passing", "caught"), CHECKS, ids=[row[0] for row in CHECKS])
def test_check(check, passing, caught):
    assert check.split()[0] not in [item["code"] for item in findings(passing)]
    assert check in [f"{item['code']} {item['clause']} {item['severity']}" for item in findings(caught)]


def test_sound_work_has_no_findings():
    assert findings({"sides": [{**SIDE, "k2_db": 0}] * 4}) == []


def test_a_finding_names_its_side_run_and_point():
    found = next(item for item in findings(first_point(background=63)) if item["code"] == "background-at-point")
    assert found["message"].startswith("Side 1, run 1: ")
    assert found["message"].endswith("points: 1.")
    assert found["where"] == "sides.0.runs.0"
