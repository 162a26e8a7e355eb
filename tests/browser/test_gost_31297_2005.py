"""GOST 31297-2005 in Russian, from drawing the plant to the issued PDF."""

import pytest
from playwright.sync_api import expect

from tests.browser.plants import begin, downloaded, draw, finding, issue, opens_to
from tests.browser.sheet import cell, fill, paste, saved, workings
from tests.entry.plant_sheets import pdf_text

pytestmark = pytest.mark.browser
FACTS = {
    **dict.fromkeys(("integrating", "repeatable", "steady", "wind_steady", "aimed"), "yes"),
    **dict.fromkeys(("noise_text", "nearby", "screening", "background_text"), "Описано"),
    **{"mode_text": "Все насосы", "reflectors": "no", "cloud": "ясно", "humidity_change": "3", "minutes": "2"},
    **{"s1:name": "Насосная", "s1:height": "4", "background": "common", "calibration_method": "acoustic"},
}


def test_from_the_outline_to_the_issued_protocol(open_page, engineer, customer, supervisor):
    editor = begin(open_page, engineer, customer, "gost-31297-2005")
    page = editor.page
    fill(page, FACTS)
    propose = page.get_by_role("button", name="Предложить контур и точки")
    propose.click()
    expect(page.locator("#cell-message")).to_contain_text("Граница площадки предприятия не задана")

    draw(editor, "Граница предприятия", (70, 60), (230, 60), (230, 100), (160, 100), (160, 140), (70, 140), (70, 60))
    fill(page, {"wanted_distance": "22"})
    propose.click()
    expect(cell(page, "p10:63")).to_be_visible()
    count = sum(key.startswith("p") and key.endswith(":name") for key in editor.cells())
    expect(page.locator('[data-explain="geometry.failing_count"]')).to_have_text("0")
    assert "ПОЛЕВОЙ БЛАНК" in pdf_text(downloaded(page, page.get_by_role("link", name="Полевой бланк")))

    x, y = editor.place("p2")
    editor.press("Перемещать")
    editor.drag((x / 300, y / 200), (x / 300 + 0.03, y / 200 - 0.05))
    expect(finding(page, "off-contour")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(finding(page, "off-contour")).to_have_count(0)
    editor.click((x / 300, y / 200))
    page.check(".plan [name=inaccessible]")
    expect(finding(page, "inaccessible-reason")).to_be_visible()
    fill(page, {"p2:reason": "Пруд-отстойник"})

    paste(page, "p1:63", "\n".join(["\t".join(["70,0"] * 7)] * count))
    paste(page, "common1:b63", "\t".join(["63"] * 7))
    saved(page)
    # A background 7 dB down takes 1 dB off.
    expect(page.locator('[data-explain="bands.1000.mean"]')).to_have_text("69,0")
    workings(page)
    opens_to(page, "bands.1000.LW", "LW = L̄*p + ΔLS")
    propose.click()
    expect(page.locator("#cell-message")).to_contain_text("В точках уже есть замеры")

    power = page.locator('[data-explain="LWA"]').first.inner_text()
    text = issue(open_page, editor, supervisor)
    assert f"= {power} дБА" in text
    assert "Пруд-отстойник" in text
