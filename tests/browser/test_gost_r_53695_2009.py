"""GOST R 53695-2009 in Russian, from the site's dimensions to the issued PDF."""

import pytest
from playwright.sync_api import expect

from tests.browser.plants import begin, draw, finding, issue, opens_to
from tests.browser.sheet import cell, fill, paste, saved

pytestmark = pytest.mark.browser
FACTS = {
    **{"title": "Укладка асфальта", "integrating": "yes", "weighting": "slow", "kind": "steady", "minutes": "2"},
    **{"s1:name": "Каток", "terrain": "flat", "length": "100", "width": "40", "surroundings": "Дом к северу"},
    **{"site_x": "100", "site_y": "60", "as_listed": "yes", "reflections": "none"},
}


def test_from_the_dimensions_to_the_issued_protocol(open_page, engineer, customer, supervisor):
    editor = begin(open_page, engineer, customer, "gost-r-53695-2009")
    page = editor.page
    fill(page, FACTS)
    expect(cell(page, "side2:at3")).to_have_attribute("placeholder", "20")
    expect(page.locator("#s-plan svg text", has_text="4.3")).to_be_visible()
    draw(editor, "Здание 1", (120, 150))
    expect(cell(page, "building2")).to_be_visible()
    editor.click((0.6, 0.75), (0.6, 0.85), (0.4, 0.85), (0.4, 0.75))
    assert len(editor.cells()["building1"].splitlines()) == 4

    for side in (1, 2, 3, 4):
        paste(page, f"side{side}.r101:LAeq", "\n".join(f"{level}\t80" for level in (69, 70, 71) for _point in range(3)))
        paste(page, f"side{side}.b101:LAeq", "50\n" * 9)
    expect(finding(page, "reflections-on-plan")).to_be_visible()
    fill(page, {"reflections": "weak"})
    fill(page, {"reflections_basis": "По расчёту"})
    # Table Б.1 gives 1.7 for three runs with s = 1.
    expect(page.locator('[data-explain="sides.3.LAeq.u_s"]')).to_have_text("1,7")
    opens_to(page, "sides.3.LAeq.declared", "70,08 + 1,99 = 72,1")

    fill(page, {"side1.r103:LAeq": "75"})
    expect(finding(page, "intermediate-point")).to_be_visible()
    expect(page.locator(".plan-legend")).to_contain_text("Предлагаемая точка")
    page.get_by_role("button", name="Добавить точку между 1.2 и 1.3").click()
    expect(cell(page, "side1:at51")).to_have_value("25")
    for run in (1, 2, 3):
        paste(page, f"side1.r{run}51:LAeq", "72\t80")
        fill(page, {f"side1.b{run}51:LAeq": "50"})
    saved(page)
    expect(finding(page, "intermediate-point")).to_have_count(0)

    text = issue(open_page, editor, supervisor)
    for expected in ("Укладка асфальта", "1.4* (25)", "1.4 2 72,0 80,0 50,0", "72,1 72,1 72,1", "2 (технический)"):
        assert expected in text
