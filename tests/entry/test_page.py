"""How a sheet is put on its page."""

import re
from collections import Counter
from html import unescape

import pytest

from measurements.entry.engine.blocks import View
from measurements.entry.engine.findings import by_check
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.page import state
from measurements.entry.registry import standard
from measurements.entry.session_sheet import evaluate
from measurements.methods.base import finding
from measurements.methods.registry import METHODS
from tests.builders import draft, kit_of, session_of
from tests.entry.plant_sheets import after, blank, page_html

OTHER_SHAPES = {
    "gost-23337-2014": [{"bands": "third", "events": "1"}, {"kind": "impulsive"}],
    "gost-23337-78": [{"form": "meter", "steps_form": "meter"}, {"kind": ""}],
    "gost-31297-2005": [{"background": "common"}, {"background": "none", "bands": "third"}],
}


def keys(html):
    return re.findall(r'data-key="([^"]+)"', html)


def laid_out(found):
    """The cells of the sheet as its method lays it out, before the page rearranges it."""
    view = View(found.sheet.cells.values, found.result, False)
    return keys("".join(block.html(view) for section in found.sheet.sections for block in section.blocks))


@pytest.mark.parametrize("method", METHODS)
def test_the_page_has_every_cell_once_and_the_readings_first(engineer, customer, method):
    count = len(standard(method).examples(kit_of(engineer.lab)))
    sessions = [session_of(draft(engineer, customer, method, index)) for index in range(count)]
    for session in (*sessions, blank(engineer, customer, method)):
        for cells in ({}, *OTHER_SHAPES.get(method, ())):
            found = after(session, cells)
            shown = keys(page_html(found))
            assert Counter(shown) == Counter(set(laid_out(found)))
            rows = tuple(g.prefix for grid in found.sheet.blocks(Grid) if grid.holds_readings for g in grid.groups)
            first_cell = next(key for key in shown if ":" in key)
            if found.sheet.points and rows:
                assert first_cell.startswith(rows)
                assert shown.index(first_cell) < min(4, shown.index("date"))
            lives = re.findall(r'data-live="([^"]+)"', page_html(found))
            assert len(lives) == len(set(lives))


def test_all_the_points_share_one_grid(engineer, customer):
    html = state(evaluate(session_of(draft(engineer, customer))), False, {})["sections"]["readings"]
    assert html.count('data-grid="') == 1
    assert {f"p{n}.{row}1:LAeq" for n in (1, 2, 3, 4) for row in "rb"} <= set(keys(html))


def checks(found):
    return {check.code: check for check in by_check(found.sheet, found.findings)}


def test_a_finding_at_several_points_stands_once_and_leads_to_each_cell(engineer, customer):
    session = session_of(draft(engineer, customer))
    removed = dict.fromkeys((key for key in session.values if key.startswith("p1")), "")
    cells = {"p2:name": "Двор: угол", "p2:height": "3", "p3:height": "3", "p2:wall": "5", "p3:wall": "7", "wind": "9"}
    found = after(session, removed | cells)
    height, wall = checks(found)["point-height"], checks(found)["facade-distance"]
    assert [(item.place, item.key) for item in height.places] == [
        ("Point Двор: угол", "p2:height"),
        ("Point 3", "p3:height"),
    ]
    assert (height.differs, wall.differs) == (False, True)
    assert [item.key for item in wall.instances] == ["p2:wall", "p3:wall"]
    assert checks(found)["wind"].instances[0].key == "wind"
    html = unescape(state(found, False, {})["lives"]["summary"]["html"])
    assert (html.count('data-code="point-height"'), html.count(height.instances[0].text)) == (1, 1)
    assert all(item.text in html for item in wall.instances)


@pytest.mark.parametrize(
    ("method", "where", "key"),
    [
        ("gost-23337-2014", "points.1.readings.2", "p2.r3:LAeq"),
        ("gost-23337-2014", "points.1.readings.2.LAmax", "p2.r3:LAmax"),
        ("gost-23337-2014", "points.3.background.0", "p4.b1:LAeq"),
        ("gost-23337-2014", "points.2.wall_distance_m", "p3:wall"),
        ("gost-23337-2014", "calibration", "calibration_before"),
        ("gost-23337-2014", "", ""),
        ("gost-23337-78", "points.1.measurements.0", "p2.m1.r1:c1"),
        ("gost-31297-2005", "microphone.height_m", "microphone_height"),
        ("gost-r-53695-2009", "sides.1.runs.2", "side2.r301:LAeq"),
        ("plant-survey", "points.4", "p5:start"),
    ],
)
def test_a_path_in_the_case_leads_to_its_cell(engineer, customer, method, where, key):
    sheet = evaluate(session_of(draft(engineer, customer, method))).sheet
    [check] = by_check(sheet, [finding("any", "1", "note", "Text.", where)])
    assert check.instances[0].key == key
