import pytest
from django.contrib.sessions.models import Session as LogIn
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.fixtures import assert_accessible
from tests.browser.sheet import cell, fill, paste, saved, status
from tests.builders import outdoor_draft, session_of, submitted
from tests.cast import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


@pytest.fixture
def protocol(engineer, customer):
    return outdoor_draft(engineer, customer)


@pytest.fixture
def page(open_page, engineer, protocol):
    page = open_page(engineer)
    page.goto(reverse("session", args=[session_of(protocol).pk]))
    return page


def stored(protocol, *keys):
    return [session_of(protocol).values.get(key) for key in keys]


def forget_network_errors(page):
    page.console_errors[:] = [text for text in page.console_errors if not text.startswith("Failed to load resource")]


def test_keys_work_as_in_a_spreadsheet(page, protocol):
    cell(page, "p1.r1:LAeq").click()
    for text, key in (("60", "Tab"), ("70,5", "Enter"), ("60.0", "Tab"), ("71", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(cell(page, "p1.r3:LAeq")).to_be_focused()
    page.keyboard.type("60")
    for key, lands in (("ArrowRight", "p1.r3:LAmax"), ("ArrowUp", "p1.r2:LAmax"), ("ArrowLeft", "p1.r2:LAeq")):
        page.keyboard.press(key)
        expect(cell(page, lands)).to_be_focused()
    saved(page)
    assert stored(protocol, "p1.r1:LAeq", "p1.r1:LAmax", "p1.r2:LAeq", "p1.r2:LAmax") == ["60", "70,5", "60.0", "71"]

    rating = page.locator('[data-explain="points.0.quantities.LAeq.rating"]')
    expect(rating).to_have_text("60,8")  # 60 + 2 · 0.7 / √3
    expect(page.locator("#verdict")).to_have_text("превышает")
    rating.click()
    expect(page.locator("#explanation .worked")).to_contain_text("60,8")
    assert_accessible(page)
    page.keyboard.press("Escape")

    cell(page, "p1.r1:LAeq").click()
    for key in ("Shift+ArrowDown", "Shift+ArrowRight", "Delete"):
        page.keyboard.press(key)
    saved(page)
    assert stored(protocol, "p1.r1:LAeq", "p1.r2:LAmax", "p1.r3:LAeq") == [None, None, "60"]
    page.keyboard.press("Control+z")
    saved(page)
    assert stored(protocol, "p1.r1:LAeq", "p1.r2:LAmax") == ["60", "71"]


def test_a_pasted_block_grows_its_group_or_is_refused_whole(page, protocol):
    paste(page, "p1.r3:LAeq", "".join(f"5{n},1\t6{n}\r\n" for n in range(6)))
    saved(page)
    assert stored(protocol, "p1.r3:LAeq", "p1.r8:LAmax", "p1.b1:LAeq") == ["50,1", "65", "43,9"]
    paste(page, "p2.r1:LAmax", "1\t2\t3\n")
    expect(page.locator("#cell-message")).to_contain_text("Ничего не вставлено")
    expect(cell(page, "p2.r1:LAmax")).to_have_value("65,1")


def test_typing_runs_on_while_the_sheet_changes_shape(page, protocol):
    cell(page, "p5:name").click()
    page.keyboard.type("Двор у дома", delay=120)
    page.keyboard.press("Tab")
    page.keyboard.type("За углом", delay=120)
    expect(page.locator("#s-readings .point b").last).to_have_text("Точка Двор у дома")
    fill(page, {"p5.r1:LAeq": "5х"})
    expect(cell(page, "p5.r1:LAeq")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#cell-message")).to_have_text("«5х» — не число.")
    assert stored(protocol, "p5:name", "p5:description") == ["Двор у дома", "За углом"]


def test_a_dropped_connection_and_a_reload_lose_nothing(page, protocol):
    page.route("**/sync/", lambda route: route.abort())
    paste(page, "p1.r3:LAeq", "1\n2\n3\n4\n")
    status(page, "offline")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(cell(page, "p1.r6:LAeq")).to_have_value("4")

    other_tab = page.context.new_page()
    other_tab.goto(protocol.get_absolute_url())
    other_tab.get_by_role("button", name="Отправить на проверку").click()
    expect(other_tab.locator("#cell-message")).to_contain_text("несохранённые данные")

    page.unroute("**/sync/")
    saved(page)
    assert stored(protocol, "p1.r3:LAeq", "p1.r6:LAeq") == ["1", "4"]
    forget_network_errors(page)


def test_a_lost_answer_is_no_conflict_with_oneself(page, protocol):
    page.route("**/sync/", lambda route: (route.fetch(), route.abort()), times=1)
    cell(page, "p1.r1:LAeq").fill("51")
    status(page, "offline")
    fill(page, {"p1.r1:LAeq": "51,5"})
    assert stored(protocol, "p1.r1:LAeq") == ["51,5"]
    forget_network_errors(page)


def test_an_expired_log_in_loses_nothing(page, protocol, engineer):
    LogIn.objects.all().delete()
    cell(page, "p1.r1:LAeq").fill("49")
    status(page, "login")
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Войти заново").click()
    popup.value.locator("[name=email]").fill(engineer.email)
    popup.value.locator("[name=password]").fill(PASSWORD)
    popup.value.keyboard.press("Enter")
    saved(page)
    assert stored(protocol, "p1.r1:LAeq") == ["49"]
    forget_network_errors(page)


@pytest.mark.parametrize(("choice", "kept"), [("Оставить моё", "42"), ("Принять сохранённое", "41")])
def test_a_second_editor_chooses(page, open_page, protocol, supervisor, choice, kept):
    second = open_page(supervisor)
    second.goto(page.url)
    fill(page, {"p1.r1:LAeq": "41", "p2.r1:LAeq": "40"})
    cell(second, "p1.r1:LAeq").fill("42")
    status(second, "conflict")
    expect(second.locator("#sheet-alerts")).to_contain_text("сохранено «41» (Engineer), а вы ввели «42»")
    expect(cell(second, "p2.r1:LAeq")).to_have_value("40")
    assert stored(protocol, "p1.r1:LAeq") == ["41"]
    second.get_by_role("button", name=choice).click()
    saved(second)
    expect(cell(second, "p1.r1:LAeq")).to_have_value(kept)
    assert stored(protocol, "p1.r1:LAeq") == [kept]


def test_someone_elses_save_does_not_slip_under_a_cell_being_typed(page, open_page, protocol, supervisor):
    second = open_page(supervisor)
    second.goto(page.url)
    fill(page, {"p1.r1:LAeq": "41"})
    held = []
    second.route("**/sync/", lambda route: held.append(route), times=1)
    with second.expect_request("**/sync/"):
        cell(second, "p2.r1:LAeq").fill("40")
    cell(second, "p1.r1:LAeq").fill("42")
    held[0].continue_()
    status(second, "conflict")
    assert stored(protocol, "p1.r1:LAeq") == ["41"]


def test_typing_into_a_protocol_submitted_meanwhile_is_shown_not_dropped(page, protocol):
    submitted(protocol)
    cell(page, "p1.r1:LAeq").fill("49")
    status(page, "refused")
    expect(page.locator("#sheet-alerts")).to_contain_text("Замер 1: LAeq, дБА: 49")
    forget_network_errors(page)
