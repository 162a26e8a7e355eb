"""The readings at the top of a session's page, on a desktop and on a phone."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.fixtures import assert_accessible
from tests.browser.sheet import cell, fill, paste, saved, workings
from tests.builders import draft, session_of, type_in
from tests.entry.plant_sheets import blank

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
SHOWN = """() => [...document.querySelectorAll("[data-readings] .grid [data-key]")].filter(c => c.checkVisibility())
    .map(c => ({key: c.dataset.key, keypad: c.inputMode, ...c.getBoundingClientRect().toJSON()}))"""


def opened(open_page, engineer, session, **options):
    page = open_page(engineer, **options)
    page.goto(reverse("session", args=[session.pk]))
    return page


def focused(page):
    return page.evaluate("document.activeElement.dataset.key")


def typed(page, *texts):
    """Types each text and Enter. Returns the cells that took them."""
    keys = []
    for text in texts:
        keys.append(focused(page))
        page.keyboard.type(f"{text}\n")
    return keys


def test_enter_goes_through_the_readings_the_background_and_the_points(open_page, engineer, customer):
    page = opened(open_page, engineer, blank(engineer, customer, "gost-23337-2014"))
    for number in (1, 2, 3):
        page.get_by_role("button", name="Добавить точку").click()
        expect(cell(page, f"p{number}.r1:LAeq")).to_be_focused()
    cell(page, "p1.r1:LAeq").click()
    rows = [key.removesuffix(":LAeq") for key in typed(page, 50, 50, 50, 30, 51, 51)]
    assert rows == ["p1.r1", "p1.r2", "p1.r3", "p1.b1", "p2.r1", "p2.r2"]
    page.keyboard.type("51")
    page.keyboard.press("ArrowDown")
    rows = [key.removesuffix(":LAeq") for key in typed(page, 51, "", 30, 52, 52, 52, 52, 30)]
    assert rows == ["p2.r4", "p2.r5", "p2.b1", "p3.r1", "p3.r2", "p3.r3", "p3.r4", "p3.b1"]
    saved(page)

    mean = page.locator('[data-explain="points.0.quantities.LAeq.mean"]')
    rating = page.locator('[data-explain="points.0.quantities.LAeq.rating"]')
    expect(mean).to_be_hidden()
    assert rating.bounding_box()["x"] > cell(page, "p1.r1:minutes").bounding_box()["x"]
    workings(page)
    fill(page, {"p1:name": "Двор"})
    expect(mean).to_be_visible()
    expect(mean).to_have_text("50,0")


@pytest.mark.parametrize(
    ("method", "index", "order"),
    [
        ("gost-23337-2014", 0, ["p1.r3:LAeq", "p1.b1:LAeq", "p2.r1:LAeq"]),
        ("gost-23337-78", 2, ["p1.r3:125", "p1.b1:125", "p2.r1:125"]),
        ("gost-23337-78", 0, ["p1.m1.r20:c18", "p1.b1:LAeq", "p1.b2:LAeq", "p2.m1.r1:c1"]),
        ("gost-31297-2005", 0, ["p1:125", "p1:b125", "p2:125"]),
        ("gost-r-53695-2009", 0, ["side1.r101:LAmax", "side1.b101:LAmax", "side1.r151:LAmax"]),
        ("plant-survey", 0, ["p1:start", "p1:background", "p2:start"]),
    ],
)
def test_a_phone_shows_one_point_and_enter_leads_to_the_next(open_page, engineer, customer, method, index, order):
    page = opened(open_page, engineer, session_of(draft(engineer, customer, method, index)), **PHONE)
    shown = page.evaluate(SHOWN)
    assert shown[0]["top"] < 740 - shown[0]["height"]
    assert [
        item["key"] for item in shown if item["left"] < 0 or item["right"] > 360 or item["keypad"] != "decimal"
    ] == []
    expect(cell(page, order[-1])).to_be_hidden()
    cell(page, order[0]).click()
    assert [*typed(page, *[""] * (len(order) - 1)), focused(page)] == order
    expect(cell(page, order[0])).to_be_hidden()
    page.get_by_role("button", name="Предыдущая точка").click()
    expect(cell(page, order[0])).to_be_visible()


def test_a_pasted_block_of_levels_does_not_spill_into_the_background(open_page, engineer, customer):
    page = opened(open_page, engineer, session_of(draft(engineer, customer, "gost-r-53695-2009")))
    before = cell(page, "side1.b101:LAeq").input_value()
    paste(page, "side1.r101:LAeq", "70\t80\t30\t1\n")
    expect(page.locator("#cell-message")).to_contain_text("Ничего не вставлено")
    expect(cell(page, "side1.b101:LAeq")).to_have_value(before)


def test_a_finding_leads_to_its_cell_at_another_point(open_page, engineer, customer):
    session = session_of(draft(engineer, customer))
    type_in(session, {"bands": "third", **{f"p{n}.r3:{key}": "" for n in (2, 4) for key in ("LAeq", "LAmax")}})
    page = opened(open_page, engineer, session, **PHONE)
    fill(page, {"p1.r1:t10000": "20"})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator('#checks [data-code="too-few-readings"]').get_by_role("button", name="Точка 4").click()
    expect(cell(page, "p4.r1:LAeq")).to_be_focused()
    expect(cell(page, "p4.r1:LAeq")).to_be_in_viewport()
    assert_accessible(page)
