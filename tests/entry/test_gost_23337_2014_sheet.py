import random
import re
from html import unescape

import pytest
from django.urls import reverse

from labs.scope import in_lab
from measurements.entry.common.demo import rows
from measurements.entry.engine.page import state
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import method_of
from measurements.models import Instrument, LimitAdjustment, LimitSet
from measurements.services.method_settings import set_options
from tests.api.calls import api_as, call
from tests.builders import indoor_draft, outdoor_draft, session_of, type_in
from tests.cast import http_as


@pytest.fixture
def outdoor(engineer, customer):
    return session_of(outdoor_draft(engineer, customer))


@pytest.fixture
def indoor(engineer, customer):
    return session_of(indoor_draft(engineer, customer))


def after(session, **cells):
    type_in(session, cells)
    return evaluate(session)


def rated(found, quantity):
    return found.result["points"][0]["quantities"][quantity]


def codes(found):
    return {item["code"] for item in found.findings}


def clear(session, prefix):
    return dict.fromkeys((key for key in session.values if key.startswith(prefix)), "")


def test_appendix_v_typed_into_the_grid(outdoor):
    readings = rows("p1.r", ["LAeq"], [[level] for level in (68, 70, 69, 71, 73, 70, 74, 73)])
    item = rated(after(outdoor, **{**clear(outdoor, "p1."), **readings, "mean": "arithmetic"}), "LAeq")
    assert [round(item[name], 3) for name in ("mean", "u_a", "u_b", "rating")] == [71, 0.756, 0.404, 72.714]
    assert (item["limit"], item["verdict"]) == (55, "exceeds")


def test_the_night_is_counted_once(outdoor):
    found = after(outdoor, period="night")
    assert (rated(found, "LAeq")["limit"], rated(found, "LAeq")["k5"]) == (45, 0)
    found = after(outdoor, k5="yes")
    assert rated(found, "LAeq")["k5"] == 10
    assert "K5 is counted twice: in the level and in the limit." in found.sheet.warnings
    assert rated(after(outdoor, k5="auto", limit=""), "LAeq")["k5"] == 10


def test_a_tone_is_counted_once_and_the_starter_adjustments_do_not_add_up(indoor):
    tonal, equipment = (f"adjustment-{item.pk}" for item in LimitAdjustment.objects.all())
    # The level with its uncertainty is 29.3 dBA, and the limit 30.
    for ticked, k4, limit in (([], 5, 30), ([equipment], 0, 25), ([tonal], 0, 25), ([tonal, equipment], 0, 25)):
        cells = {key: "1" if key in ticked else "0" for key in (tonal, equipment)}
        item = rated(after(indoor, tonal="1", **cells), "LA")
        assert (item["k4"], item["limit"], item["margin"]) == (k4, limit, -4.3)


def test_events_give_the_equivalent_level(outdoor):
    events = rows("p1.e", ["r1"], [[80], [80], [80]])
    found = after(outdoor, **{**clear(outdoor, "p1."), **events, "events": "1"})
    assert rated(found, "LAeq")["mean"] == pytest.approx(60)  # 10 lg(3·10⁸ / 300 s)


def test_an_unfurnished_room_takes_k2(indoor):
    found = after(indoor, **{"furnished": "no", "volume": "125", "t1:500": "1"})
    assert rated(found, "LA")["k2"] == pytest.approx(3.0103, abs=1e-4)  # 10 lg(0.16 · 125 / 1 / 10)
    assert rated(found, "63")["k2"] == -2


def test_octaves_are_never_taken_for_thirds_and_are_not_lost(indoor):
    found = after(indoor, steady_bands="third")
    assert list(found.result["points"][0]["quantities"]) == ["LA"]
    assert len(found.summary()["hidden"]) == 4 * 9
    assert rated(after(indoor, steady_bands="octave"), "63")["n"] == 3


def test_the_labs_options_reach_the_case(indoor):
    set_options("gost-23337-2014", {"coverage_factor": "1,65", "k1_table": "3: -3; 6: -1,5; 20: 0", "citation": "Своя"})
    found = evaluate(indoor)
    assert found.case["options"]["coverage_factor"] == 1.65
    assert (rated(found, "LA")["k1"], found.sheet.printed["citation"]) == (-1.5, "Своя")


@pytest.mark.parametrize(
    ("cells", "obstacle"),
    [
        ({"calibration_after": ""}, "calibrated before and after"),
        ({"calibration_after": "95,1"}, "drifted by 1.1 dB"),
        ({"date": "2020-01-01"}, "no valid verification on 01.01.2020"),
        ({"date": "2199-01-01"}, "in the future"),
        ({"wind": ""}, "Not filled in: Wind speed"),
        ({"wind": "5,1"}, "Not filled in: Reason for the deviation from 6.10"),
        ({"p2:name": "1"}, "Another point has this label"),
        ({"p2:height": ""}, "Point 2: Height"),
        ({"place": "zone_boundary"}, "To the previous point"),
        ({"end": "14:00"}, "The end must come after the start"),
    ],
)
def test_what_stops_a_submission(outdoor, cells, obstacle):
    assert evaluate(outdoor).obstacles() == []
    assert any(obstacle in text for text in after(outdoor, **cells).obstacles())


def test_limits_must_be_in_force(outdoor):
    LimitSet.objects.update(valid_until="2020-01-01")
    assert "were not in force" in evaluate(outdoor).obstacles()[0]


def test_another_labs_instrument_cannot_be_chosen(outdoor, outsider):
    with in_lab(outsider.lab_id):
        foreign = Instrument.objects.create(kind="meter", model="Чужой", serial="9", accuracy_class=1)
    found = after(outdoor, meter=str(foreign.pk))
    assert "meter" in found.sheet.cells.errors
    assert "Чужой" not in str(state(found, False, {})) + str(found.sheet.frozen())
    assert foreign not in outdoor.instruments.all()


@pytest.mark.parametrize(
    "cells", [{}, {"steady_bands": "third", **rows("p1.r", ["t50", "t63", "t80"], [[40, 41, 42]] * 3)}]
)
def test_every_computed_number_opens_to_its_formula(indoor, engineer, cells):
    found = after(indoor, **cells)
    paths = {
        unescape(path)
        for path in re.findall(r'data-explain="([^"]+)"', "".join(state(found, False, {})["sections"].values()))
    }
    assert len(paths) > 40
    assert [path for path in paths if not method_of(found.case).explain(found.case, path)] == []
    page = http_as(engineer).get(reverse("session-explain", args=[indoor.pk]), {"path": "points.0.quantities.LA.mean"})
    assert "29.7" in page.text


def test_no_typing_breaks_the_sheet(outdoor, indoor):
    chance = random.Random(23337)
    texts = [
        "",
        "0",
        "1",
        "-20",
        "160",
        "1e9",
        "9" * 30,
        "abc",
        "room",
        "steady",
        "impulsive",
        "third",
        "night",
        "no",
        "<typed>",
    ]
    keys = [
        *evaluate(outdoor).sheet.cells.seen,
        *evaluate(indoor).sheet.cells.seen,
        "p1.e1:r1",
        "p1.e1:r999",
        "p9.r999:LA",
    ]
    for _ in range(60):
        typed = {
            **chance.choice([outdoor, indoor]).values,
            **{chance.choice(keys): chance.choice(texts) for _ in range(25)},
        }
        session = type(outdoor)(pk=outdoor.pk, job=outdoor.job, values={k: v for k, v in typed.items() if v})
        found = evaluate(session)
        assert found.result is not None, found.sheet.problems
        assert "<typed>" not in "".join(state(found, False, {})["sections"].values())


@pytest.mark.parametrize("size", ["4,5 × 3,6 × 2,7", "4.5x3.6X2.7", "4,5 х 3,6 х 2,7 м", "4,5*3,6*2,7"])
def test_the_size_of_a_room_gives_its_area_and_volume(indoor, size):
    found = after(indoor, room_size=size, area="", volume="")
    cells = after(indoor, **found.sheet.button("room-size").act()).case["room"]
    assert (cells["area_m2"], cells["volume_m3"]) == (16.2, 43.74)


def test_a_typed_area_is_kept_when_the_volume_is_worked_out(indoor):
    assert after(indoor, area="15", volume="").sheet.button("room-size").act() == {"volume": "43.74"}


@pytest.mark.parametrize("size", ["", "4 × 3", "4 × 3 × 2 × 1", "4 × 0 × 2", "4 × -3 × 2", "Г-образная"])
def test_nothing_is_worked_out_from_another_size(indoor, size):
    assert after(indoor, room_size=size, area="", volume="").sheet.button("room-size") is None


def test_pressure_in_mmhg_is_refused_until_it_is_converted(outdoor):
    found = after(outdoor, pressure="745")
    assert "pressure" in found.sheet.cells.errors
    found = after(outdoor, **found.sheet.button("pressure-mmhg").act())
    assert found.case["weather"]["pressure_kpa"] == 99.3  # 745 · 0.133322
    assert found.sheet.button("pressure-mmhg") is None


@pytest.mark.parametrize(
    ("start", "end", "chosen", "period", "deviates"),
    [
        ("23:00", "07:00", "", "night", False),
        ("23:00", "01:00", "day", "night", False),
        ("23:00", "22:00", "day", "night", True),
        ("23:00", "", "", "night", False),
        ("01:00", "", "day", "night", False),
        ("01:00", "03:00", "", "night", False),
        ("22:59", "00:30", "day", "night", True),
        ("05:00", "07:01", "", "night", True),
        ("21:00", "23:01", "", "day", True),
        ("06:59", "09:00", "", "day", True),
        ("07:00", "23:00", "", "day", False),
        ("14:00", "16:00", "night", "night", True),
    ],
)
def test_the_period_and_its_limits_follow_the_times(outdoor, start, end, chosen, period, deviates):
    found = after(outdoor, start=start, end=end, period=chosen)
    limit, verdict = (45, "exceeds") if period == "night" else (55, "complies")
    assert (found.case["period"], rated(found, "LAeq")["limit"], found.result["verdict"]) == (period, limit, verdict)
    assert ("outside-period" in codes(found)) == deviates
    assert found.sheet.frozen()["cells"]["period"]["text"].startswith(period)


def test_daytime_readings_may_be_declared_to_stand_for_the_night(outdoor):
    found = after(outdoor, period="night", day_for_night="1")
    assert (rated(found, "LAeq")["limit"], found.obstacles()) == (45, [])
    assert "day-stands-for-night" in codes(found)
    assert "day-stands-for-night" not in codes(after(outdoor, start="01:00", end="03:00"))


def test_total_noise_reaches_the_calculation(outdoor):
    assert rated(evaluate(outdoor), "LAeq")["k1"] == -1  # 52.2 − 43.9
    assert rated(after(outdoor, subject="total"), "LAeq")["k1"] == 0


@pytest.mark.parametrize("key", ["tonal", "subject", "maximum"])
def test_the_pages_require_what_a_default_used_to_state(outdoor, key):
    assert evaluate(outdoor).obstacles(on_page=True) == []
    found = after(outdoor, **{key: ""})
    assert (found.obstacles(), len(found.obstacles(on_page=True))) == ([], 1)
    assert found.sheet.frozen()["cells"][key]["text"].startswith("not stated")


def test_a_source_inside_raises_the_question_of_the_buildings_equipment(indoor):
    equipment = f"adjustment-{LimitAdjustment.objects.get(for_character=False).pk}"
    found = after(indoor, **{equipment: "1"})
    assert (rated(found, "LA")["limit"], found.result["verdict"], found.obstacles(on_page=True)) == (25, "exceeds", [])
    found = after(indoor, **{equipment: ""})
    assert (found.obstacles(), found.sheet.frozen()["unstated"]) == ([], [equipment])
    assert "оборудования" in found.obstacles(on_page=True)[0]
    found = after(indoor, **{equipment: "0"})
    assert (rated(found, "LA")["limit"], found.result["verdict"], found.obstacles(on_page=True)) == (30, "complies", [])
    assert after(indoor, **{equipment: "", "source_side": "outside"}).sheet.frozen()["unstated"] == []


def test_an_adjustment_of_another_group_does_not_stand_for_the_tone(indoor):
    LimitAdjustment.objects.filter(for_character=False).update(group="")
    item = rated(after(indoor, tonal="1", **{f"adjustment-{LimitAdjustment.objects.last().pk}": "1"}), "LA")
    assert (item["k4"], item["limit"]) == (5, 25)


def test_the_lab_sets_its_rule_for_maxima_on_the_page(outdoor, supervisor):
    type_in(outdoor, rows("p1.r", ["LAmax"], [[58], [68], [59]]))
    assert evaluate(outdoor).result["verdict"] == "undetermined"
    http, url = http_as(supervisor), reverse("method-settings", args=["gost-23337-2014"])
    assert '<option value="both" selected>' in http.get(url).text
    assert http.post(url, {"maximum_rule": "any"}).status_code == 200
    assert "by the largest reading" in http.post(url, {"maximum_rule": "largest"}, follow=True).text
    assert evaluate(outdoor).result["verdict"] == "complies"


def test_the_lab_sets_its_rule_for_maxima_through_the_api(outdoor, supervisor):
    api, path = api_as(supervisor), "methods/gost-23337-2014/"
    assert call(api, "get", path)["settings"]["maximum_rule"] == "both"
    call(api, "patch", path, {"settings": {"maximum_rule": "any"}}, 400)
    call(api, "patch", path, {"settings": {"maximum_rule": "mean"}})
    assert evaluate(outdoor).case["options"]["maximum_rule"] == "mean"


def test_what_is_known_of_the_instruments_reaches_the_checks(outdoor, indoor):
    Instrument.objects.filter(kind="weather").update(humidity_error_pct=3)
    Instrument.objects.filter(kind="meter").update(filters="none", filter_class=None)
    assert "weather-instrument" in codes(evaluate(outdoor))
    assert "filters-missing" in codes(evaluate(indoor))


def test_a_rooms_size_is_held_against_its_area(indoor):
    assert "room-size" not in codes(evaluate(indoor))
    assert "room-size" in codes(after(indoor, room_size="9 × 6 × 2,7"))


def test_spacing_is_held_against_a_plan_to_scale(outdoor):
    spacing = {"p2:spacing": "21", "p3:spacing": "31", "p4:spacing": "17"}
    assert "plan-distance" not in codes(after(outdoor, place="zone_boundary", **spacing))
    metres = rows("p", ["x", "y"], [(0, 0), (21, 0), (52, 0), (69, 0)])
    assert "plan-distance" not in codes(after(outdoor, plan_scale="0,1", **metres))
    assert "plan-distance" in codes(after(outdoor, **{"p4:x": "130"}))
