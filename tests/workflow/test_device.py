"""What the server tells a device to keep. tests/browser/test_offline.py has the device's side."""

import re
from html import unescape

import pytest
from django.urls import reverse

from labs.models import Role
from labs.scope import acting_as
from measurements.entry.engine.grid import Grid
from measurements.services.attachments import attach
from protocols.services.planning import plan
from tests.builders import indoor_draft, outdoor_draft, session_of, submitted, type_in
from tests.cast import http_as, make_member
from tests.directory.records import plan_upload
from tests.entry.plant_sheets import after, blank


def stamps(member, held=""):
    found = http_as(member).get(reverse("device-sessions"), {"held": held}).json()["stamps"]
    return {int(url.split("/")[2]): stamp for url, stamp in found.items() if url.startswith("/sessions/")}


def test_a_device_keeps_own_drafts_and_opened_sessions_of_its_lab(engineer, supervisor, outsider, customer):
    protocol, colleague = outdoor_draft(engineer, customer), make_member(Role.ENGINEER, "colleague")
    day, night = protocol.job.sessions.values_list("pk", flat=True)
    assert (set(stamps(engineer)), set(stamps(colleague))) == ({day, night}, set())
    assert set(stamps(colleague, f"x,{day},{'9' * 30},")) == {day, night}
    assert stamps(outsider, str(day)) == {}
    with acting_as(supervisor):
        plan(supervisor, protocol, colleague, None, None)
    assert (set(stamps(engineer)), set(stamps(colleague))) == (set(), {day, night})
    submitted(protocol)
    assert (set(stamps(colleague)), set(stamps(colleague, str(day)))) == (set(), {day})


def test_a_page_carries_its_stamp_which_follows_its_content(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    session, seen = session_of(protocol), set()
    for change in (
        lambda: None,
        lambda: type_in(session, {"p1.r1:LA": "31"}),
        lambda: attach(protocol.job, plan_upload()),
        lambda: submitted(protocol),
    ):
        change()
        stamp = stamps(engineer, str(session.pk))[session.pk]
        assert http_as(engineer).get(reverse("session", args=[session.pk])).context["device_copy"]["stamp"] == stamp
        seen.add(stamp)
    assert len(seen) == 4


def test_fetching_a_copy_leaves_a_notice_for_the_person(engineer, customer):
    protocol, http = indoor_draft(engineer, customer), http_as(engineer)
    url = reverse("session", args=[session_of(protocol).pk])
    http.post(reverse("protocol-submit", args=[protocol.pk]))
    assert "data-notice" not in http.get(url, headers={"X-Device-Copy": "1"}).text
    assert "data-notice" in http.get(url).text


def test_a_log_out_made_with_no_network_ends_the_log_in(engineer):
    http = http_as(engineer)
    assert http.get("/")["X-Member"] == str(engineer.pk)
    log_in, http.cookies["logged_out"] = http.cookies["sessionid"].value, "1"
    answer = http.get("/")
    assert (answer.status_code, answer["X-Member"], answer.cookies["logged_out"].value) == (302, "", "")
    del http.cookies["logged_out"]
    http.cookies["sessionid"] = log_in
    assert http.get("/").status_code == 302


def test_a_waiting_photo_is_taken_once_and_only_from_its_owner(engineer, supervisor, customer):
    job = indoor_draft(engineer, customer).job
    before = job.attachments.count()
    for member, status in ((supervisor, 401), (engineer, 200), (engineer, 200)):
        body, headers = {"file": plan_upload(), "once": "1"}, {"X-Member": str(engineer.pk)}
        answer = http_as(member).post(reverse("attachment-add", args=[job.pk]), body, headers=headers)
        assert (answer.status_code, job.attachments.count()) == (status, before + (status == 200))


@pytest.mark.parametrize("method", ["gost-23337-2014", "gost-23337-78", "gost-31297-2005"])
def test_each_form_sent_ahead_has_the_cells_that_the_server_would_draw(engineer, customer, method):
    forms = http_as(engineer).get(reverse("device-forms", args=[method])).json()["forms"]
    assert len(forms) > 3
    for form in forms:
        cells = {key: answer for key, answer, _default in form["choices"]}
        sheet = after(blank(engineer, customer, method), {**cells, "p1:name": "1"}).sheet
        ahead = set(re.findall(r'data-key="p__p__([^"]+)"', unescape(form["html"])))
        wanted = {
            f"{group.prefix}1:{column}".removeprefix("p1")
            for grid in sheet.blocks(Grid)
            for group in grid.groups
            for column in grid.columns
            if grid.holds_readings and group.prefix.startswith("p")
        }
        assert wanted <= ahead, cells
        assert wanted or cells == {"kind": ""}
