import re

import pytest
from django.urls import reverse

from labs.models import AuditRecord
from tests.builders import indoor_draft, session_of, submitted, sync
from tests.cast import http_as


@pytest.fixture
def session(engineer, customer):
    return session_of(indoor_draft(engineer, customer))


@pytest.fixture
def url(session):
    return reverse("session-sync", args=[session.pk])


def stored(session, key):
    session.refresh_from_db()
    return session.values.get(key)


def test_a_save_keeps_the_old_value_the_new_one_and_who(session, url, supervisor):
    answer = sync(http_as(supervisor), url, [("p1.r1:LA", "30,1", "29,4")]).json()
    assert (answer["conflicts"], stored(session, "p1.r1:LA")) == ([], "30,1")
    entry = AuditRecord.objects.latest("sequence")
    assert (entry.actor_id, entry.job_id, entry.changes) == (
        supervisor.pk,
        session.job_id,
        {"p1.r1:LA": ["29,4", "30,1"]},
    )


def test_a_second_editor_gets_a_conflict_and_their_other_cells_are_saved(session, url, engineer, supervisor):
    sync(http_as(engineer), url, [("p1.r1:LA", "30,1", "29,4")])
    answer = sync(http_as(supervisor), url, [("p1.r1:LA", "31", "29,4"), ("p1.r2:LA", "32", "29,7")]).json()
    message = "Point 1, Reading 1: LA, dBA: Engineer has saved “30.1”, and you typed “31”."
    assert answer["conflicts"] == [{"key": "p1.r1:LA", "message": message}]
    assert (answer["values"]["p1.r1:LA"], stored(session, "p1.r1:LA"), stored(session, "p1.r2:LA")) == (
        "30,1",
        "30,1",
        "32",
    )


def test_a_save_sent_twice_is_no_conflict_and_is_recorded_once(url, engineer):
    before = AuditRecord.objects.count()
    answers = [sync(http_as(engineer), url, [("p1.r1:LA", "30,1", "29,4")]).json() for _ in range(2)]
    assert [answer["conflicts"] for answer in answers] == [[], []]
    assert AuditRecord.objects.count() == before + 1


def test_wrong_text_is_kept_and_named(session, url, engineer):
    answer = sync(http_as(engineer), url, [("p1.r1:LA", "29,4,", "29,4")]).json()
    assert answer["errors"] == {"p1.r1:LA": "“29,4,” is not a number."}
    assert stored(session, "p1.r1:LA") == "29,4,"


def test_only_what_changed_is_redrawn(session, url, engineer):
    http = http_as(engineer)
    page = http.get(reverse("session", args=[session.pk])).text
    known = {
        f"{kind}:{name}": stamp
        for kind, name, stamp in re.findall(r'data-(section|live)="([^"]+)" data-digest="(\w+)"', page)
    }
    answer = sync(http, url, [("p1.r1:LA", "29,5", "29,4")], known=known, version=session.version).json()
    assert (answer["sections"], list(answer["lives"]), "values" in answer) == ({}, ["p1-beside", "p1-results"], False)


def test_a_submitted_protocol_takes_no_change(engineer, customer):
    protocol = submitted(indoor_draft(engineer, customer))
    session = session_of(protocol)
    for url, change in (
        (reverse("session-sync", args=[session.pk]), ("p1.r1:LA", "10", "29,4")),
        (reverse("protocol-sync", args=[protocol.pk]), ("conclusion", "x", "")),
    ):
        response = sync(http_as(engineer), url, [change])
        assert (response.status_code, "submitted" in response.json()["error"]) == (409, True)
    assert stored(session, "p1.r1:LA") == "29,4"


def test_typing_is_not_saved_under_someone_elses_log_in(session, url, engineer, supervisor):
    http = http_as(supervisor)
    http.defaults["HTTP_X_MEMBER"] = str(engineer.pk)
    assert sync(http, url, [("p1.r1:LA", "10", "29,4")]).status_code == 401
    assert stored(session, "p1.r1:LA") == "29,4"


@pytest.mark.parametrize("change", [("<b>", "1", ""), ("p1:a:b", "1", ""), ("conditions", "я" * 50_001, "")])
def test_what_is_no_cell_is_refused_whole(session, url, engineer, change):
    assert sync(http_as(engineer), url, [("p1.r1:LA", "10", "29,4"), change]).status_code == 409
    assert stored(session, "p1.r1:LA") == "29,4"


def test_nul_is_stored_as_a_replacement_mark(session, url, engineer):
    sync(http_as(engineer), url, [("conditions", "a\x00b", stored(session, "conditions") or "")])
    assert stored(session, "conditions") == "a\ufffdb"


def test_the_date_and_instruments_are_indexed(session, url, engineer):
    sync(
        http_as(engineer), url, [("date", "2026-03-02", session.values["date"]), ("meter", "", session.values["meter"])]
    )
    session.refresh_from_db()
    assert session.measured_on.isoformat() == "2026-03-02"
    assert {item.kind for item in session.instruments.all()} == {"calibrator", "weather"}
