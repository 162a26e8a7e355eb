"""From the set-up link to a sealed PDF in the client's hands, through the pages alone."""

import hashlib
import re
from datetime import date, timedelta
from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from labs.services.setup import setup_link
from tests.browser.person import Person, untranslated
from tests.browser.sheet import cell, paste, workings
from tests.cast import PASSWORD
from tests.plan.sheets import png

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]

PHONE = {"width": 375, "height": 740}
DAY = date.today() - timedelta(days=5)
REASON = "Замеры выполнены в паузах между работами снегоуборочной техники"
COMMENT = "Сверьте замер 2 в точке 1 с журналом"
INSTRUMENTS = {
    "Шумомер": {"accuracy_class": "1", "filter_class": "1", "error_db": "0,7"},
    "Акустический калибратор": {"accuracy_class": "1", "nominal_level_db": "94"},
    "Метеоприбор": {"error_text": "±0,2 °C"},
}
# Nine octaves, then LA.
PUMP = """52,3 47,1 41,6 31,2 24,8 20,3 17,1 14,2 12,5 29,4
51,8 47,9 42,2 30,7 24,1 19,8 16,6 14,0 12,9 29,7
52,9 46,8 41,1 31,6 25,2 20,6 17,4 13,7 12,2 29,2""".replace(" ", "\t")
PUMP_OFF = "44,0 35,2 27,4 21,0 16,9 13,8 11,2 9,6 8,4 20,6".replace(" ", "\t")


@pytest.mark.parametrize("with_axe", [False, True], ids=["plain", "with_axe"])
def test_three_people_take_a_protocol_from_readings_to_the_client(open_page, monkeypatch, with_axe):
    """axe is slow, so `make test` makes the journey without it."""
    monkeypatch.setattr(Person, "with_axe", with_axe)
    head, engineer, client = Person(open_page()), Person(open_page()), Person(open_page(viewport=PHONE))
    found_the_lab(head)
    invite(head, engineer, name="Инженеров Б. Б.", email="engineer@example.org", role="Инженер", post="Акустик")
    invite(head, client, name="Заказов В. В.", email="client@example.org", role="Заказчик", client="ООО «Берёза»")

    add_instruments(engineer)
    start_protocol(engineer)
    measure_by_day(engineer)
    measure_by_night(engineer)
    measure_indoors_on_a_phone(engineer)
    engineer.press("Отправить на проверку")
    engineer.sees("Не заполнено: Цель измерений")
    complete_the_order(engineer)
    engineer.press("Отправить на проверку")

    open_review(head)
    head.sees(REASON)
    head.fill(comment=COMMENT)
    head.press("Вернуть с комментарием")
    correct(engineer)

    client.page.reload()
    client.sees("Здесь появятся ваши протоколы")
    open_review(head)
    head.sees(re.compile("53,4.*53,1", re.DOTALL), "#changes")
    head.fill(password=PASSWORD)
    head.press("Утвердить и выпустить")
    head.sees("Скачать PDF")
    head.look()

    client.menu("Уведомления")
    client.follow("Ш-001")
    content = client.download("Скачать PDF")
    client.look()
    address = check_pdf(content)

    inspector = Person(open_page(viewport=PHONE))
    inspector.page.goto(address)
    for text in ("Ш-001", "Тишина", hashlib.sha256(content).hexdigest()):
        inspector.sees(text)
    expect(inspector.main).not_to_contain_text("Берёза")
    inspector.look()

    repeat_the_visit(engineer)


def test_english_left_on_a_page_is_noticed(open_page):
    page = open_page()
    page.set_content('<p>Скачать PDF, LAeq</p><p>Save</p><input aria-label="Wind speed">')
    assert untranslated(page) == ["Save", "Wind speed"]


def found_the_lab(head):
    head.page.goto(setup_link())
    head.fill(lab_name="Тишина", name="Первова А. А.", post="Начальник лаборатории", email="head@example.org")
    head.choose_password("Создать лабораторию")
    head.fill(legal_name="ООО «Тишина»", address="г. Примерск, ул. Первая, д. 1", phone="+7 000 000-00-00")
    head.fill(accreditation_number="000000", number_pattern="Ш-{n:3}/{yy}")
    head.press("Сохранить")
    head.menu("Нормативы")
    head.follow("СанПиН")
    head.press("Сверено, подтверждаю")
    head.menu("Заказчики")
    head.follow("Новый заказчик")
    head.fill(name="ООО «Берёза»", legal_address="г. Примерск, ул. Вторая, д. 2")
    head.press("Сохранить")


def invite(head, guest, **fields):
    head.menu("Лаборатория", "Пользователи")
    head.follow("Пригласить")
    head.fill(**fields)
    head.press("Пригласить")
    guest.page.goto(head.page.inner_text("#link"))
    guest.choose_password("Сохранить")
    guest.page.context.clear_cookies()
    guest.log_in(fields["email"])


def add_instruments(engineer):
    first, last = ((DAY + timedelta(days=days)).isoformat() for days in (-100, 200))
    for kind, fields in INSTRUMENTS.items():
        engineer.menu("Приборы")
        engineer.follow(re.compile("^Нов"))
        engineer.fill(kind=kind, model=f"{kind} «Пример»", maker="Завод", serial="001", **fields)
        engineer.fill(certificate__number="С-01", certificate__valid_from=first, certificate__valid_until=last)
        engineer.press("Сохранить")


def start_protocol(engineer):
    engineer.menu("Протоколы")
    engineer.follow("Новый протокол")
    engineer.fill(method="ГОСТ 23337-2014", client="ООО «Берёза»")
    engineer.fill(site_name="Жилой дом", site_address="г. Примерск, ул. Третья, д. 3")
    engineer.press("Создать протокол")


def visit(title, start, end):
    times = {"title": title, "date": DAY.isoformat(), "start": start, "end": end}
    return times | {"calibration_before": "94,0", "calibration_after": "94.1", "temperature": "12", "humidity": "70"}


def draw_plan(engineer, points, source):
    page = engineer.page
    page.set_input_files(".plan [type=file]", {"name": "план.png", "mimeType": "image/png", "buffer": png()})
    page.wait_for_selector(".plan-canvas image[href]")
    engineer.saved()
    for tool, places in (("Точки", points), ("Источники", [source])):
        page.locator(".plan").get_by_role("button", name=tool, exact=True).click()
        for across, down in places:
            page.locator(".plan-canvas").evaluate("it => it.scrollIntoView({block: 'center', behavior: 'instant'})")
            box = page.locator(".plan-canvas image").bounding_box()
            page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
    engineer.saved()


def rating(engineer):
    return engineer.page.locator("#s-readings tr.strong", has_text="Оценочный уровень").first


def measure_by_day(engineer):
    page = engineer.page
    engineer.follow("Серия 1")
    engineer.write(visit("Днём", "14:00", "15:30") | {"meter": "Шумомер", "calibrator": "Акустический"})
    expect(page.locator("main [aria-current=page]")).to_have_text("Днём")
    page.get_by_label("Метеоприбор").check()
    engineer.write({"place": "территория, прилегающая", "storeys": "1", "place_text": "Перед фасадом"})
    engineer.write({"pressure": "750", "wind": "2", "windscreen": "да", "precipitation": "нет", "fog": "нет"})
    page.get_by_role("button", name="Перевести давление").click()
    expect(cell(page, "pressure")).to_have_value("100,0")
    engineer.write({"kind": "колеблющийся", "origin": "автодорожный", "mode": "режим работы один", "minutes": "5"})
    engineer.write({"tonal": "нет", "subject": "шум известного", "maximum": "наибольш", "weighting": "«медленно»"})
    engineer.write({"s1:name": "Движение по улице", "limit": "Территории, прилегающие"})
    paste(page, "p1:name", "1\tСлева\t1,5\t2\r\n2\tПосередине\t1,5\t2\r\n3\tСправа\t1,5\t2\r\n")
    engineer.saved()
    draw_plan(engineer, [(0.25, 0.45), (0.5, 0.45), (0.75, 0.45)], (0.5, 0.8))

    for number, (equivalent, maximum) in enumerate((("52,1", "63"), ("53.4", "64,2"), ("51", "62,5")), 1):
        cell(page, f"p1.r{number}:LAeq").click()
        page.keyboard.type(equivalent)
        page.keyboard.press("Tab")
        page.keyboard.type(maximum)
    engineer.write({"p1.b1:LAeq": "44"})
    for point in ("p2", "p3"):
        paste(page, f"{point}.r1:LAeq", "49,1\t61,0\n49,4\t62,2\n49,0\t60,5\n")
    engineer.sees("соответствует", "#verdict")
    # Mean 52.28, K1 = −1, U = 2·√(2.924/6 + 0.7²/3) = 1.61.
    rating(engineer).get_by_text("52,9").click()
    engineer.sees("1,6", "#explanation")
    engineer.look()
    page.get_by_role("button", name="Закрыть").click()
    engineer.follow("Вернуться к протоколу")


def measure_by_night(engineer):
    engineer.press("Копия без замеров")
    engineer.write(visit("Ночью", "02:00", "03:10") | {"pressure": "100", "wind": "1,5", "minutes": "3"})
    engineer.write({"precipitation": "нет", "fog": "нет"})
    expect(cell(engineer.page, "period")).to_have_value("night")
    paste(engineer.page, "p1.r1:LAeq", "45,1\t57,0\n45,6\t58,2\n44,9\t56,5\n")
    for point in ("p2", "p3"):
        paste(engineer.page, f"{point}.r1:LAeq", "42,1\t55,0\n42,6\t54,2\n41,9\t54,5\n")
    engineer.sees("превышает", "#verdict")
    engineer.main.get_by_role("textbox", name="Причина отклонения от п. 7.17").fill(REASON)
    engineer.saved()
    engineer.follow("Вернуться к протоколу")


def measure_indoors_on_a_phone(engineer):
    page, desktop = engineer.page, engineer.page.viewport_size
    page.set_viewport_size(PHONE)
    engineer.press("Добавить серию")
    engineer.write({"period": "ночь", "place": "помещение", "kind": "постоянный", "limit": "Жилые комнаты"})
    engineer.write(visit("Спальня", "04:00", "04:30") | {"floor": "1", "room_size": "4,5 х 3,6 х 2,7"})
    page.get_by_role("button", name="Вычислить площадь и объём").click()
    expect(cell(page, "volume")).to_have_value("43,74")
    engineer.write({"furnished": "нет", "windows_closed": "да", "vents_open": "нет", "forced_ventilation": "нет"})
    engineer.write({"place_text": "Над тепловым пунктом", "t1:500": "0,9", "p1:height": "1,2", "s1:name": "Насос"})
    engineer.write({"origin": "иной", "mode": "максимальный", "source_side": "внутри", "minutes": "2", "settled": "да"})
    engineer.write({"tonal": "нет", "subject": "шум известного", "weighting": "«медленно»"})
    page.get_by_label("Шум инженерного оборудования").select_option("1")
    engineer.saved()
    draw_plan(engineer, [(0.5, 0.5)], (0.2, 0.7))
    paste(page, "p1.r1:31.5", PUMP)
    paste(page, "p1.b1:31.5", PUMP_OFF)
    # LA: mean 29.44, K1 = −1, K2 = 10 lg(0.16 · 43.74 / 0.9 / 10) = −1.09, U = 0.86.
    expect(rating(engineer)).to_contain_text("28,2")
    workings(page)
    expect(page.locator("#s-readings svg")).to_be_visible()
    engineer.follow("Вернуться к протоколу")
    engineer.look()
    page.set_viewport_size(desktop)


def complete_the_order(engineer):
    photo = {"name": "фото.png", "mimeType": "image/png", "buffer": png()}
    engineer.page.set_input_files("#attachments [type=file]", photo)
    engineer.fill(caption="Микрофон в точке 1")
    engineer.write({"purpose": "Проверка жалобы жильцов", "basis": "Договор № 7", "basis_date": DAY.isoformat()})
    engineer.sees("Сохранено", "#attachments")


def open_review(head):
    head.menu("Проверка")
    head.follow("Проект протокола")
    expect(head.page.frame_locator("iframe").locator("body")).to_contain_text("Правило принятия", timeout=120_000)


def correct(engineer):
    engineer.menu("Уведомления")
    engineer.follow("Протокол возвращён")
    engineer.follow("Днём")
    engineer.sees(COMMENT)
    engineer.write({"p1.r2:LAeq": "53,1"})
    engineer.follow("Вернуться к протоколу")
    engineer.press("Отправить на проверку")


def check_pdf(content):
    """Returns the address that is printed under the QR code."""
    reader = PdfReader(BytesIO(content))
    text = " ".join(" ".join(page.extract_text() for page in reader.pages).split())
    # By day: mean 52.15, K1 = −1, U = 1.46. By night: mean 45.21, no K5 against a night limit, U = 0.91.
    # In the bedroom the limit is 30 − 5 for the building's own pump.
    for expected in ("LAeq, дБА 1 52,6 55 +2,4", "LAeq, дБА 1 46,1 45 −1,1", "LA, дБА 1 28,2 25 −3,2"):
        assert expected in text
    for expected in ("ПРОТОКОЛ № Ш-001", "Первова А. А.", "Инженеров Б. Б.", "Микрофон в точке 1", REASON):
        assert expected in text
    assert b"/ETSI.CAdES.detached" in content
    links = [note.get_object().get("/A", {}).get("/URI") for page in reader.pages for note in page.get("/Annots", [])]
    return next(link for link in links if link)


def repeat_the_visit(engineer):
    engineer.press("Повторить выезд")
    engineer.press("Подтвердить список и начать")
    engineer.write(visit("Днём", "10:00", "11:00") | {"pressure": "99,5", "wind": "3", "minutes": "5"})
    engineer.write({"precipitation": "нет", "fog": "нет"})
    expect(cell(engineer.page, "p1.r1:LAeq")).to_have_value("")
    for point in ("p1", "p2", "p3"):
        paste(engineer.page, f"{point}.r1:LAeq", "49,1\t61,0\n49,4\t62,2\n49,0\t60,5\n")
    engineer.sees("соответствует", "#verdict")
    expect(engineer.page.locator("#checks h3")).to_have_text(["Замечания", "Перейти"])
    engineer.look()
