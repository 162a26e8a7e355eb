"""Each check on both sides of its threshold."""

import pytest

from measurements.acoustics.bands import OCTAVES, THIRDS
from measurements.methods.plausibility import RECORDS
from measurements.methods.registry import calculate
from tests.methods.gost_23337_2014_cases import case, found, point, thrice

STEADY, IMPULSIVE, TONAL = {"kind": "steady"}, {"kind": "impulsive"}, {"tonal": True}
MEASURED, LARGE = {"source": "instruments"}, {"area_m2": 20.1}


def instrument(role, until="2026-03-02", **facts):
    return {"role": role, "name": role, "verifications": [{"valid_from": "2025-03-03", "valid_until": until}], **facts}


def visit(*instruments, **changes):
    return case(started_at="2026-03-02T10:00", instruments=list(instruments), **changes)


def timed(start, end, period="day", **changes):
    return case(started_at=f"2026-03-{start}", ended_at=f"2026-03-{end}", period=period, **changes)


def placed(kind, count=1, storeys=None, **facts):
    return case(*[point(50, **facts)] * count, place={"kind": kind, "storeys": storeys})


def aloft(*storeys, **facts):
    return case(*[point(50, storey=s, **facts) for s in storeys], place={"kind": "near_building", "storeys": 9})


def boundary(*levels):
    return case(*map(point, levels), place={"kind": "zone_boundary"})


def vents(source, forced, is_open):
    return case(noise={"source": source}, room={"forced_ventilation": forced, "vents_open": is_open})


def lasting(kind, noise=(), **facts):
    return case(thrice({"LAeq": 50, **facts}), noise={"kind": kind, **dict(noise)})


def peak(level, above=50, **changes):
    return case(thrice({"50": 50, "63": level, "80": above}), bands="third", **changes)


def steady(*bands, **changes):
    return case(thrice(dict.fromkeys(("LA", *bands), 50)), noise=STEADY, **changes)


def banded(bands="octave", **meter):
    return case(thrice({"63": 50}), bands=bands, meter={"class": 1, **meter})


def gauged(*instruments, source="instruments", **changes):
    weather = {"source": source, "temperature_c": 8, "humidity_pct": 60, "pressure_kpa": 100, "wind_m_s": 2}
    return visit(*(instrument("weather", **facts) for facts in instruments), weather=weather, **changes)


def maxima(*levels, **changes):
    return case(point(*levels, quantity="LAmax"), limits={"LAmax": 70}, **changes)


# Just what 5.7 demands; 2 mmHg is 0.267 kPa.
FIT = {"wind_min_m_s": 1, "wind_max_m_s": 10, "wind_error_m_s": 0.5}
FIT |= {"temperature_error_c": 1, "humidity_error_pct": 2, "pressure_error_kpa": 0.27}
UNFIT = dict(zip(FIT, (1.1, 9.9, 0.6, 1.1, 2.1, 0.28), strict=True))
METER, CALIBRATOR = instrument("meter"), instrument("calibrator")
LAPSED = "2026-03-01"
COLD = instrument("meter", temperature_min_c=-10, all_weather=True)
CLASS_2 = instrument("calibrator", **{"class": 2})
ROOM_DATA = {"furnished": False, "volume_m3": 40}

# code, clause, severity, a case that passes, a case that is found
CHECKS = [
    ("meter-missing", "5.1", "error", visit(METER), visit(CALIBRATOR)),
    ("calibrator-missing", "5.4", "error", visit(CALIBRATOR), visit(METER)),
    ("meter-class", "8.8", "error", visit(METER | {"class": 1}), visit(METER | {"class": 2})),
    ("calibrator-class", "5.4", "deviation", visit(CLASS_2, meter={"class": 2}), visit(CLASS_2)),
    ("calibrator-class", "5.4", "deviation", visit(CALIBRATOR | {"class": 1}), visit(CLASS_2)),
    ("verification-lapsed", "5.6", "error", visit(METER), visit(instrument("meter", LAPSED))),
    ("verification-lapsed", "5.6", "error", visit(CALIBRATOR), visit(instrument("calibrator", LAPSED))),
    ("verification-lapsed", "5.7", "error", visit(instrument("weather", LAPSED), weather={"source": "service"}),
     visit(instrument("weather", LAPSED), weather=MEASURED)),
    ("weather-source", "5.7", "deviation", visit(instrument("weather"), weather=MEASURED), visit(weather=MEASURED)),
    *[("weather-instrument", "5.7", "deviation", gauged(FIT), gauged(FIT | {key: bad})) for key, bad in UNFIT.items()],
    *[
        ("weather-instrument", "5.7", "deviation", passing, gauged({"humidity_error_pct": 3}))
        for passing in (gauged(UNFIT, FIT), gauged(UNFIT, source="service"), gauged(UNFIT, room={}), gauged({}),
                        gauged(UNFIT, version=1))
    ],
    ("weather-instrument-not-stated", "5.7", "note", gauged(FIT), gauged(FIT | {"wind_error_m_s": None})),
    ("filters-missing", "5.3", "deviation", case(meter={"class": 1, "filters": "none"}), banded(filters="none")),
    ("filters-missing", "5.3", "deviation", banded(filters="octave"), banded("third", filters="octave")),
    ("filters-not-stated", "5.3", "note", banded(filter_class=2), banded()),
    ("calibration-level", "5.4", "deviation", case(calibration={"before_db": 93, "after_db": 93, "nominal_db": 94}),
     case(calibration={"before_db": 90, "after_db": 90, "nominal_db": 94})),
    ("maximum-below-equivalent", RECORDS, "error", case({"readings": [{"LAeq": 50, "LAmax": 49.5}]}),
     case({"readings": [{"LAeq": 50, "LAmax": 49.4}]})),
    ("maximum-below-equivalent", RECORDS, "error",
     case({"readings": [{"LAeq": 50, "LAmax": 45}]}, meter={"class": 1, "maximum": "LA1"}),
     case({"background": [{"LAeq": 50, "LAmax": 45}]})),
    ("level-against-bands", RECORDS, "deviation", case({"readings": [{"LA": 67, **dict.fromkeys(OCTAVES, 60)}]}),
     case({"readings": [{"LA": 35, **dict.fromkeys(OCTAVES, 60)}]})),
    ("readings-exceed-visit", RECORDS, "deviation",
     lasting("fluctuating", duration_s=1800) | {"started_at": "2026-03-02T10:00", "ended_at": "2026-03-02T11:30"},
     lasting("fluctuating", duration_s=1800) | {"started_at": "2026-03-02T10:00", "ended_at": "2026-03-02T10:10"}),
    ("unequal-durations", "8.1", "note", lasting("fluctuating", duration_s=300),
     case({"readings": [{"LAeq": 50, "duration_s": 300}, {"LAeq": 50, "duration_s": 1800}]})),
    ("room-size", RECORDS, "deviation", case(room={"size_m": [4, 3, 2.5], "area_m2": 12}),
     case(room={"size_m": [6, 5, 2.5], "area_m2": 12})),
    ("plan-distance", RECORDS, "deviation", placed("zone_boundary", spacing_m=40, plan_spacing_m=41),
     placed("zone_boundary", spacing_m=40, plan_spacing_m=120)),
    ("days-not-stated", "5.4", "note", timed("02T23:00", "03T07:00", "night"), timed("02T10:00", "04T10:00")),
    ("day-stands-for-night", "7.14", "note", timed("02T01:00", "02T02:00", "night", day_stands_for_night=True),
     timed("02T10:00", "02T11:00", "night", day_stands_for_night=True)),
    ("subject-total", "7.5", "note", case(), case(noise={"subject": "total"})),
    ("events-no-k1", "7.20", "note", lasting("fluctuating", LEA=[80], duration_s=600),
     case(thrice({"LEA": [80], "duration_s": 600}))),
    ("masked-with-level", "7.10", "note", case(thrice({"LAeq": 50, "LAmax": 60}, background=[{"LAeq": 47}])),
     case(thrice({"LAeq": 50, "LAmax": 60}, background=[{"LAeq": 47.1}]))),
    ("largest-exceeds", "7.4", "note", maxima(70, *[60] * 9), maxima(70.1, *[60] * 9)),
    ("maximum-undetermined", "7.4", "note", maxima(68.6, *[60] * 9), maxima(68.7, *[60] * 9)),
    ("option-maximum-rule", "7.4", "note", maxima(60), maxima(60, options={"maximum_rule": "largest"})),
    ("k5-left-to-limit", "8.4", "note", case(period="night", options={"apply": [], "held_by_limit": []}),
     case(period="night", options={"apply": [], "held_by_limit": ["k5"]})),
    ("calibration-missing", "5.4", "error", case(calibration={"before_db": 94, "after_db": 94}),
     case(calibration={"before_db": 94})),
    ("calibration-drift", "5.5", "error", case(calibration={"before_db": 94, "after_db": 95}),
     case(calibration={"before_db": 94, "after_db": 92.9})),
    ("precipitation", "6.10", "deviation", case(weather={"precipitation": False}),
     case(weather={"precipitation": True})),
    ("fog", "6.10", "deviation", case(weather={"fog": False}), case(weather={"fog": True})),
    ("fog", "6.10", "deviation", case(weather={"fog": True}, room={}), case(weather={"fog": True})),
    ("wind", "6.10", "deviation", case(weather={"wind_m_s": 5}), case(weather={"wind_m_s": 5.1})),
    ("wind", "6.10", "deviation", visit(COLD, weather={"wind_m_s": 9}), visit(METER, weather={"wind_m_s": 9})),
    ("windscreen", "6.10", "deviation", case(weather={"wind_m_s": 0.9, "windscreen": False}),
     case(weather={"wind_m_s": 1, "windscreen": False})),
    ("operating-range", "6.10", "deviation", visit(COLD, weather={"temperature_c": -10}),
     visit(COLD, weather={"temperature_c": -10.1})),
    ("windows-open", "6.5", "deviation", case(room={"windows_closed": True}), case(room={"windows_closed": False})),
    ("vents-closed", "6.5", "deviation", vents("outside", False, True), vents("outside", False, False)),
    ("vents-closed", "6.5", "deviation", vents("outside", True, False), vents("outside", False, False)),
    ("vents-open", "6.5", "deviation", vents("inside", False, False), vents("inside", False, True)),
    ("vents-open", "6.5", "deviation", vents("outside", False, True), vents("outside", True, True)),
    ("source-mode", "7.13", "deviation", case(noise={"mode": "maximum"}), case(noise={"mode": "reduced"})),
    ("source-mode-documented", "7.13", "note", case(), case(noise={"mode": "reduced_documented"})),
    ("outside-period", "7.14", "deviation", timed("02T07:00", "02T23:00"), timed("02T06:59", "02T08:00")),
    ("outside-period", "7.14", "deviation", timed("02T22:00", "02T23:00"), timed("02T22:00", "02T23:01")),
    ("outside-period", "7.14", "deviation", timed("02T10:00", "02T11:00"), timed("02T10:00", "03T11:00")),
    ("outside-period", "7.14", "deviation", timed("02T23:00", "03T07:00", "night"),
     timed("02T22:59", "03T01:00", "night")),
    ("outside-period", "7.14", "deviation", timed("02T01:00", "02T07:00", "night"),
     timed("02T01:00", "02T07:01", "night")),
    ("outside-period", "7.14", "deviation", timed("02T04:00Z", "02T05:00Z", time_zone="Europe/Moscow"),
     timed("02T19:30Z", "02T20:30Z", time_zone="Europe/Moscow")),
    ("outside-period", "7.14", "deviation", timed("02T10:00", "02T11:00", "night", day_stands_for_night=True),
     timed("02T10:00", "02T11:00", "night")),
    ("day-stands-for-night", "7.14", "note", case(period="night"), case(period="night", day_stands_for_night=True)),
    ("too-few-points", "6.1", "deviation", placed("rest_area", 3), placed("rest_area", 2)),
    ("too-few-points", "6.1", "deviation", aloft(1, 1, 1), aloft(1, 1, 9)),
    ("too-few-points", "6.1", "deviation", placed("zone_boundary", 4), placed("zone_boundary", 3)),
    ("too-few-points", "6.4", "deviation", case(room={"area_m2": 20}), case(room=LARGE)),
    ("too-few-points", "6.4", "deviation", case(*[point(50)] * 3, room=LARGE), case(*[point(50)] * 2, room=LARGE)),
    *[
        ("point-height", clause, "deviation", placed(kind, 1, storeys, height_m=good),
         placed(kind, 1, storeys, height_m=bad))
        for clause, kind, storeys, good, bad in [
            ("6.1", "rest_area", None, 1.1, 1.09), ("6.1", "zone_boundary", None, 1.6, 1.61),
            ("6.2", "noise_map", 1, 1.4, 1.39), ("6.2", "noise_map", 1, 1.6, 1.61),
            ("6.2", "noise_map", 2, 3.5, 3.49), ("6.2", "noise_map", 9, 4.5, 4.51),
        ]
    ],
    ("point-height", "6.1", "deviation", aloft(9, height_m=25), aloft(1, height_m=25)),
    *[
        (code, "6.4", "deviation", case(point(50, **{key: good}), room=LARGE),
         case(point(50, **{key: bad}), room=LARGE))
        for code, key, good, bad in [
            ("point-height", "height_m", 1.6, 1.7), ("wall-distance", "wall_distance_m", 1, 0.99),
            ("window-distance", "window_distance_m", 1.5, 1.49),
        ]
    ],
    ("wall-distance", "6.1", "deviation", placed("rest_area", wall_distance_m=2),
     placed("rest_area", wall_distance_m=1.9)),
    ("facade-distance", "6.1", "deviation", aloft(1, wall_distance_m=2.04), aloft(1, wall_distance_m=2.1)),
    ("facade-distance", "6.1", "deviation", aloft(1, wall_distance_m=1.95), aloft(1, wall_distance_m=1.9)),
    ("top-storey", "6.1", "deviation", aloft(1, 9), aloft(1, 8)),
    ("top-storey", "6.1", "deviation", placed("near_building", storeys=1), placed("near_building", storeys=2)),
    ("point-spacing", "6.1", "deviation", placed("zone_boundary", spacing_m=50),
     placed("zone_boundary", spacing_m=50.1)),
    ("neighbour-step", "6.1", "deviation", boundary(59.4, 64.4, 69.4), boundary(64.4, 59.3)),
    ("no-points", "7.15", "error", case(), case() | {"points": []}),
    ("no-readings", "7.15", "error", case(point(50)), case(point(background=(40,)))),
    ("single-reading", "7.15", "error", case(point(50, 50)), case(point(50))),
    ("too-few-readings", "7.15", "deviation", case(point(50, 50, 50)), case(point(50, 50))),
    ("quantity-missing", "4.3", "deviation", case(), case(point(50))),
    ("quantity-missing", "4.3", "deviation", lasting("impulsive", LAmax=60, LAImax=70), lasting("impulsive", LAmax=60)),
    ("quantity-missing", "4.3", "deviation", steady(*OCTAVES), steady(*OCTAVES[1:])),
    ("quantity-missing", "4.3", "deviation", steady(*THIRDS, bands="third"), steady(*OCTAVES, bands="third")),
    ("limit-mismatch", "4.3", "deviation", steady(limits={"LA": 55, "LAeq": 55}), steady(limits={"LAeq": 55})),
    ("octave-incomplete", "8.10", "deviation", peak(50, limits={"63": 60, "125": 60}),
     steady("50", "63", bands="third", limits={"63": 60})),
    ("events-without-duration", "3.22", "error", case(thrice({"LEA": [80], "duration_s": 600})),
     case(thrice({"LEA": [80]}))),
    ("events-unused", "3.22", "note", case(), lasting("fluctuating", LEA=[80])),
    ("not-settled", "7.16", "deviation", lasting("steady", {"settled": True}), lasting("steady", {"settled": False})),
    ("short-reading", "7.16", "deviation", lasting("steady", duration_s=60), lasting("steady", duration_s=59)),
    ("short-reading", "7.17", "deviation", lasting("fluctuating", duration_s=300),
     lasting("fluctuating", duration_s=299)),
    ("too-few-cycles", "7.18", "deviation", lasting("intermittent", cycles=3), lasting("intermittent", cycles=2)),
    ("too-few-impulses", "7.19", "deviation", lasting("impulsive", impulses=10), lasting("impulsive", impulses=9)),
    ("too-few-impulses", "7.19", "deviation", lasting("impulsive", {"all_impulses": True}, impulses=4),
     lasting("impulsive", impulses=4)),
    ("not-steady", "3.6", "deviation", case(point(59.4, 64.4, quantity="LA"), noise=STEADY),
     case(point(59.4, 64.5, quantity="LA"), noise=STEADY)),
    ("tone-unmarked", "3.11", "deviation", peak(59.9), peak(60)),
    ("tone-unmarked", "3.11", "deviation", peak(60, above=50.1), peak(60, above=40)),
    ("tone-unmarked", "3.11", "deviation", peak(60, noise=TONAL), peak(60)),
    ("total-noise", "7.10", "deviation", case(point(50, background=(47,))), case(point(50, background=(47.1,)))),
    ("energy-mean-used", "Б.2", "note", case(point(50, 57), options={"mean": "arithmetic"}),
     case(point(60, background=(40, 47.1)), options={"mean": "arithmetic"})),
    ("option-mean", "Б.2", "note", case(options={"mean": "energy"}), case(options={"mean": "arithmetic"})),
    ("option-coverage-factor", "9", "note", case(options={"coverage_factor": 2}),
     case(options={"coverage_factor": 1.65})),
    ("option-k1-table", "8.4", "note", case(options={"k1_table": [[3, -3], [3.5, -2], [5.5, -1], [9.5, 0]]}),
     case(options={"k1_table": [[3, -3]]})),
    ("option-apply", "8.4", "note", case(period="night", options={"apply": ["k3", "k4"]}),
     case(options={"apply": ["k4", "k5"]})),
    ("k1-rounded", "8.4", "note", case(point(50, background=(45,))), case(point(50, background=(44.9,)))),
    ("no-background", "8.3", "note", case(point(50, background=(30,))), case(point(50))),
    ("k2-default", "8.5", "note", case(room=ROOM_DATA | {"reverberation_s": {"500": 1}}), case(room=ROOM_DATA)),
    ("k3-superseded", "8.2", "note", case(noise=TONAL), case(noise=TONAL | {"origin": "air"})),
    ("k4-once", "8.2", "note", case(noise=IMPULSIVE), case(noise=IMPULSIVE | TONAL)),
    ("k4-applied", "8.4", "note", case(noise=TONAL, options={"apply": []}), case(noise=TONAL)),
    ("k4-left-to-limit", "8.4", "note", case(noise=TONAL), case(noise=TONAL, options={"apply": []})),
    ("k5-applied", "8.4", "note", case(period="night", options={"apply": []}), case(period="night")),
    ("k5-left-to-limit", "8.4", "note", case(period="night"), case(period="night", options={"apply": []})),
    ("maxima-uncorrected", "8.2", "note", case(), case(period="night")),
    ("maximum-largest", "7.4", "note", case(), case(meter={"class": 1, "maximum": "largest"})),
    ("maximum-la1", "7.4", "note", case(), case(meter={"class": 1, "maximum": "LA1"})),
    ("octaves-from-thirds", "8.10", "note", steady(*OCTAVES), peak(50)),
    ("accuracy-grade", "8.9", "note", case(), case(meter={"class": 2})),
]  # fmt: skip


@pytest.mark.parametrize(("code", "clause", "severity", "passing", "failing"), CHECKS, ids=[row[0] for row in CHECKS])
def test_both_sides(code, clause, severity, passing, failing):
    assert found(passing, code) == []
    assert [(item["clause"], item["severity"]) for item in found(failing, code)] == [(clause, severity)]


def test_a_sound_visit_has_no_findings():
    good = thrice({"LAeq": 50, "LAmax": 60, "duration_s": 300}, background=[{"LAeq": 40}], height_m=1.5)
    assert calculate(visit(METER, CALIBRATOR) | {"points": [good]})["findings"] == []


def test_a_point_gives_one_message_for_all_its_bands():
    spectrum = dict.fromkeys(("LAeq", *THIRDS), 50)
    (item,) = found(case(point(50), thrice(spectrum, background=[spectrum], name="Т2"), bands="third"), "total-noise")
    assert item["where"] == "points.1"
    assert item["message"].startswith("Point Т2: less than 3 dB above the background (LAeq; 25–10000 Hz; octaves 31.5;")


@pytest.mark.parametrize(("weighting", "count"), [(None, 0), ("slow", 0), ("fast", 1), ("impulse", 1)])
def test_the_time_weighting_is_slow(weighting, count):
    given = case(meter={"class": 1, "time_weighting": weighting})
    assert [(item["clause"], item["severity"]) for item in found(given, "time-weighting")] == [
        ("4.3", "deviation")
    ] * count
    assert found(given | {"version": 1}, "time-weighting") == []
