"""The start form on a phone, and what follows it on the sheet."""

import pytest
from playwright.sync_api import expect

from measurements.models import UsualReason
from protocols.models import Protocol
from tests.browser.person import Person
from tests.browser.sheet import cell, paste
from tests.builders import kit_of

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]

REASON = "Движение перекрывали каждые три минуты"


def test_a_job_is_started_confirmed_on_site_and_kept_as_a_template(open_page, engineer, customer):
    engineer.language, engineer.name = "ru", "Инженеров Б. Б."
    engineer.save()
    kit_of(engineer.lab)
    person = Person(open_page(engineer, viewport={"width": 375, "height": 740}))
    page, main = person.page, person.main
    page.goto("/protocols/new/")
    person.press("Санитарно-защитная зона, день и ночь")
    person.fill(client=customer.name)
    expect(main.locator("[name=client_name]")).to_be_hidden()
    person.press("Транспорт")
    person.fill(same_address=True, basis="Договор № 1")
    expect(main.locator("[name=site_address]")).to_be_hidden()
    person.look()
    # Enter starts the job, and confirms nothing.
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.set_viewport_size({"width": 1400, "height": 900})
    person.sees("Происхождение шума: автодорожный", "#s-assumed")
    person.look()
    main.get_by_role("button", name="Подтверждаю этот список").click()
    expect(page.locator("#s-assumed")).to_have_count(0)

    person.write({"minutes": "3"})
    paste(page, "p1.r1:LAeq", "45,1\t57,0\n45,6\t58,2\n44,9\t56,5\n")
    person.write({"reason-short-reading": REASON})
    keep = main.get_by_role("button", name="Сохранить как типовую причину")
    keep.click()
    expect(keep).to_have_count(0)
    assert UsualReason.objects.get().text == REASON
    person.write({"reason-short-reading": ""})
    main.get_by_role("button", name=f"Типовая причина: «{REASON}»").click()
    expect(cell(page, "reason-short-reading")).to_have_value(REASON)

    expect(page.locator("#twin")).to_have_text("Добавить ночь")
    person.write({"start": "23:00"})
    expect(page.locator("#twin")).to_have_text("Добавить день")
    person.press("Добавить день")
    assert [str(session) for session in Protocol.objects.get().job.sessions.all()] == ["Ночь", "День"]

    person.follow("Вернуться к протоколу")
    person.follow("Сохранить как шаблон")
    person.fill(name="Улица")
    person.press("Сохранить")
    person.menu("Лаборатория", "Шаблоны и причины")
    person.sees(REASON)
    person.follow("Улица")
    expect(main.locator("[name=a-origin]")).to_have_value("road")
