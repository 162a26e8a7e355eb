"""Queries per page, which must not grow with the data. tests/register pins the register and its search."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labs.models import Role
from labs.scope import acting_as
from measurements.models import Instrument
from measurements.services.sessions import copy_session
from tests.builders import indoor_draft, issued, session_of, submitted, sync, type_in
from tests.cast import http_as, make_member


def queries(request):
    with CaptureQueriesContext(connection) as made:
        assert request().status_code == 200
    return [query["sql"] for query in made if "SAVEPOINT" not in query["sql"]]


@pytest.fixture
def protocol(engineer, supervisor, customer, monkeypatch):
    monkeypatch.setattr("protocols.pdf.sealed_pdf", lambda protocol: b"%PDF-")
    return indoor_draft(engineer, customer)


def grow(protocol):
    for number in range(2):
        make_member(Role.ENGINEER, f"colleague{number}")
        Instrument.objects.create(kind="other", model="Рулетка", serial=str(number))
        with acting_as(protocol.author):
            copy_session(session_of(protocol), protocol.job, with_readings=True)


def test_the_review_queue(protocol, supervisor):
    http = http_as(supervisor)
    for waiting in (protocol, indoor_draft(protocol.author, protocol.client)):
        submitted(waiting)
        made = queries(lambda: http.get(reverse("review-queue")))
        assert len(made) == 4
    assert not any('"snapshot"' in sql or '"values"' in sql for sql in made)


def test_a_drafts_page(protocol, engineer):
    http = http_as(engineer)
    few = queries(lambda: http.get(protocol.get_absolute_url()))
    grow(protocol)
    assert len(queries(lambda: http.get(protocol.get_absolute_url()))) == len(few) == 19


def test_an_issued_protocols_page(protocol, engineer):
    http, larger = http_as(engineer), indoor_draft(engineer, protocol.client)
    grow(larger)
    for each in (protocol, larger):
        url = issued(each).get_absolute_url()
        assert len(queries(lambda url=url: http.get(url))) == 13


def test_saving_a_cell(protocol, engineer):
    http, session = http_as(engineer), session_of(protocol)
    url = reverse("session-sync", args=[session.pk])

    def second_save(row):
        sync(http, url, [(f"p1.r{row}:LA", "30", "")])
        return queries(lambda: sync(http, url, [(f"p1.r{row}:LA", "31", "30")]))

    # The log-in and its member; the lock and the sheet; the sheet, the audit record and the trail's end.
    assert len(second_save(4)) == 7
    grow(protocol)
    type_in(session, {f"p{number}.r1:LA": "40" for number in range(2, 13)})
    assert len(second_save(5)) == 7


def test_the_queue_is_paged_oldest_first_without_counting(protocol, supervisor, monkeypatch):
    monkeypatch.setattr("protocols.views.review.PAGE_SIZE", 1)
    first, second = submitted(indoor_draft(protocol.author, protocol.client)), submitted(protocol)
    http = http_as(supervisor)

    def shown(number):
        answer = http.get(reverse("review-queue"), {"page": number})
        assert all(text in answer.text for text in ("Квартира № 3", "ООО «Заказчик»", ", Engineer", "Draft protocol"))
        return [row["pk"] for row in answer.context["page"]], '"?page=1' in answer.text, '"?page=2' in answer.text

    assert shown(2) == ([second.pk], True, False)
    for number in (1, 0, 3, -1, "x", "9" * 18):
        assert shown(number) == ([first.pk], False, True)
