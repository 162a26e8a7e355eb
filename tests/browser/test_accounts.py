import pyotp
import pytest
from playwright.sync_api import expect

from labs.services.setup import setup_link
from tests.browser.fixtures import assert_accessible
from tests.cast import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def check(page):
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def submit(page, button, **fields):
    for name, value in fields.items():
        page.fill(f"main [name={name}]", value)
    check(page)
    with page.expect_navigation():
        page.locator("main").get_by_role("button", name=button, exact=True).click()


def test_from_the_set_up_link_to_a_supervisor_with_a_second_factor(open_page):
    passwords = {"new_password": PASSWORD, "repeated_password": PASSWORD}
    head = open_page()
    head.goto(setup_link())
    head.get_by_label("Часовой пояс").select_option(label="Омск (UTC+06)")
    submit(head, "Создать лабораторию", lab_name="Тишина", name="Первая А. А.", email="head@example.org", **passwords)
    head.fill("[name=number_pattern]", "Ш-{n:3}/{yy}")
    expect(head.locator("#number-example")).to_contain_text("Ш-017/")
    submit(head, "Сохранить")

    head.goto("/clients/new/")
    submit(head, "Сохранить", name="ООО «Берёза»", legal_address="г. Примерск, ул. Вторая, 2")
    submit(head, "Найти", q="береза")
    expect(head.get_by_role("link", name="ООО «Берёза»")).to_be_visible()

    head.goto("/members/invite/")
    head.get_by_label("Роль").select_option("supervisor")
    submit(head, "Пригласить", name="Второй Б. Б.", email="second@example.org")
    link = head.inner_text("#link")
    head.goto("/members/")
    expect(head.get_by_text("Приглашение не принято")).to_be_visible()
    check(head)

    phone = open_page(viewport={"width": 375, "height": 700})
    phone.goto(f"{link}?next=/account/second-factor/")
    submit(phone, "Сохранить", **passwords)
    totp = pyotp.TOTP(phone.inner_text("#secret").replace(" ", ""))
    submit(phone, "Включить", code=totp.now(), password=PASSWORD)
    recovery_code = phone.locator("#codes li").first.inner_text()
    check(phone)
    expect(phone.get_by_text("Второй Б. Б.")).to_be_hidden()
    phone.get_by_role("button", name="Меню").click()
    phone.get_by_text("Второй Б. Б.").click()
    with phone.expect_navigation():
        phone.get_by_role("button", name="Выйти").click()

    phone.goto("/notifications/")
    submit(phone, "Войти", email="Second@example.org", password=PASSWORD)
    submit(phone, "Войти", code=recovery_code)
    expect(phone.get_by_role("heading", name="Уведомления")).to_be_visible()
    phone.get_by_role("button", name="Меню").click()
    phone.get_by_role("button", name="English").click()
    expect(phone.get_by_role("heading", name="Notifications")).to_be_visible()
