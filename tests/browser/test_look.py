"""A head sets the letterhead and uploads a template; an engineer takes the Word files of a job."""

import pytest
from playwright.sync_api import expect

from protocols.models import Letterhead
from tests.browser.fixtures import assert_accessible
from tests.browser.person import Person
from tests.builders import indoor_draft
from tests.look.reading import words
from tests.look.test_letterhead import logo
from tests.look.test_word_templates import template

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def choose(page, name, content):
    page.locator("main [type=file]").set_input_files({"name": name, "mimeType": "application/zip", "buffer": content})


def test_the_sample_follows_the_typing_and_the_form_is_saved(open_page, head):
    person = Person(page := open_page(head, locale="en-GB"))
    page.goto("/lab/letterhead/")
    sample = page.frame_locator("#sample")
    expect(sample.locator("h1")).to_contain_text("ПРОТОКОЛ №", timeout=60_000)
    person.fill(title="ПРОТОКОЛ ИСПЫТАНИЙ", form_code="Ф-7 🙂")
    choose(page, "знак.png", logo().read())
    person.sees("U+1F642")
    expect(sample.locator("h1")).to_contain_text("ПРОТОКОЛ ИСПЫТАНИЙ №")
    expect(sample.locator(".logo img")).to_be_visible(timeout=60_000)
    person.fill(form_code="Ф-7", statements="\n".join(f"Заявление {number}" for number in range(10)))
    expect(sample.get_by_text("Заявление 9")).to_be_attached(timeout=60_000)
    assert page.locator("#sample").evaluate("sample => sample.contentWindow.scrollY") > 0
    expect(page.locator(".invalid-feedback")).to_have_count(0, timeout=60_000)
    assert not Letterhead.objects.exists()
    assert_accessible(page)
    page.locator("#letterhead .btn-primary").click()
    expect(page.locator(".alert-success")).to_be_visible(timeout=60_000)
    assert (Letterhead.objects.get().form_code, Letterhead.objects.get().logo.name) == ("Ф-7", "знак.png")


def test_a_template_is_uploaded_and_filled_on_a_phone(open_page, head, engineer, customer):
    protocol = indoor_draft(engineer, customer)
    head.name = "Образцов О. О."
    head.save()
    person = Person(page := open_page(head, viewport={"width": 390, "height": 800}))
    page.goto("/lab/letterhead/")
    person.menu("Лаборатория", "Шаблоны Word")
    choose(page, "Заявка.docx", template("{{ клиент }}"))
    person.press("Загрузить шаблон")
    person.sees("несуществующие поля: клиент")
    choose(page, "Заявка.docx", template("Для {{ client.name }}"))
    person.press("Загрузить шаблон")
    person.follow("Список полей")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert_accessible(page)
    page.goto(protocol.get_absolute_url())
    assert "Конец протокола" in words(person.download("Копия в Word"))
    page.get_by_role("link", name="Сопутствующие документы").click()
    assert words(person.download("Заявка")) == "Для ООО «Заказчик»"
    person.look()
