"""A room is drawn from its size, and its points must lie in it."""

import random
from functools import partial

import pytest

from measurements.entry.common.plan_room import Room
from measurements.entry.session_sheet import evaluate
from tests.cast import http_as
from tests.entry.plant_sheets import after, blank, press


def room(engineer, customer, size="5 × 4 × 2,7", method="gost-23337-2014"):
    session = blank(engineer, customer, method)
    after(session, {"place": "room", "room_size": size, "s1:name": "Насос"})
    return session


def places(found):
    return [(item["x"], item["y"]) for item in found.sheet.printed["plan"]["markers"] if item["kind"] == "point"]


def about_the_plan(found, **where):
    return [text for text in found.obstacles(**where) if "plan" in text]


def test_the_places_keep_the_distances_of_6_4():
    chance = random.Random(64)
    for _room in range(300):
        length, width, count = chance.uniform(2.2, 30), chance.uniform(2.2, 30), chance.randint(1, 9)
        found = Room(length, width, 3, "6.4").places(count)
        nearest = min(min(x, y, length - x, width - y) for x, y in found)
        assert len(set(found)) == count
        assert nearest >= (1.5 if min(length, width) >= 3 and max(length, width) >= 4 else 1) - 0.005


@pytest.mark.parametrize(
    ("method", "size", "expected"),
    [
        ("gost-23337-2014", "5 × 4 × 2,7", [(2.5, 2)]),
        ("gost-23337-2014", "6 × 4 × 2,7", [(1.5, 1.5), (3, 2.5), (4.5, 1.5)]),
        ("gost-23337-78", "4 × 5 × 2,7", [(1.5, 1.5), (2.5, 2.5), (1.5, 3.5)]),
    ],
)
def test_one_press_places_as_many_points_as_the_method_asks(engineer, customer, method, size, expected):
    session = room(engineer, customer, size, method)
    assert about_the_plan(evaluate(session))
    found = press(session, "room-points")
    assert (places(found), about_the_plan(found, on_page=True)) == (expected, [])
    (walls,) = found.sheet.printed["plan"]["shapes"]
    assert walls["vertices"][2] == [float(part) for part in size.split(" × ")[:2]]
    assert found.sheet.button("room-points") is None


@pytest.mark.parametrize("method", ["gost-23337-2014", "gost-23337-78"])
def test_the_plan_of_a_room_asks_for_its_size(engineer, customer, method):
    session, hint = room(engineer, customer, "", method), "the room will be drawn here"
    page = partial(http_as(engineer).get, f"/sessions/{session.pk}/")
    assert hint in page().text
    after(session, {"room_size": "5 × 4 × 2,7"})
    assert hint not in page().text


def test_points_20_m_apart_in_a_5_m_room_cannot_be_submitted(engineer, customer):
    session = room(engineer, customer)
    found = after(session, {"p1:name": "A", "p1:x": "1", "p1:y": "1", "p2:name": "B", "p2:x": "21", "p2:y": "1"})
    assert about_the_plan(found) == ["Points A and B are 20.0 m apart on the plan, which the room cannot hold."]
    found = press(session, "room-points")
    assert (places(found), about_the_plan(found, on_page=True)) == ([(1, 1), (3.5, 2.5)], [])


def test_a_point_outside_stops_the_pages_and_a_program_gets_no_false_walls(engineer, customer):
    found = after(room(engineer, customer), {"p1:name": "A", "p1:x": "30", "p1:y": "20"})
    assert about_the_plan(found, on_page=True) == ["These points are outside the room on the plan: A."]
    assert (about_the_plan(found), found.sheet.printed["plan"]["shapes"]) == ([], [])


@pytest.mark.parametrize(("method", "size"), [("gost-23337-2014", ""), ("gost-23337-78", "5 на 4")])
def test_far_points_in_a_room_with_no_size_stop_the_pages_until_it_is_given(engineer, customer, method, size):
    session = room(engineer, customer, size, method)
    cells = {"area": "20", "p1:name": "A", "p1:x": "1", "p1:y": "1", "p2:name": "B", "p2:x": "5", "p2:y": "1"}
    assert about_the_plan(after(session, cells), on_page=True) == []
    found = after(session, {"p2:x": "21"})
    (asked,) = about_the_plan(found, on_page=True)
    assert asked.startswith("Points A and B are 20.0 m apart on the plan. Give the room's length")
    assert about_the_plan(found) == []
    assert about_the_plan(after(session, {"room_size": "22 × 2 × 3", "area": "44"}), on_page=True) == []
