"""Planning, cancelling, a site's history and a client's link, through the pages."""

from datetime import timedelta

import pytest

from tests.browser.fixtures import assert_accessible
from tests.browser.person import Person
from tests.builders import indoor_draft, issued

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def test_a_link_is_copied_used_and_revoked(open_page, plain_pdf, engineer, supervisor, customer):
    protocol = issued(indoor_draft(engineer, customer))
    staff = Person(open_page(engineer, permissions=["clipboard-read", "clipboard-write"]))
    staff.page.goto(protocol.get_absolute_url())
    staff.sees("заказчик ничего не скачивал")
    staff.main.get_by_role("button", name="Создать ссылку").click()
    staff.main.get_by_role("button", name="Копировать").click()
    staff.sees("Скопировано")
    link = staff.page.evaluate("navigator.clipboard.readText()")

    client = Person(open_page(viewport={"width": 390, "height": 800}))
    client.page.goto(link)
    client.look()
    assert client.download("Скачать PDF") == f"%PDF {protocol.number}".encode()
    staff.page.reload()
    staff.sees("Скачано", "#delivery")
    staff.main.get_by_role("button", name="Отозвать ссылку").click()
    staff.sees("Ссылка отозвана")
    assert client.page.request.get(link).status == 404

    staff.page.goto(f"/sites/{protocol.job.site_id}/")
    staff.sees(protocol.number, "#protocols")
    staff.sees("LA, дБА", "#levels")
    assert_accessible(staff.page)


def test_a_late_job_is_on_the_home_page_until_it_is_cancelled(open_page, lab, engineer, supervisor, customer):
    protocol, person = indoor_draft(engineer, customer), Person(open_page(supervisor))
    person.page.goto(f"/protocols/{protocol.pk}/plan/")
    person.fill(assignee="Engineer", due_on=str(lab.today() - timedelta(2)), repeat_months="Ежеквартально")
    person.main.get_by_role("button", name="Сохранить").click()
    person.sees("Срок истёк", "#planning")
    person.page.goto("/")
    person.page.locator("#late a").click()
    person.main.get_by_role("link", name="Отменить работу").click()
    person.sees("Работа перестанет повторяться")
    person.fill(reason="Договор расторгнут")
    person.main.get_by_role("button", name="Отменить работу").click()
    person.sees("Договор расторгнут", "#checks")
    person.page.goto("/protocols/")
    person.sees("Договор расторгнут")
    person.page.goto("/")
    assert not person.page.locator("#late").count()
