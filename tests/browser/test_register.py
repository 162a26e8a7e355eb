import zipfile
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from labs.models import AuditRecord
from labs.scope import acting_as
from tests.browser.fixtures import assert_accessible
from tests.builders import outdoor_draft, session_of, type_in
from tests.register.rows import allow_days, client_of, issued_row, row, site_of

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


@pytest.fixture
def in_russian(open_page):
    def opened(member):
        member.language = "ru"
        member.save()
        page = open_page(member)
        page.set_default_timeout(90_000)
        return page

    return opened


def looks_right(page):
    assert_accessible(page)
    page.set_viewport_size({"width": 375, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1400, "height": 900})


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value


def test_from_the_home_page_to_reported_and_exported_protocols(in_russian, lab, head, customer):
    allow_days(lab, 5)
    firs, site = client_of("ООО «Ёлочка»"), site_of("Детский сад № 4", "г. Примерск, Берёзовая аллея, 7")
    for number in (1, 2):
        issued_row(head, firs, f"{number}/2025", lab.today() - timedelta(30), site)
    issued_row(head, customer, "3/2025", lab.today(), released=False)
    row(head, customer)
    page = in_russian(head)
    page.goto("/")
    expect(page.locator("#overdue li")).to_have_count(2)
    expect(page.locator("#unsigned")).to_contain_text("3/2025")
    looks_right(page)
    page.get_by_role("searchbox").fill("ЕЛОЧКА березовая")
    page.keyboard.press("Enter")
    lines = page.locator(".register tbody tr")
    expect(lines).to_have_count(2)
    page.get_by_text("Фильтры", exact=True).click()
    page.get_by_label("Служба аккредитации").select_option("overdue")
    looks_right(page)
    page.get_by_role("button", name="Применить фильтры").click()
    expect(page.locator("form summary")).to_contain_text("Передача просрочена")

    archive = zipfile.ZipFile(downloaded(page, page.get_by_role("link", name="Архив PDF")).path())
    assert archive.namelist() == ["Протокол 1_2025.pdf", "Протокол 2_2025.pdf"]
    book = zipfile.ZipFile(downloaded(page, page.get_by_role("link", name="Выгрузить в Excel")).path())
    assert "Ёлочка" in book.read("xl/sharedStrings.xml").decode()

    page.get_by_role("button", name="Выбрать все на странице").click()
    page.get_by_role("button", name="Отметить передачу выбранных").click()
    expect(page.get_by_role("alert")).to_contain_text("Протоколов: 2")
    expect(lines).to_have_count(0)

    page.get_by_role("link", name="Производственный календарь").click()
    page.get_by_label("Нерабочие дни").fill("01.01.2025–02.01.2025")
    page.get_by_role("button", name="Сохранить").click()
    expect(page.get_by_label("Нерабочие дни")).to_have_value("01.01.2025\n02.01.2025")

    page.goto("/protocols/")
    page.get_by_role("link", name="3/2025").click()
    page.locator("#records").get_by_role("button", name="Отметить").click()
    expect(page.locator("#records b")).to_have_text(f"{lab.today():%d.%m.%Y}")


def test_an_assessor_s_visit(in_russian, head, engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    with acting_as(engineer):
        for text in ("54,3", "55,1"):
            type_in(session_of(protocol), {"p1.r2:LAeq": text})
    page = in_russian(head)
    page.goto("/")
    looks_right(page)
    page.get_by_role("link", name="Задайте номер следующего протокола").click()
    page.get_by_label("Порядковый номер").fill("148")
    page.get_by_role("button", name="Сохранить").click()
    expect(page.locator("main b")).to_contain_text("148/")

    page.goto(protocol.get_absolute_url())
    page.get_by_role("link", name="Кто, что и когда изменил").click()
    newest = page.locator(".trail > li").first
    expect(newest).to_contain_text(engineer.email)
    expect(newest.locator("tbody td")).to_have_text(["54,3", "55,1"])
    looks_right(page)

    page.goto("/audit/")
    page.get_by_role("button", name="Проверить целостность").click()
    expect(page.get_by_role("alert")).to_contain_text("Целостность журнала не нарушена")
    looks_right(page)

    page.goto("/validation/")
    looks_right(page)
    report = downloaded(page, page.get_by_role("button", name="Составить отчёт"))
    assert report.path().read_bytes().startswith(b"%PDF") and report.suggested_filename.endswith(".pdf")
    assert AuditRecord.objects.get(action="validated").changes["failed"] == [None, 0]
