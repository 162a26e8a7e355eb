"""The steps that the browser tests of the two plant methods share."""

from pathlib import Path

from django.urls import reverse
from playwright.sync_api import expect

from labs.scope import acting_as
from protocols.sealing.verify import verify
from tests.browser.fixtures import assert_accessible
from tests.browser.sheet import fill, saved
from tests.browser.test_plan import Editor
from tests.builders import kit_of
from tests.cast import PASSWORD
from tests.entry.plant_sheets import blank, pdf_text, protocol_of
from tests.plan.sheets import png


def begin(open_page, engineer, customer, method):
    """A new session with its visit typed in, and a plan of 300 × 200 m whose scale is set from two clicks."""
    engineer.language = "ru"
    engineer.save()
    with acting_as(engineer):
        kit = kit_of(engineer.lab)
    editor = Editor(open_page(engineer), blank(engineer, customer, method))
    fill(editor.page, kit.visit("Днём", "09:00", "13:00"))
    editor.upload(png(600, 400))
    editor.press("Задать масштаб")
    editor.click((0.1, 0.5), (0.9, 0.5))
    editor.page.keyboard.type("240\n")
    saved(editor.page)
    return editor


def draw(editor, tool, *places_m):
    editor.press(tool)
    editor.click(*((x / 300, y / 200) for x, y in places_m))
    saved(editor.page)


def finding(page, code):
    return page.locator(f'#checks [data-code="{code}"]')


def opens_to(page, path, formula):
    page.locator(f'[data-explain="{path}"]').first.click()
    expect(page.locator("#explanation")).to_contain_text(formula)
    page.keyboard.press("Escape")


def downloaded(page, link):
    with page.expect_download(timeout=90_000) as download:
        link.click()
    return Path(download.value.path()).read_bytes()


def issue(open_page, editor, supervisor):
    """From the finished sheet to the text of the verified PDF."""
    page, protocol = editor.page, protocol_of(editor.session)
    expect(page.locator("#checks")).to_contain_text("Все обязательные поля на этой странице заполнены")
    assert_accessible(page)
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    page.get_by_role("link", name="Вернуться к протоколу").click()
    fill(page, {"purpose": "Оценка шума", "basis": "Заявка № 5", "basis_date": "2026-01-15"})
    page.locator('[formaction$="/submit/"]').click()
    page.wait_for_selector('[formaction$="/recall/"]')

    page = open_page(supervisor)
    page.goto(reverse("review", args=[protocol.pk]))
    page.fill("[type=password]", PASSWORD)
    for box in page.locator('[name="confirm_limits"]').all():
        box.check()
    page.locator('form[action$="/approve/"] button').click(timeout=120_000)
    page.goto(protocol.get_absolute_url())
    link = page.locator(f'a[href="{reverse("protocol-pdf", args=[protocol.pk])}"]').first
    pdf = page.request.get(link.get_attribute("href", timeout=120_000)).body()
    assert verify(pdf).ok
    return pdf_text(pdf)
