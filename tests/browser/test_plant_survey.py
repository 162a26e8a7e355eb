"""A plant survey in Russian, from drawing the plant to the issued PDF."""

import pytest
from playwright.sync_api import expect

from measurements.services.method_settings import set_options
from tests.browser.plants import begin, draw, finding, issue, opens_to
from tests.browser.sheet import cell, fill, paste, saved

pytestmark = pytest.mark.browser
FACTS = {
    **dict.fromkeys(("integrating_meter", "slow", "noisiest_period", "summer_openings", "aimed"), "yes"),
    **{"background_low": "yes", "round_the_clock": "no", "zone": "residential", "capacity": "10 т в сутки"},
    **{"area": "5000", "wall": "5", "microphone_height": "3", "s1:name": "Градирня"},
}
PLACES = [(115, 65), (150, 65), (185, 65), (210, 100), (185, 135), (150, 135), (115, 135), (90, 100)]


def test_from_the_outline_to_the_issued_protocol(open_page, engineer, customer, supervisor):
    set_options("plant-survey", {"citation": "Рекомендации, принятые в лаборатории"})
    editor = begin(open_page, engineer, customer, "plant-survey")
    page = editor.page
    fill(page, FACTS)
    draw(editor, "Граница предприятия", (100, 75), (200, 75), (200, 125), (100, 125), (100, 75))
    draw(editor, "Источники", (130, 100))
    draw(editor, "Точки", *PLACES)

    levels = (60, 60, 60, 60, 66, 62, 60, 60)
    expect(cell(page, "p8:start")).to_be_visible()
    paste(
        page,
        "p1:start",
        "\n".join(
            f"{9 + n // 4}.{n % 4 * 15:02}\t{9 + n // 4}.{n % 4 * 15 + 10}\t{level}\t70"
            for n, level in enumerate(levels)
        ),
    )
    expect(finding(page, "level-step")).to_contain_text("4–5")
    expect(page.locator(".plan-legend")).to_contain_text("Диаграмма направленности")
    page.get_by_role("button", name="Добавить предложенные точки").click()
    expect(cell(page, "p9:after")).to_have_value("4")
    paste(page, "p9:start", "1100\t1110\t61\t70")
    saved(page)
    expect(finding(page, "level-step")).to_have_count(0)
    # The mean is 549 / 9 = 61, and 10 lg(2·5000) = 40.
    expect(page.locator('[data-explain="LWA"]')).to_have_text("101,0")
    opens_to(page, "points.4.directivity", "66 − 61")

    text = issue(open_page, editor, supervisor)
    for expected in ("101,0 дБА", "110,0 дБА", "+5,0", "9 11:00 11:10 61 70", "принятые в лаборатории"):
        assert expected in text
