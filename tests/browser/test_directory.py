from datetime import date, timedelta

import pytest
from django.urls import reverse

from measurements.models import Instrument, Site
from measurements.tasks import remind
from tests.browser.fixtures import assert_accessible
from tests.directory.records import (
    make_calibrated_session,
    make_instrument,
    make_verification,
    plan_upload,
    starter_limits,
)

pytestmark = pytest.mark.browser
PHONE = {"width": 380, "height": 800}
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def page(open_page, supervisor):
    supervisor.language = "ru"
    supervisor.save()
    return open_page(supervisor)


def check(page):
    """Accessible, and no wider than a phone."""
    assert_accessible(page)
    desktop = page.viewport_size
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], page.url
    page.set_viewport_size(desktop)


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def test_a_site_with_a_plan_and_pasted_points(page):
    page.goto(reverse("site-new"))
    page.get_by_label("Наименование").fill("Жилой дом")
    page.get_by_label("Адрес").fill("ул. Третья, 3")
    page.set_input_files("[name=new_plan]", {"name": "план.png", "mimeType": "", "buffer": plan_upload().read()})
    page.locator("[name=points-0-name]").evaluate(PASTE, "1\t2\t3\t4")
    assert "не помещается" in page.get_by_role("status").inner_text()
    page.locator("[name=points-0-name]").evaluate(PASTE, "Т1\tУ фасада\t1,5\r\nТ2\t\t4\r\n")
    page.locator("[name=points-1-height_m]").press("Enter")
    page.keyboard.type("Т3\n")
    press(page, "Сохранить")
    assert list(Site.objects.get().points.values_list("name", "height_m")) == [("Т1", 1.5), ("Т2", 4), ("Т3", None)]
    check(page)
    page.get_by_role("link", name="Жилой дом").click()
    page.wait_for_function("() => document.querySelector('.site-plan')?.naturalWidth === 300")
    check(page)


def test_the_instrument_form_follows_the_kind(page):
    page.goto(reverse("instrument-new"))
    fields = [page.locator(f"[name={name}]") for name in ("filter_class", "nominal_level_db", "error_text")]
    for shown, kind in reversed(list(enumerate(("meter", "calibrator", "weather")))):
        page.locator("[name=kind]").select_option(kind)
        assert [field.is_visible() for field in fields] == [index == shown for index in range(3)]
    for label, text in (("Наименование и тип", "П-1"), ("Изготовитель", "Завод"), ("Заводской номер", "001")):
        page.get_by_label(label).fill(text)
    page.locator("[name=error_db]").fill("0,7")
    press(page, "Сохранить")
    check(page)
    page.locator("[name=accuracy_class].is-invalid").select_option("1")
    press(page, "Сохранить")
    assert Instrument.objects.get().error_db == 0.7


def test_a_reminder_leads_to_the_meter_and_its_drift(page, lab, supervisor):
    meter = make_verification(make_instrument(), date(2020, 1, 1), lab.today() + timedelta(20)).instrument
    for month, after in enumerate(("94,1", "93,9", "94,0", "94,2", "94,4"), 1):
        make_calibrated_session(meter, date(2026, month, 10), "94,0", after)
    remind()
    page.goto(reverse("instruments"))
    assert "Истекает" in page.locator("tbody").inner_text()
    check(page)
    page.goto(supervisor.notifications.get().url)
    assert page.get_by_role("img", name="Дрейф калибровки").locator("circle").count() == 5
    assert "+0,40 дБ (10.05.2026)" in page.locator("#drift-summary").inner_text()
    check(page)


def test_limits_are_edited_and_confirmed(page):
    page.goto(reverse("limit-set-edit", args=[starter_limits().pk]))
    page.get_by_role("button", name="Добавить строку").first.click()
    page.locator("[name=rows-9-place]").evaluate(PASTE, "Кабинеты\tночь\t70,5")
    check(page)
    press(page, "Сохранить")
    check(page)
    press(page, "подтверждаю")
    added = starter_limits().rows.last()
    assert (added.period, added.levels, added.source) == ("night", {"31.5": 70.5}, "СанПиН 1.2.3685-21, таблица 5.35")
    assert "Подтверждены" in page.locator("h1").inner_text()


def test_an_import_is_corrected_and_saved(page):
    page.goto(reverse("directory-import", args=["instruments"]))
    for error, expected in (("много", "Строка 2. Погрешность"), ("0,7", "Импортировать строки (1)")):
        table = f"Прибор;Изготовитель;Зав. №;Класс;Погрешность;Цвет\nШумомер П-1;Завод;001;1;{error};серый"
        page.set_input_files("[name=file]", {"name": "приборы.csv", "mimeType": "", "buffer": table.encode("cp1251")})
        press(page, "Предварительный просмотр")
        assert expected in page.locator("main").inner_text()
        check(page)
    press(page, "Импортировать")
    assert "Шумомер П-1 № 001" in page.locator("tbody").inner_text()
