import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labs.models import AuditRecord
from protocols.services.amendments import withdraw
from protocols.services.portal import protocols_of
from tests.builders import indoor_draft, issued, submitted
from tests.cast import http_as
from tests.issued.steps import amendment_of, page, require_signature


def shown(member, protocol):
    pages = page(member, "portal") + page(member, "portal-protocol", protocol.token)
    return re.sub(
        r'name="csrfmiddlewaretoken" value="\w+"', "", pages + page(member, "public-protocol", protocol.token)
    )


def test_work_that_is_not_released_changes_nothing_that_the_client_sees(
    protocol, lab, engineer, supervisor, customer, client_member, other_client_member
):
    before = shown(client_member, protocol)
    issued(indoor_draft(engineer, other_client_member.client))
    submitted(indoor_draft(engineer, customer))
    amendment = amendment_of(protocol)
    assert shown(client_member, protocol) == before
    require_signature(lab)
    amendment = issued(amendment)
    assert shown(client_member, protocol) == before
    withdraw(supervisor, amendment, "Ошибка")
    assert shown(client_member, protocol) == before
    for route in ("portal-protocol", "portal-pdf", "portal-signature", "public-protocol"):
        assert http_as(client_member).get(reverse(route, args=[amendment.token])).status_code == 404
    assert not re.search(r'href="[^"]*/\d+/', before)


def test_the_portal_shows_and_searches_what_was_printed(plain_pdf, engineer, supervisor, customer, client_member):
    draft = indoor_draft(engineer, customer)
    site = draft.job.site
    site.name = "Квартира «Ёлочка» <b>"
    site.save()
    protocol = issued(draft)
    site.name = "Новое имя"
    site.save()
    for text in (page(client_member, "portal"), page(client_member, "portal-protocol", protocol.token)):
        assert "Квартира «Ёлочка» &lt;b&gt;" in text and "Новое имя" not in text
    for query in ("елочка КВАРТИРА", f"№{protocol.number}", f"{protocol.issued_on:%d.%m.%Y}", "\0 ", ""):
        assert list(protocols_of(client_member, query)) == [protocol], query
    for query in ("новое имя", "елочка сосна", "%", "_", "\\", "' OR 1=1 --"):
        assert "No protocol matches" in page(client_member, "portal", q=query), query


def test_a_replaced_and_a_withdrawn_protocol_say_so(protocol, supervisor, client_member):
    new = issued(amendment_of(protocol, witness="Новиков Н. Н."))
    assert f"Replaced by No. {new.number}" in page(client_member, "portal")
    old_page, new_page = (page(client_member, "portal-protocol", each.token) for each in (protocol, new))
    assert "no longer valid" in old_page and new.token in old_page and "In force" not in old_page
    assert "Опечатка в фамилии" in new_page and "Новиков Н. Н." in new_page and "In force" in new_page
    withdraw(supervisor, new, "Шумомер <неисправен>")
    assert "Шумомер &lt;неисправен&gt;" in page(client_member, "portal-protocol", new.token)
    assert "In force" not in page(client_member, "portal")


def test_a_download_is_the_stored_file_and_is_audited(protocol, client_member):
    response = http_as(client_member).get(reverse("portal-pdf", args=[protocol.token]))
    assert b"".join(response) == f"%PDF {protocol.number}".encode()
    entry = AuditRecord.objects.get(action="downloaded")
    assert (entry.actor_id, entry.job_id) == (client_member.pk, protocol.job_id)
    assert http_as(client_member).get(reverse("portal-signature", args=[protocol.token])).status_code == 404


@pytest.mark.parametrize("query", [{}, {"q": "гост"}])
def test_the_list_reads_no_snapshot_and_its_queries_do_not_grow(protocol, client_member, query):
    def queries():
        http = http_as(client_member)
        with CaptureQueriesContext(connection) as captured:
            assert protocol.token in http.get(reverse("portal"), query).text
        return [each["sql"] for each in captured]

    one = queries()
    issued(amendment_of(issued(amendment_of(protocol))))
    assert len(queries()) == len(one) <= 5
    assert not any("snapshot" in sql or '"values"' in sql for sql in one)


def test_pages(protocol, client_member, engineer, customer, monkeypatch):
    monkeypatch.setattr("protocols.views.portal.PAGE_SIZE", 1)
    newer = issued(indoor_draft(engineer, customer))
    first, second = page(client_member, "portal"), page(client_member, "portal", page=2)
    assert newer.token in first and protocol.token not in first and protocol.token in second
