"""What version 2 of GOST 23337-78 and of the plant survey no longer lets pass."""

import random

import pytest

from measurements.acoustics.bands import OCTAVES
from measurements.methods.registry import calculate
from tests.methods.plant_cases import changed, survey_case

RECORDS = "ISO/IEC 17025, 7.5"


def noise(*points, **keys):
    return {"method": "gost-23337-78", "accuracy_class": 1, "points": list(points), **keys}


def survey(changes):
    return changed(survey_case(), changes)


def visit(start, end):
    return {"started_at": f"2026-03-02T{start}", "ended_at": f"2026-03-02T{end}"}


def found(case):
    return {item["code"]: item for item in calculate(case)["findings"]}


def meter(**levels):
    return {"measurements": [{"minutes": 30, **levels}]}


def calibrated(level):
    return {"calibration": {"before_db": level, "after_db": level, "nominal_db": 94}}


def spectrum(level):
    return {"readings": [{"LA": level, **dict.fromkeys(OCTAVES[1:], 60)}]}


STEADY = {"readings": [{"LA": 50}] * 3, "minutes": 5}
LOW, LA1, FOG = meter(LAeq=60, LAmax=59.4), {"meter": {"maximum": "LA1"}}, {"weather": {"fog": True}}
METER = {"instruments": [{"role": "meter", "all_weather": True}]}
LONG = {"started_at": "2026-03-02T09:00", "ended_at": "2026-03-04T12:00"}
FIRST = {"points.0.start": "09:20", "points.0.end": "09:30"}
# The code and its severity; a case that passes; a case that is caught.
CHECKS = [
    ("maximum-below-equivalent error", noise(meter(LAeq=60, LAmax=59.5)), noise(LOW)),
    ("maximum-below-equivalent error", noise(LOW, **LA1), noise({"readings": [{"LA": 60, "LAImax": 50}]})),
    ("maximum-below-equivalent error", noise(), noise({"background": [{"LAeq": 50, "LAmax": 40}]})),
    ("maximum-la1 note", noise({"samples": [50] * 360}, **LA1), noise(LOW, **LA1)),
    ("calibration-level deviation", noise(**calibrated(93)), noise(**calibrated(90))),
    ("level-against-bands deviation", noise(spectrum(67)), noise(spectrum(35))),
    # 3 × (30 − 1) min, and 3 × (5 − 1) min.
    (
        "readings-exceed-visit deviation",
        *(noise(*[meter(LAeq=50)] * 3, **visit("10:00", t)) for t in ("11:27", "11:26")),
    ),
    ("readings-exceed-visit deviation", *(noise(*[STEADY] * 3, **visit("10:00", t)) for t in ("10:12", "10:11"))),
    ("outside-period deviation", *(noise(period=period, **visit("09:00", "10:00")) for period in ("day", "night"))),
    ("outside-period deviation", *(noise(period="night", **visit("06:00", end)) for end in ("07:00", "23:30"))),
    ("outside-visit deviation", *(noise(meter(began=t), **visit("09:00", "10:00")) for t in ("09:00", "08:59"))),
    ("room-size deviation", *(noise(room={"size_m": [5, 4, 3], "volume_m3": volume}) for volume in (58, 160))),
    ("fog note", noise(room={}, **FOG), noise(**FOG)),
    ("all-weather-microphone note", *(noise(**METER, weather={"precipitation": wet}) for wet in (False, True))),
    (
        "filter-class-unknown note",
        noise(spectrum(67), **METER, meter={"filter_class": 2}),
        noise(spectrum(67), **METER),
    ),
    ("cmea-table note", *(noise(STEADY, limits={"LA": limit}, accuracy_class=2) for limit in (55, 54.9))),
    ("cmea-table note", *(noise(STEADY, limits={"LA": 48}, accuracy_class=grade) for grade in (1, 2))),
    ("maximum-below-equivalent error", *(survey({"points.0.LAmax": level}) for level in (59.5, 59.4))),
    ("calibration-level deviation", survey(calibrated(95)), survey(calibrated(95.1))),
    # 8 × (10 − 1) min.
    (
        "readings-exceed-visit deviation",
        *(survey(visit("10:00", t) | {"duration_min": 10}) for t in ("11:12", "11:11")),
    ),
    ("outside-period deviation", *(survey(visit("09:00", "12:00") | {"period": name}) for name in ("day", "night"))),
    ("outside-period deviation", *(survey(FIRST | {"period": name}) for name in ("day", "night"))),
    ("outside-visit deviation", *(survey(FIRST | visit("09:00", end)) for end in ("09:30", "09:29"))),
    ("days-not-stated note", survey(visit("09:00", "12:00")), survey(LONG)),
    ("days-not-stated note", noise(**visit("09:00", "12:00")), noise(**LONG)),
    ("fog note", survey({}), survey(FOG)),
    # The outline holds 2500 m².
    ("plant-area deviation", survey({"area_m2": 2800}), survey({"area_m2": 25000})),
    ("plant-area deviation", *(survey({"plant": [], "size_m": 100, "area_m2": area}) for area in (5000, 26400))),
    ("plan-distance deviation", survey({}), survey({"size_m": 290})),
    (
        "plan-distance deviation",
        *(
            survey({"points.1.x": 0, "points.1.y": -90, "points.0.x": 0, "points.0.y": -10, "points.1.spacing_m": m})
            for m in (80, 45)
        ),
    ),
    (
        "plan-distance deviation",
        *(survey({"points.0.x": 20, "points.0.y": -10, "points.0.distance_m": m}) for m in (11, 30)),
    ),
]


@pytest.mark.parametrize(("check", "passing", "caught"), CHECKS, ids=[row[0] for row in CHECKS])
def test_both_sides_of_each_check_and_none_in_version_1(check, passing, caught):
    code, severity = check.split()
    assert code not in found(passing)
    assert found(caught)[code]["severity"] == severity
    assert code not in found(caught | {"version": 1})


def test_a_maximum_without_a_background_is_masked_with_its_equivalent_level():
    point = meter(LAeq=58, LAmax=72) | {"background": [{"LAeq": 57}]}
    case = noise(point, limits={"LAeq": 55, "LAmax": 70})
    assert (calculate(case)["verdict"], calculate(case | {"version": 1})["verdict"]) == ("undetermined", "exceeds")
    point["background"] = [{"LAeq": 57, "LAmax": 60}]
    assert calculate(case)["verdict"] == "exceeds"


@pytest.mark.parametrize(
    ("point", "limit", "verdict", "exactly"),
    [
        # Table 2 counts every level from 53 to 57 as 55.
        ({"samples": [57] * 360}, 55, "complies", "exceeds"),
        ({"samples": [53] * 360}, 54, "exceeds", "complies"),
        ({"samples": [57] * 360}, 60, "complies", "complies"),
        # Example 2: 42.5 by hand, and 42.75 exactly.
        ({"steps": [{"LA": 44, "minutes": 20}, {"LA": 38, "minutes": 10}]}, 42.5, "complies", "exceeds"),
        # 55 − 1 is within 56, but 57 lies 11 dB over the background and takes no K1.
        ({"samples": [57] * 360, "background": [{"LAeq": 46}]}, 56, "complies", "exceeds"),
    ],
)
def test_a_verdict_that_the_exact_level_would_reverse_is_flagged(point, limit, verdict, exactly):
    case = noise(point, limits={"LAeq": limit})
    row = calculate(case)["points"][0]["quantities"]["LAeq"]
    assert (row["verdict"], row["exact_verdict"]) == (verdict, exactly)
    assert ("exact-reverses-verdict" in found(case)) == (verdict != exactly)


def test_an_honest_visit_of_either_method_draws_no_finding_on_its_records():
    rng = random.Random(78)
    for _ in range(60):
        count, minutes = rng.randint(3, 8), rng.randint(30, 55)
        times = visit("08:00", "{:02}:{:02}".format(*divmod(480 + count * minutes, 60)))
        levels = [rng.uniform(30, 80) for _ in range(count)]
        rows = [{"LAeq": round(level, 1), "LAmax": round(level + rng.uniform(0, 15))} for level in levels]
        common = {"period": "day", **times, **calibrated(94 + rng.uniform(-0.5, 0.5))}
        points = [meter(**row, minutes=minutes) for row in rows]
        for case in (noise(*points, **common), survey(common | {"points": rows, "duration_min": minutes})):
            own = [code for code, item in found(case).items() if item["clause"] == RECORDS]
            assert not own and not {"outside-period", "calibration-level"} & set(found(case)), case


def test_steady_noise_from_inside_has_a_maximum_too():
    """1.4. Three readings in 3 min are no measurement of non-steady noise, and take 3 min, not 9."""
    inside = {"noise": {"kind": "steady", "source": "inside"}, "limits": {"LAmax": 45}, **visit("10:00", "10:03")}
    point = {"readings": [{"LA": 40, "LAmax": level} for level in (42, 46, 43)], "minutes": 3}
    assert found(noise(STEADY, **inside))["steady-maximum-missing"]["severity"] == "note"
    assert "steady-maximum-missing" not in found(noise(STEADY, **inside, version=1)) | found(noise(STEADY))
    assert set(found(noise(point, **inside))) == {"edition-superseded", "too-few-points"}
    row = calculate(noise(point, **inside))["points"][0]["quantities"]["LAmax"]
    assert (row["corrected"], row["verdict"]) == (46, "exceeds")


def test_a_plants_largest_dimension_is_its_longer_side_or_its_diagonal():
    def plant(length, width, **keys):
        outline = [[0, 0], [length, 0], [length, width], [0, width]]
        return found({"method": "plant-survey", "layout": "contour", "zone": "residential", "plant": outline, **keys})

    # The diagonal of a 200 m square is 282.8 m.
    assert ["plan-distance" in plant(200, 200, size_m=size) for size in (179, 200, 283, 312)] == [1, 0, 0, 1]
    # That of 280 × 120 m is 304.6 m.
    for layout in ("contour", "line"):
        assert {"layout", "layout-either"} & set(plant(280, 120, layout=layout)) == {"layout-either"}
    assert "layout" in plant(280, 120, version=1) and "layout" in plant(301, 120)
    assert not {"layout", "layout-either"} & set(plant(240, 110))


def test_points_of_a_survey_measured_for_unequal_times_are_noted():
    def noted(*minutes, **keys):
        points = [{"LAeq": 57, "LAmax": 64, "duration_min": length} for length in minutes]
        return "unequal-durations" in found({"method": "plant-survey", "layout": "line", "points": points, **keys})

    assert (noted(10, 11), noted(10, 40), noted(10, 40, version=1)) == (False, True, False)
