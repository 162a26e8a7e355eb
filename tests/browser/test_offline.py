"""Work with no network, in a browser that keeps its profile. The network is cut outside the browser."""

import json
import re

import pytest
from django.contrib.sessions.models import Session as LogIn
from django.urls import reverse
from playwright.sync_api import expect

from labs.models import Role
from labs.scope import acting_as
from protocols.services.planning import plan
from tests.browser.fixtures import assert_accessible
from tests.browser.phone import Phone, until
from tests.browser.sheet import cell, fill, saved, status
from tests.builders import draft, outdoor_draft, session_of, submitted, type_in
from tests.cast import make_member
from tests.directory.records import plan_upload
from tests.entry.plant_sheets import blank

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]
PHOTO = {"name": "подвал.png", "mimeType": "image/png"}


@pytest.fixture
def phone(chromium, live_server, tmp_path):
    phone = Phone(chromium, live_server, tmp_path / "profile")
    yield phone
    phone.close()
    assert phone.errors == []


@pytest.fixture
def protocol(engineer, customer):
    return outdoor_draft(engineer, customer)


def url_of(protocol):
    return reverse("session", args=[session_of(protocol).pk])


def stored(protocol, *keys):
    return [session_of(protocol).values.get(key) for key in keys]


def opened(phone, member, protocol):
    phone.log_in(member)
    phone.page.goto(url_of(protocol))
    phone.wait_for_copies(url_of(protocol))
    return phone.page


def type_offline(page, cells):
    for key, text in cells.items():
        cell(page, key).fill(text)
    status(page, "offline")


def take_photo(page):
    page.set_input_files("#attachments [type=file]", {**PHOTO, "buffer": plan_upload().read()})
    expect(page.locator("[data-waiting] li")).to_contain_text("подвал.png")


def test_a_visit_with_no_network_reaches_the_server_by_itself(phone, engineer, protocol):
    page = opened(phone, engineer, protocol)
    installable = phone.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert installable["installabilityErrors"] == []
    page.get_by_role("button", name="Добавить точку").click()
    fill(page, {"p5.r1:LAeq": "55"})
    phone.cut()
    phone.context.set_offline(True)
    page.reload()
    page.locator("#point-switcher select").select_option("Точка 5")
    expect(cell(page, "p5.r1:LAeq")).to_have_value("55")

    page.get_by_role("button", name="Добавить точку").click()
    expect(cell(page, "p6.r1:LAeq")).to_be_focused()
    page.keyboard.type("61,5\n62\n63\n40")
    cells = {"p6.r1:LAeq": "61,5", "p6.r3:LAeq": "63", "p6.b1:LAeq": "40", "start": "10:05", "temperature": "-7"}
    type_offline(page, {"start": "10:05", "temperature": "-7"})
    expect(page.locator("#verdict")).to_be_hidden()
    take_photo(page)

    phone.restart()
    page = phone.page
    page.goto("/")
    expect(page.locator("[data-part=unsent]")).to_contain_text("61,5")
    assert_accessible(page)
    page.locator(f'[data-part=copies] [href="{url_of(protocol)}"]').click()
    for key, text in cells.items():
        expect(cell(page, key)).to_have_value(text)
    expect(page.locator("[data-waiting] li")).to_have_count(1)
    assert stored(protocol, "p6.r1:LAeq") == [None]

    # Neither the session nor any button is needed, and an answer that is lost doubles nothing.
    page.goto("/")
    before = protocol.job.attachments.count()
    phone.network.mode = "deaf"
    until(lambda: protocol.job.attachments.count() > before)
    phone.connect()
    expect(page.locator("[data-part=unsent]")).to_be_hidden()
    assert stored(protocol, *cells) == list(cells.values())
    assert protocol.job.attachments.count() == before + 1
    phone.cut()
    page.goto(url_of(protocol))
    expect(cell(page, "p6.r1:LAeq")).to_have_value("61,5")


@pytest.mark.parametrize(
    ("method", "index", "key"),
    [
        ("gost-23337-78", 0, "p{}.m1.r1:c1"),
        ("gost-31297-2005", 0, "p{}:125"),
        ("plant-survey", 0, "p{}:start"),
        ("gost-r-53695-2009", 0, "side2.r151:LAeq"),
    ],
)
def test_a_point_is_added_with_no_network_in_each_method(phone, engineer, customer, method, index, key):
    protocol = draft(engineer, customer, method, index)
    key = key.format(1 + sum(name.startswith("p") and name.endswith(":name") for name in session_of(protocol).values))
    page = opened(phone, engineer, protocol)
    phone.cut()
    page.reload()
    if key.startswith("side"):
        page.locator("#point-switcher select").select_option("Точка 2.1")
        type_offline(page, {"side2:at51": "3"})
        page.locator("#point-switcher select").select_option("Точка 2.4")
    else:
        page.get_by_role("button", name="Добавить точку").click()
    type_offline(page, {key: "10"})
    phone.connect()
    saved(page)
    expect(page.locator("[data-spare-of]")).to_have_count(0)
    expect(cell(page, key)).to_be_focused()
    assert stored(protocol, key) == ["10"]


def test_an_empty_session_takes_its_kind_of_noise_with_no_network(phone, engineer, customer):
    session = blank(engineer, customer, "gost-23337-78")
    url = reverse("session", args=[session.pk])
    phone.log_in(engineer)
    phone.wait_for_copies(url)
    until(lambda: "/device/forms/" in phone.addresses("noiselab-own"))
    phone.cut()
    page = phone.page
    page.goto(url)
    page.get_by_role("button", name="Добавить точку").click()
    cell(page, "kind").select_option("steady")
    type_offline(page, {"p1.r1:125": "41"})
    page.reload()
    expect(cell(page, "p1.r1:125")).to_have_value("41")
    phone.connect()
    expect(page.locator("#s-readings")).to_have_attribute("data-digest", re.compile("."))
    expect(cell(page, "p1.r1:125")).to_have_value("41")
    session.refresh_from_db()
    assert (session.values["kind"], session.values["p1.r1:125"]) == ("steady", "41")


def test_an_assigned_session_opens_unseen_and_a_dead_battery_loses_nothing(phone, engineer, supervisor, protocol):
    colleague = make_member(Role.ENGINEER, "colleague")
    with acting_as(supervisor):
        plan(supervisor, protocol, colleague, None, None)
    phone.log_in(colleague)
    phone.wait_for_copies(url_of(protocol))
    # The plan follows its page, and a silent network would hold the page's load event for it.
    until(lambda: "/plan/" in phone.addresses("noiselab-own"))
    phone.restart()
    phone.network.mode = "silent"
    phone.page.goto(url_of(protocol))
    phone.cut()
    type_offline(phone.page, {"p1.r1:LAeq": "47,7"})
    until(lambda: phone.holdings().count("47,7") > 2)
    phone.die_and_start()
    phone.page.goto(url_of(protocol))
    expect(cell(phone.page, "p1.r1:LAeq")).to_have_value("47,7")
    phone.connect()
    until(lambda: stored(protocol, "p1.r1:LAeq") == ["47,7"])


def test_a_conflict_or_a_refusal_waits_for_the_engineer(phone, engineer, customer, protocol):
    other = outdoor_draft(engineer, customer)
    page = opened(phone, engineer, protocol)
    phone.wait_for_copies(url_of(other))
    phone.cut()
    type_offline(page, {"p1.r1:LAeq": "42", "p1.r2:LAeq": "43"})
    page.goto(url_of(other))
    type_offline(page, {"p1.r1:LAeq": "44,4"})
    page.goto("/")
    type_in(session_of(protocol), {"p1.r1:LAeq": "41"})
    submitted(other)
    phone.connect()
    until(lambda: stored(protocol, "p1.r1:LAeq", "p1.r2:LAeq") == ["41", "43"])
    page.goto("/")
    page.locator("#device-unsent a").click()
    expect(page.locator("[data-part=sheets]")).to_contain_text("Замер 1: LAeq, дБА = 44,4")
    page.locator(f'[data-part=sheets] [href="{url_of(protocol)}"]').click()
    page.get_by_role("button", name="Оставить моё").click()
    saved(page)
    assert stored(protocol, "p1.r1:LAeq") == ["42"]


def test_assumptions_are_confirmed_on_site_with_no_network(phone, engineer, protocol):
    type_in(session_of(protocol), {"assumed": "place weighting"})
    page = opened(phone, engineer, protocol)
    phone.cut()
    confirm = page.get_by_role("button", name="Подтверждаю этот список")
    confirm.click()
    status(page, "offline")
    page.reload()
    expect(confirm).to_be_disabled()
    page.goto("/")
    expect(page.locator("[data-part=sheets]")).to_contain_text("Подтверждаю этот список")
    page.goto(url_of(protocol))
    phone.connect()
    expect(confirm).to_have_count(0, timeout=20_000)
    assert stored(protocol, "assumed") == [None]


def test_logging_out_with_no_network_warns_and_clears_the_device(phone, engineer, protocol):
    page = opened(phone, engineer, protocol)
    second = phone.context.new_page()
    second.goto(url_of(protocol))
    phone.cut()
    type_offline(page, {"p1.r1:LAeq": "47,7"})
    take_photo(page)
    with page.expect_event("dialog") as asked:
        phone.log_out()
    assert "не дошла до сервера" in asked.value.message
    asked.value.dismiss()
    secrets = ("47,7", "подвал.png", "«Заказчик»", "Engineer", url_of(protocol))
    assert [text for text in secrets if text not in phone.holdings()] == []

    page.on("dialog", lambda dialog: dialog.accept())
    phone.log_out()
    for tab in (page, second):
        expect(tab.locator("main")).to_contain_text("войдите")
    assert [text for text in secrets if text in phone.holdings()] == []
    phone.restart()
    phone.connect()
    phone.page.goto(url_of(protocol))
    expect(phone.page.locator("[name=password]")).to_be_visible()
    assert not LogIn.objects.exists()


def test_after_an_expired_log_in_the_next_user_sees_nothing_and_nothing_is_lost(phone, engineer, outsider, protocol):
    page = opened(phone, engineer, protocol)
    phone.cut()
    type_offline(page, {"p1.r1:LAeq": "47,7"})
    take_photo(page)
    before = protocol.job.attachments.count()
    LogIn.objects.all().delete()
    phone.connect()
    status(page, "login")

    def sees_nothing():
        phone.cut()
        phone.page.goto(url_of(protocol))
        expect(phone.page.locator("h1")).to_have_text("На этом устройстве")
        assert not any(text in phone.page.content() for text in ("47,7", "подвал", "«Заказчик»", "Engineer"))
        phone.connect()

    phone.page = phone.context.new_page()
    phone.page.goto("/")
    sees_nothing()
    phone.log_in(outsider)
    expect(page.locator("#sheet")).to_have_count(0)
    phone.wait_for_copies()
    sees_nothing()
    expect(phone.page.locator("[data-part=none]")).to_be_visible()
    expect(phone.page.locator("[data-part=unsent]")).to_be_hidden()
    assert "«Заказчик»" not in phone.holdings()
    with phone.page.expect_navigation():
        phone.log_out()

    phone.log_in(engineer)
    until(lambda: stored(protocol, "p1.r1:LAeq") == ["47,7"] and protocol.job.attachments.count() == before + 1)


def test_an_upgrade_loses_nothing_unsent(phone, engineer, protocol, settings):
    # As the script of 1.0.0 left it.
    session = session_of(protocol)
    name = f"noiselab/{engineer.pk}/{protocol.job_id}/session-{session.pk}/p2.r1:LAeq"
    left = json.dumps({"text": "48,8", "over": [session.values["p2.r1:LAeq"]]})
    phone.page.goto(reverse("login"))
    phone.page.evaluate("([name, left]) => localStorage.setItem(name, left)", [name, left])
    phone.log_in(engineer)
    until(lambda: stored(protocol, "p2.r1:LAeq") == ["48,8"])

    phone.wait_for_copies(url_of(protocol))
    phone.cut()
    phone.page.goto(url_of(protocol))
    type_offline(phone.page, {"p1.r1:LAeq": "47,7"})
    old, settings.STATIC_URL = settings.STATIC_URL, "/static/upgraded/"
    # The running server still serves its files under the old name.
    phone.network.renamed = b"GET /static/upgraded/", f"GET {old}".encode()
    phone.restart()
    phone.connect()
    phone.page.goto("/")
    until(lambda: stored(protocol, "p1.r1:LAeq") == ["47,7"])
    until(lambda: old not in phone.addresses("noiselab-shared"))
    phone.cut()
    phone.page.goto(url_of(protocol))
    expect(cell(phone.page, "p1.r1:LAeq")).to_have_value("47,7")
    type_offline(phone.page, {"p1.r2:LAeq": "46"})
