"""Meter files on a session's page, as an engineer works them."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.fixtures import assert_accessible
from tests.browser.sheet import cell, fill, saved
from tests.builders import outdoor_draft, session_of
from tests.imports.files import emptied, street, table

pytestmark = pytest.mark.browser


def opened(open_page, engineer, customer, **options):
    page = open_page(engineer, **options)
    page.goto(reverse("session", args=[emptied(session_of(outdoor_draft(engineer, customer))).pk]))
    return page


def drop(page, **contents):
    files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content} for name, content in contents.items()]
    page.set_input_files("#imports-input", files)


def chart_places(page, *shares):
    page.wait_for_selector("#imports-chart [data-points]")
    page.locator("#imports-chart").evaluate("chart => chart.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = page.locator("#imports-chart .u-over").bounding_box()
    return [(box["x"] + box["width"] * share, box["y"] + 80) for share in shares]


def type_stretch(page, first, last):
    page.fill("#imports-first", first)
    page.fill("#imports-last", last)


def test_from_a_file_to_the_grid(open_page, engineer, customer):
    page = opened(open_page, engineer, customer)
    drop(page, street=street())
    page.wait_for_selector("#imports-chart [data-points]")
    page.click("[data-way=parts]")
    expect(cell(page, "p1.r1:LAeq")).to_have_value("65,4")
    expect(cell(page, "p1.r3:LAmax")).to_have_attribute("data-mark", "imported")

    type_stretch(page, "12:01:40", "12:01:50")
    page.fill("#imports-reason", "Лай собаки")
    page.click("#imports-exclude")
    expect(cell(page, "p1.r1:LAeq")).to_have_value("50,0")
    expect(page.locator("#imports-exclusions")).to_contain_text("12:01:40–12:01:50 — Лай собаки")

    start, end = chart_places(page, 0.4, 0.6)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()
    expect(page.locator("#imports-selection")).to_contain_text("постоянный шум")
    page.select_option("#imports-target", "p2|p2.b")
    page.click("[data-way=stretch]")
    expect(cell(page, "p2.b1:LAeq")).to_have_value("60,0")

    page.locator("[data-cells]").first.click()
    expect(cell(page, "date")).to_have_value("2024-03-15")
    fill(page, {"p1.r2:LAeq": "58"})
    expect(cell(page, "p1.r2:LAeq")).to_have_attribute("data-mark", "edited")
    expect(page.locator("#imports-readings")).to_contain_text("По файлу 60, сейчас 58")
    assert_accessible(page)

    page.select_option("#imports-target", "p1|p1.r|2")
    with page.expect_event("dialog") as asked:
        page.click("[data-way=stretch]")
    assert "58 → 60,0" in asked.value.message
    asked.value.dismiss()
    page.reload()
    saved(page)
    expect(cell(page, "p1.r2:LAeq")).to_have_value("58")
    expect(cell(page, "p1.r2:LAeq")).to_have_attribute("data-mark", "edited")


def test_many_tables_are_mapped_once_and_fill_rows(open_page, engineer, customer):
    page = opened(open_page, engineer, customer)
    drop(page, **{f"n{n}": table("Канал 1;Канал 2", [(50 + n, 70)] * 9) for n in (1, 2)})
    expect(page.locator("#imports-files [data-state=asking]")).to_have_count(2)
    page.locator("[data-map]").first.click()
    page.select_option("#mapping-column1", "LAeq")
    page.select_option("#mapping-column2", "LAmax")
    page.click("#imports-mapping [name=read]")
    expect(page.locator("#imports-files [data-state=ready]")).to_have_count(2)
    page.click("#imports-fill summary")
    page.click("[data-way=files]")
    page.select_option("#imports-weighting", "S")
    page.click("[data-way=files]")
    expect(cell(page, "p1.r2:LAeq")).to_have_value("52,0")
    expect(cell(page, "p1.r1:LAmax")).to_have_value("70,0")


def test_a_finger_drags_a_stretch(open_page, engineer, customer):
    page = opened(open_page, engineer, customer, viewport={"width": 390, "height": 800}, has_touch=True)
    drop(page, street=street())
    places = [[{"x": x, "y": y}] for x, y in chart_places(page, 0.7, 0.8, 0.95)]
    device = page.context.new_cdp_session(page)
    for kind, points in zip(("touchStart", "touchMove", "touchMove", "touchEnd"), [*places, []], strict=True):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(page.locator("#imports-selection dd").first).to_have_text("70,0")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
