"""GOST 23337-78 in Russian, from an empty sheet to the issued PDF."""

import pytest
from playwright.sync_api import expect

from measurements.standards.gost_23337_78.calc.conformance import EXAMPLE_1
from tests.browser.fixtures import assert_accessible
from tests.browser.plants import draw, finding, issue, opens_to
from tests.browser.sheet import cell, fill, paste, saved, workings
from tests.browser.test_plan import Editor
from tests.builders import kit_of
from tests.entry.plant_sheets import blank
from tests.plan.sheets import png

pytestmark = pytest.mark.browser
FACTS = {
    **{"noisiest": "yes", "place": "rest_area", "place_text": "Детская площадка", "kind": "intermittent"},
    **{"representative": "yes", "weighting": "slow", "by_eye": "no", "s1:name": "Компрессор"},
}
FIRST = "points.0.measurements.0"


def figure(page, path):
    return page.locator(f'[data-explain="{path}"]').first


def test_both_examples_from_typing_to_the_issued_protocol(open_page, engineer, customer, supervisor):
    engineer.language = "ru"
    engineer.save()
    editor = Editor(page := open_page(engineer), blank(engineer, customer, "gost-23337-78"))
    fill(page, kit_of(engineer.lab).visit("Днём", "09:00", "13:00") | FACTS)
    editor.upload(png(600, 400))
    draw(editor, "Источники", (150, 50))
    for x in (100, 150, 200):
        draw(editor, "Точки", (x, 100))
    paste(page, "p1:height", "1,5\n1,5\n1,5")

    cell(page, "p1.m1.s1:LA").click()
    for level, minutes in (("44", "20"), ("38", "10")):
        page.keyboard.type(level)
        page.keyboard.press("Tab")
        page.keyboard.type(f"{minutes}\n")
    expect(figure(page, f"{FIRST}.form2.LAeq")).to_have_text("42,5")
    opens_to(page, f"{FIRST}.form2.rows.1.correction", "10 lg(10 / 30)")
    assert_accessible(page)

    fill(page, {"steps_form": "samples", "interval": "5"})
    page.locator("[data-erase]").click()
    levels = [str(low) for low, count, _index in EXAMPLE_1 for _sample in range(count)]
    cell(page, "p1.m1.r1:c1").click()
    page.keyboard.type("\n".join(levels[:19]))
    expect(figure(page, f"{FIRST}.form3.count")).to_have_text("Введено отсчётов: 19 из 360")
    expect(finding(page, "sample-count")).to_be_visible()
    paste(page, "p1.m1.r2:c2", " ".join(levels[19:40]) + "\n" + "; ".join(levels[40:]))
    expect(figure(page, f"{FIRST}.form4.total_index")).to_have_text("21705")
    workings(page)
    opens_to(page, f"{FIRST}.form4.LAeq", "43 + 10 = 53")

    paste(page, "p2.m1.r1:c1", "\n".join(["\t".join(["40"] * 18)] * 20))
    paste(page, "p3.m1.r1:c1", "\t".join(["44,6"] * 360))
    page.get_by_role("button", name="Округлить до целых").click()
    expect(cell(page, "p3.m1.r20:c18")).to_have_value("45")
    saved(page)

    rest_area = cell(page, "limit").locator("option", has_text="Площадки отдыха")
    fill(page, {"limit": rest_area.get_attribute("value")})
    expect(finding(page, "recommendations-missing")).to_be_visible()
    fill(page, {"recommendations": "Укрыть компрессор кожухом."})

    text = issue(open_page, editor, supervisor)
    for expected in ("Суммарный индекс 21705", "не соответствует норме", "Укрыть компрессор кожухом.", "заменённой"):
        assert expected in text
