"""A protocol after issue, in Russian: signature, portal, public check, amendment and withdrawal."""

import pytest
from playwright.sync_api import expect

from labs.services import files
from protocols.models import Protocol, Signature
from tests.browser.fixtures import assert_accessible
from tests.builders import indoor_draft, issued
from tests.cast import PASSWORD
from tests.issued.steps import require_signature
from tests.sealing.support import gost_identity, needs_gost

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]
PHONE = {"viewport": {"width": 375, "height": 740}}


def upload(page, content, button):
    page.locator("input[name=file]").set_input_files({"name": "файл", "mimeType": "text/plain", "buffer": content})
    with page.expect_navigation(timeout=60_000):
        page.get_by_role("button", name=button).click()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path().read_bytes()


def assert_usable(page):
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


@needs_gost
def test_only_a_good_signature_reaches_the_client(open_page, lab, engineer, customer, supervisor, head, client_member):
    require_signature(lab)
    protocol = issued(indoor_draft(engineer, customer))
    authority = gost_identity("Удостоверяющий центр", ca=True)
    signer = gost_identity("Иванова Анна", issuer=authority)

    page = open_page(head)
    page.goto("/trusted-certificates/")
    upload(page, authority.pem, "Добавить в доверенные")
    expect(page.get_by_role("heading", name="Удостоверяющий центр")).to_be_visible()
    assert_usable(page)

    page, client = open_page(supervisor), open_page(client_member, **PHONE)
    page.goto(protocol.get_absolute_url())
    page.get_by_role("link", name="Приложить квалифицированную подпись").click()
    pdf = download(page, "Скачать PDF")
    for signature, cause in (
        (signer.sign(pdf + b" "), "не соответствует"),
        (gost_identity("Чужой").sign(pdf), "не входит в число доверенных"),
        (gost_identity("Прежний", issuer=authority, days=-1).sign(pdf), "истёк"),
    ):
        upload(page, signature, "Проверить и приложить")
        expect(page.locator(".invalid-feedback")).to_contain_text(cause)
    expect(page.locator("#refused")).to_contain_text("Прежний")
    assert_usable(page)
    client.goto("/portal/")
    expect(client.locator("main")).to_contain_text("Здесь появятся ваши протоколы")
    assert not Signature.objects.exists()

    signature = signer.sign(pdf)
    upload(page, signature, "Проверить и приложить")
    for text in ("Подпись проверена", "Иванова Анна", "техническая проверка"):
        expect(page.locator("#issued")).to_contain_text(text)
    assert_usable(page)
    client.reload()
    assert_usable(client)
    client.get_by_role("link", name=f"Протокол № {protocol.number}", exact=True).click()
    assert (download(client, "Скачать PDF"), download(client, "Скачать подпись")) == (pdf, signature)
    assert_usable(client)


def test_amendment_withdrawal_and_the_public_page(open_page, engineer, customer, supervisor, client_member):
    client_member.language = "ru"
    client_member.save()
    old = issued(indoor_draft(engineer, customer))
    visitor = open_page(**PHONE)
    visitor.goto(f"/v/{old.token}/")
    upload(visitor, files.read(old.pdf), "Проверить файл")
    expect(visitor.locator("#outcome.alert-success")).to_contain_text("Это именно тот файл")
    assert_usable(visitor)

    page = open_page(engineer)
    page.goto(old.get_absolute_url())
    page.get_by_role("button", name="Внести изменения").click()
    page.get_by_label("Причина").fill("Неверно указан представитель заказчика")
    with page.expect_response(lambda response: "Новиков" in (response.request.post_data or "")):
        page.get_by_label("Представитель").fill("Новиков Н. Н.")
    assert_usable(page)
    new = issued(Protocol.objects.get(replaces=old))

    visitor.goto("/v/")
    upload(visitor, files.read(old.pdf), "Проверить файл")
    expect(visitor.locator("#outcome.alert-danger")).to_contain_text("больше не действует")
    expect(visitor.locator("main")).to_contain_text(f"Заменён протоколом № {new.number}")
    assert_usable(visitor)

    page = open_page(supervisor)
    page.goto(new.get_absolute_url())
    page.get_by_role("link", name="Отозвать протокол").click()
    page.get_by_label("Причина отзыва").fill("Шумомер не прошёл поверку")
    page.get_by_label("Ваш пароль").fill(PASSWORD)
    assert_usable(page)
    page.get_by_role("button", name="Отозвать протокол").click()
    expect(page.locator("#issued")).to_contain_text("Шумомер не прошёл поверку")

    client = open_page(client_member)
    client.goto("/portal/")
    assert_usable(client)
    client.goto("/notifications/")
    client.get_by_text("отозван и больше не действует").click()
    for text in ("Шумомер не прошёл поверку", "Неверно указан представитель", "Новиков Н. Н."):
        expect(client.locator("main")).to_contain_text(text)
    assert_usable(client)
