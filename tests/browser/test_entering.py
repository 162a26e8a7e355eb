"""All points at once, from logs, from a hand-kept table and from a paste."""

from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from labs.scope import acting_as
from tests.browser.fixtures import assert_accessible
from tests.browser.sheet import cell, paste, saved
from tests.browser.test_imports import drop
from tests.builders import outdoor_draft
from tests.imports.files import NOON, blank, steps
from tests.imports.test_plans import TWO_POINTS

pytestmark = pytest.mark.browser


@pytest.fixture
def page(open_page, engineer, customer):
    with acting_as(engineer):
        session = blank(outdoor_draft(engineer, customer))
    page = open_page(engineer)
    page.goto(reverse("session", args=[session.pk]))
    return page


def test_eight_logs_go_in_with_one_click(page):
    starts = [NOON + timedelta(hours=12 * (index // 4), minutes=20 * (index % 4)) for index in range(8)]
    drop(page, **{f"SLM_00{index}": steps(50 + index, start, "LAFmax") for index, start in enumerate(starts)})
    expect(page.locator("#file-enter")).to_contain_text("24")
    page.check("#file-fast")
    page.click("#file-enter")
    expect(cell(page, "p4.r3:LAmax")).to_have_value("58,0")
    expect(cell(page, "start")).to_have_value("12:00")
    expect(page.locator("#imports-plan")).to_be_hidden()
    page.locator("#imports-said a").click()
    expect(cell(page, "period")).to_have_value("night")
    expect(cell(page, "p1.r1:LAeq")).to_have_value("54,0")
    expect(page.locator("[data-tick]")).to_have_count(8)
    expect(page.locator("[data-tick]:checked")).to_have_count(0)


def test_one_click_answers_a_role_and_one_enters_the_table(page):
    drop(page, журнал=TWO_POINTS.replace("Фон".encode(), "Обход".encode()))
    expect(page.locator("#imports-outline th[data-role=unknown]")).not_to_have_count(0)
    page.locator("#imports-outline th[data-role=unknown] button[value=background]").first.click()
    expect(page.locator("#imports-outline th[data-role=background]")).to_have_count(2)
    expect(page.locator("#file-enter")).to_be_visible()
    assert_accessible(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.click("#file-enter")
    expect(cell(page, "p2.b1:LAeq")).to_have_value("40,4")


def test_pasted_figures_with_marks_are_read_as_in_a_file(page):
    paste(page, "p2.r1:LAeq", "28,1*\n<25\n27,2\n")
    expect(page.locator("dialog[open]")).to_contain_text("ниже диапазона")
    page.click("#paste-enter")
    expect(cell(page, "p2.r1:LAeq")).to_have_value("28,1")
    expect(cell(page, "p2.r2:LAeq")).to_have_value("25,0")


def test_the_numbers_of_pasted_rows_are_not_levels(page):
    paste(page, "p1.r1:LAeq", "1\t52,1\n1\t52,2\n1\t52,3\n2\t42,1\n2\t42,2\n2\t42,3\n")
    expect(cell(page, "p2.r3:LAeq")).to_have_value("42,3")
    expect(cell(page, "p1.r1:LAeq")).to_have_value("52,1")
    expect(cell(page, "p1.r1:LAmax")).to_have_value("")


def test_one_paste_fills_all_points(page):
    paste(page, "p1.r1:LAeq", "".join(f"{50 + row},5\t70\n" for row in range(12)))
    expect(page.locator("#imports-spread")).to_contain_text("Точек: 4; строк в каждую: 3")
    page.keyboard.press("Enter")
    expect(cell(page, "p4.r3:LAeq")).to_have_value("61,5")
    page.keyboard.press("Control+z")
    saved(page)

    paste(page, "p3.r1:LAeq", "51,1\n51,2\n51,3\n40,1\n")
    page.keyboard.press("Enter")
    expect(cell(page, "p3.b1:LAeq")).to_have_value("40,1")
    page.keyboard.press("Control+z")
    saved(page)

    lines = TWO_POINTS.decode().replace(";", "\t").splitlines()
    paste(page, "p1.r1:LAeq", "\n".join(lines[2:8]))
    expect(cell(page, "p2.r3:LAmax")).to_have_value("62,2")
    expect(page.locator("#cell-message")).to_contain_text("Ctrl+Z")
    page.keyboard.press("Control+z")
    expect(cell(page, "p2.r3:LAmax")).to_have_value("")

    paste(page, "p1.r1:LAeq", "\n".join(lines))
    expect(page.locator("#paste-enter")).to_be_focused()
    page.keyboard.press("Enter")
    expect(cell(page, "p2.b1:LAeq")).to_have_value("40,4")
    expect(page.locator("#session-tabs a")).to_have_count(2)
