"""Each check of GOST 23337-78, on both sides of its threshold."""

import pytest

from measurements.methods.registry import calculate

READINGS = [{"LA": 50}] * 3
ROOM, NEAR, REST = ({"place": {"kind": kind}} for kind in ("room", "near_building", "rest_area"))


def at(keys=None, **point):
    return {**(keys or {}), "points": [point]}


def steps(*minutes):
    return [{"LA": 50 - 9 * place, "minutes": time} for place, time in enumerate(minutes)]


def meter(until="2026-06-01", accuracy_class=1):
    certificate = {"valid_from": "2025-06-02", "valid_until": until}
    instrument = {"role": "meter", "class": accuracy_class, "verifications": [certificate]}
    return {"started_at": "2026-06-01T10:00", "instruments": [instrument]}


def direct(*minutes):
    return [{"LAeq": 50, "minutes": time} for time in minutes]


def over(background, **keys):
    return at(keys, readings=READINGS, background=[{"LA": background}])


def weighting(kind, used):
    return {"noise": {"kind": kind}, "meter": {"time_weighting": used}}


def vents(source, is_open):
    return {"noise": {"source": source}, "room": {"vents_open": is_open, "forced_ventilation": False}}


NIGHT, STEADY, SAMPLES = {"period": "night"}, {"noise": {"kind": "steady"}}, [50] * 360
PARTLY, EYE, FILTERS = {"noise": {"representative": False}}, {"read_by_eye": True}, {"filter_class": 3}
# The code, clause and severity; a case that passes; a case that is caught.
CHECKS = [
    ("meter-missing 3.1 error", meter(), {"instruments": []}),
    ("verification-lapsed 3.3 error", meter(), meter("2026-05-31")),
    ("calibration-missing 3.4 error", {"calibration": {"before_db": 94, "after_db": 94}}, {"calibration": {}}),
    ("accuracy-class-lowered 5.2 note", meter(), meter(accuracy_class=2)),
    ("accuracy-class-lowered 5.2 note", {"meter": EYE}, at({"meter": EYE}, samples=SAMPLES)),
    ("accuracy-class-lowered 5.2 note", {"meter": FILTERS}, at({"meter": FILTERS}, readings=[{"63": 50}])),
    ("time-weighting 4.3 deviation", weighting(None, "slow"), weighting(None, "fast")),
    ("time-weighting 4.3 deviation", weighting("steady", "slow"), weighting("steady", "fast")),
    ("time-weighting 4.3 deviation", weighting("intermittent", "slow"), weighting("intermittent", "fast")),
    ("time-weighting 4.3 deviation", weighting("fluctuating", "fast"), weighting("fluctuating", "slow")),
    ("time-weighting 4.3 deviation", weighting("impulsive", "impulse"), weighting("impulsive", "fast")),
    ("precipitation 2.16 deviation", {"weather": {"precipitation": False}}, {"weather": {"precipitation": True}}),
    ("wind 2.16 deviation", {"weather": {"wind_m_s": 5}}, {"weather": {"wind_m_s": 5.1}}),
    ("wind 2.16 deviation", {**ROOM, "weather": {"wind_m_s": 9}}, {**NEAR, "weather": {"wind_m_s": 9}}),
    ("windscreen 2.16 deviation", *({"weather": {"wind_m_s": wind, "windscreen": False}} for wind in (1, 1.1))),
    ("not-noisiest-period 2.1 deviation", {"noisiest_period": True}, {"noisiest_period": False}),
    ("rating-time 2.1 deviation", *(at({"period": "day"}, measurements=direct(240, t)) for t in (240, 241))),
    ("rating-time 2.1 deviation", *(at(NIGHT, measurements=direct(time)) for time in (30, 31))),
    ("rating-time 2.1 deviation", at(NIGHT, steps=steps(30, 20)), at(NIGHT, steps=steps(25, 25))),
    ("rating-time 2.1 deviation", *(at(NIGHT, samples=SAMPLES, interval_s=time) for time in (6, 7))),
    ("maximum-low 5.7 deviation", *(at({"version": 1}, measurements=[{"LAeq": 50, "LAmax": v}]) for v in (50, 49.9))),
    ("not-representative 2.4 deviation", at(steps=steps(20, 10)), at(PARTLY, steps=steps(20, 10))),
    ("cycle-incomplete 2.5 deviation", at(PARTLY, steps=steps(29.9, 10)), at(PARTLY, steps=steps(30, 10))),
    ("too-few-points 2.8 deviation", *({**ROOM, "points": [{"readings": READINGS}] * n} for n in (3, 2))),
    ("too-few-points 2.12 deviation", *({**REST, "points": [{"readings": READINGS}] * n + [{}]} for n in (3, 2))),
    ("windows-open 2.9 deviation", {"room": {"windows_closed": True}}, {"room": {"windows_closed": False}}),
    ("windows-open 2.12 deviation", *({"place": {**NEAR["place"], "windows_closed": v}} for v in (True, False))),
    ("vents-closed 2.9 deviation", vents("outside", True), vents("outside", False)),
    ("vents-open 2.9 deviation", vents("inside", False), vents("inside", True)),
    ("k2-default 5.11 note", *({"room": {"furnished": False, "volume_m3": v, "absorption_m2": 9}} for v in (150, 151))),
    ("recommendations-missing 6.3 deviation", *({"limits": {"LA": 45}, "recommendations": v} for v in ("A", " "))),
    ("height 2.8 deviation", at(ROOM, height_m=1.2), at(ROOM, height_m=1.19)),
    ("height 2.12 deviation", at(NEAR, height_m=1.5), at(NEAR, height_m=1.51)),
    ("height 2.12 deviation", *(at(place, height_m=9, at_window_level=True) for place in (NEAR, REST))),
    ("wall-distance 2.8 deviation", at(ROOM, wall_distance_m=1), at(ROOM, wall_distance_m=0.99)),
    ("window-distance 2.8 deviation", at(ROOM, window_distance_m=1.5), at(ROOM, window_distance_m=1.49)),
    ("building-distance 2.12 deviation", at(NEAR, wall_distance_m=2.04), at(NEAR, wall_distance_m=2.05)),
    ("building-distance 2.12 deviation", at(NEAR, wall_distance_m=1.95), at(NEAR, wall_distance_m=1.94)),
    ("sound-shadow 2.12 deviation", at(REST), at(REST, in_sound_shadow=True)),
    ("no-readings 2.3,2.4 error", {}, at(readings=[], steps=[], samples=[None])),
    ("quantity-missing 1.2 deviation", STEADY, at(STEADY, readings=[{"63": 50}])),
    ("quantity-missing 1.3 deviation", STEADY, {"noise": {"kind": "fluctuating"}}),
    ("maximum-missing 1.4 deviation", at(ROOM, measurements=direct(30)), at(REST, measurements=direct(30))),
    ("too-few-readings 2.3 deviation", {}, at(readings=READINGS[:2])),
    ("steady-duration 2.3 deviation", *(at(readings=READINGS, minutes=time) for time in (3, 2.9))),
    ("not-steady 1.2 deviation", *(at(STEADY, readings=[{"LA": 59.4}, {"LA": top}]) for top in (64.4, 64.5))),
    ("background-too-high 5.10 error", over(47), over(47.1)),
    ("ruling-k1-table 5.10 note", over(46), over(46.1)),
    ("ruling-k1-table 5.10 note", over(39.9), over(40)),
    ("ruling-background-quantity 5.10 note", over(44), at(samples=SAMPLES, background=[{"LA": 44}])),
    ("duration-missing 5.6 deviation", at(measurements=direct(30, 30)), at(measurements=direct(30, None))),
    ("duration-assumed 5.6 note", *(at(samples=SAMPLES, interval_s=v, measurements=direct(30)) for v in (5, None))),
    ("non-steady-duration 2.4 deviation", at(steps=steps(10.1, 10.2, 9.7)), at(steps=steps(20, 9.9))),
    ("step-incomplete 2.7 error", at(steps=[*steps(20, 10), {}]), at(steps=steps(20, 10, None))),
    ("step-too-short 2.7 deviation", at(steps=steps(30, 0.5)), at(steps=steps(30, 0.4))),
    ("pause-missing 2.7 deviation", at(steps=steps(20, 10)), at(steps=steps(30))),
    ("ruling-step-correction 5.5 note", at(steps=steps(20, 8, 2)), at(steps=steps(20, 10))),
    ("ruling-addition 5.5 note", at(steps=steps(15, 15)), at(steps=steps(20, 10))),
    ("sample-count 2.6 deviation", at(samples=SAMPLES), at(samples=SAMPLES[1:])),
    ("sample-count 2.6 deviation", at(samples=[*SAMPLES, None]), at(samples=[*SAMPLES, 50])),
    ("sample-interval 2.6 deviation", *(at(samples=SAMPLES, interval_s=time) for time in (5, 4.9))),
    ("sample-interval 2.6 deviation", *(at(samples=SAMPLES, interval_s=time) for time in (6, 6.1))),
    ("samples-not-instantaneous 4.5 deviation", at(samples=SAMPLES), at(samples=SAMPLES, interval_leq=True)),
    ("form4-not-applicable 5.4 note", at(samples=[23] * 360), at(samples=[22] * 360)),
]


def findings(keys):
    case = {"method": "gost-23337-78", "accuracy_class": 1, "points": [{"readings": READINGS}] * 3, **keys}
    return calculate(case)["findings"]


@pytest.mark.parametrize(("check", "passing", "caught"), CHECKS, ids=[row[0] for row in CHECKS])
def test_check(check, passing, caught):
    assert check.split()[0] not in [item["code"] for item in findings(passing)]
    assert check in [
        f"{item['code']} {item['clause'].replace(' ', '')} {item['severity']}" for item in findings(caught)
    ]


def test_sound_work_is_only_told_that_the_edition_is_superseded():
    assert [item["code"] for item in findings({})] == ["edition-superseded"]


def test_a_finding_names_its_point_and_measurement():
    found = findings(at(name="Kitchen", measurements=direct(30, 10)))[-1]
    assert found["message"].startswith("Point Kitchen, measurement 2: ")
    assert found["where"] == "points.0.measurements.1"


def test_one_note_tells_a_point_s_rounded_differences_and_names_the_first_row_only_where_it_served():
    def notes(background):
        keys = {"method": "gost-23337-78", "accuracy_class": 1}
        case = at(keys, readings=[{"LA": 50, "63": 60}] * 3, background=[background])
        return [item["message"] for item in calculate(case)["findings"] if item["code"] == "ruling-k1-table"]

    (note,) = notes({"LA": 40.7, "63": 50})
    assert note.endswith("(LA: ΔL = 9.3 dB, K1 = −1 dB; 63 Hz: ΔL = 10.0 dB, K1 = 0 dB).")
    assert "first row" in notes({"LA": 47})[0]
