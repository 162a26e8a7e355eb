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
    item = rated(after(indoor, tonal="1"), "LA")
    assert (item["k4"], item["limit"]) == (5, 30)
    item = rated(after(indoor, **{tonal: "1", equipment: "1"}), "LA")
    assert (item["k4"], item["limit"]) == (0, 25)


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
        "<b>",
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
        assert "<b>" not in "".join(state(found, False, {})["sections"].values())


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
    ("start", "end", "period", "warned"),
    [
        ("23:00", "07:00", "day", True),
        ("01:00", "02:00", "day", True),
        ("22:59", "23:30", "day", False),
        ("06:00", "07:01", "day", False),
        ("01:00", "02:00", "night", False),
    ],
)
def test_night_readings_under_daytime_limits_are_pointed_out(outdoor, start, end, period, warned):
    warnings = after(outdoor, start=start, end=end, period=period).sheet.warnings
    assert any("daytime limits" in text for text in warnings) == warned
