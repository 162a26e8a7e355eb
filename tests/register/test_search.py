import re
from datetime import date
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from labs.scope import in_lab
from measurements.models import Instrument, Session
from protocols.models import Protocol
from protocols.register.workbook import export_workbook
from protocols.services.drafts import change_parties
from tests.builders import indoor_draft, issued
from tests.cast import http_as
from tests.register.rows import allow_days, client_of, found, issued_row, row, site_of


@pytest.fixture
def http(engineer):
    return http_as(engineer)


def test_search_reads_number_client_site_and_address_in_any_case(http, engineer, customer, outsider):
    site = site_of("Детский САД", "Берёзовая аллея, 7")
    wanted = issued_row(engineer, client_of("ООО «Ёлочка» 100%"), "Ш-17/2025", site=site)
    issued_row(engineer, customer, "Ш-18/2025")
    with in_lab(outsider.lab_id):
        issued_row(outsider, client_of("ООО «Ёлочка»"), "Ш-17/2025")
    for query in ("ш-17", "№ Ш-17/2025", "ЕЛОЧКА", '"ёлочка"', "сад березовая", "БЕРЁЗОВАЯ", "%", "Е\u0308лочка"):
        assert found(http, q=query) == [wanted.pk], query
    for query in ("ёлочка первая", "_", "\\", "' OR 1=1 --"):
        assert found(http, q=query) == [], query


def test_search_follows_renaming_and_a_change_of_parties(http, engineer, customer):
    protocol = row(engineer, customer)
    site = protocol.job.site
    customer.name, site.address = "АО «Ромашка»", "ул. Новая, 5"
    customer.save(update_fields=["name"])
    site.save()
    protocol.save()  # An instance older than the renaming.
    assert (found(http, q="ромашка новая"), found(http, q="заказчик"), found(http, q="первая")) == (
        [protocol.pk],
        [],
        [],
    )
    change_parties(protocol, client_of("ИП Лютиков"), site_of("Школа"))
    assert (found(http, q="лютиков школа"), found(http, q="ромашка")) == ([protocol.pk], [])


def test_an_issued_protocol_keeps_its_printed_names(http, engineer, customer, supervisor, plain_pdf):
    customer.name, customer.inn = "ООО «Ёлка»", "1111111111"
    customer.save()
    protocol = issued(indoor_draft(engineer, customer))
    site = protocol.job.site
    printed = [customer.name, customer.inn, site.name, site.address]
    customer.name, customer.inn, site.name, site.address = "АО «Ромашка»", "", "Школа", "ул. Новая, 5"
    customer.save()
    site.save()
    for query in ("елка", "ромашка", printed[2], printed[3], "школа новая"):
        assert found(http, q=query) == [protocol.pk], query
    (line,) = http.get("/protocols/").context["lines"]
    assert (line.client, line.site, line.address) == (printed[0], *printed[2:])
    book = load_workbook(BytesIO(export_workbook(protocol.lab, Protocol.objects.all())))
    assert [cell.value for cell in book.active[2][3:7]] == printed


def test_the_longest_names_are_stored_and_found_to_their_end(http, engineer):
    text = "".join(chr(0x410 + n * n % 61 % 32) for n in range(495))
    protocol = row(engineer, client_of(text[:300]), site_of(text[150:450], text + "конец"), number=text[-100:])
    assert found(http, q="конец") == [protocol.pk]


def test_each_filter(http, engineer, supervisor, customer):
    draft = row(supervisor, client_of("Другой"), method="plant-survey")
    early = issued_row(engineer, customer, "1", date(2025, 3, 3), reported_on=date(2025, 3, 4))
    late = issued_row(engineer, customer, "2", date(2025, 3, 10), released=False)
    for query, expected in (
        ({"state": "issued"}, [late, early]),
        ({"state": "unsigned"}, [late]),
        ({"method": "plant-survey"}, [draft]),
        ({"client": draft.client_id}, [draft]),
        ({"site": early.job.site_id}, [early]),
        ({"author": supervisor.pk}, [draft]),
        ({"issued_from": "10.03.2025"}, [late]),
        ({"issued_until": "2025-03-03"}, [early]),
        ({"reported": "yes"}, [early]),
        ({"reported": "no"}, [late]),
        ({"reported": "overdue"}, []),
        ({"state": "issued", "author": supervisor.pk}, []),
    ):
        assert found(http, **query) == [protocol.pk for protocol in expected], query


def test_instrument_and_dates_hold_for_one_session(http, engineer, customer):
    meter, spare = (Instrument.objects.create(kind="meter", model="М", maker="З", serial=n) for n in "12")
    protocol = row(engineer, customer)
    for instrument, day in ((meter, 1), (meter, 2), (spare, 20)):
        Session.objects.create(job=protocol.job, measured_on=date(2025, 5, day)).instruments.add(instrument)
    assert found(http, instrument=meter.pk, measured_from="", measured_until="") == [protocol.pk]
    assert found(http, instrument=meter.pk, measured_from="2025-05-02", measured_until="2025-05-02") == [protocol.pk]
    assert found(http, instrument=meter.pk, measured_from="2025-05-10") == []
    assert found(http, measured_from="2025-05-05", measured_until="2025-05-15") == []


def test_a_bad_filter_is_named_and_finds_nothing(http, engineer, customer, outsider):
    issued_row(engineer, customer, "1")
    with in_lab(outsider.lab_id):
        foreign = client_of("Чужой")
    for name, value in (
        *(("q", text) for text in ("я" * 201, "a\x00")),
        *(("client", text) for text in (foreign.pk, "x", "9" * 30)),
        ("state", "lost"),
        ("issued_from", "31.02.2025"),
    ):
        page = http.get("/protocols/", {name: value})
        assert (list(page.context["form"].errors), page.context["lines"]) == ([name], [])
        assert "Чужой" not in page.text
        assert http.get("/protocols/export.xlsx", {name: value}).status_code == 302
    backwards = http.get("/protocols/", {"issued_from": "2025-03-04", "issued_until": "2025-03-01"})
    assert "This date cannot be before" in backwards.text


def test_pages_lead_through_every_row_and_back(http, engineer, customer):
    site = site_of()
    ids = [row(engineer, customer, site).pk for _ in range(45)][::-1]

    def go(**query):
        page = http.get("/protocols/", query).context["page"]
        return [each.pk for each in page.rows], page

    first, page = go()
    assert (first, page.newer) == (ids[:20], None)
    second, page = go(before=page.older)
    third, page = go(before=page.older)
    assert (second, third, page.older) == (ids[20:40], ids[40:], None)
    again, page = go(after=page.newer)
    assert again == second
    again, page = go(after=page.newer)
    assert (again, page.newer) == (first, None)
    assert go(before="x")[0] == go(before="9" * 40)[0] == first


@pytest.mark.parametrize(("url", "queries"), [("/protocols/", 5), ("/protocols/?q=дом", 5), ("/", 18)])
def test_queries_are_few_bounded_and_load_no_json(lab, supervisor, customer, url, queries):
    allow_days(lab, 5)
    http = http_as(supervisor)
    for batch in (1, 22):
        for number in range(batch):
            issued_row(supervisor, client_of(f"К{number}"), f"{batch}-{number}", released=number % 2)
        with CaptureQueriesContext(connection) as made:
            http.get(url)
        assert len(made) == queries
    for sql in (query["sql"] for query in made if "protocols_protocol" in query["sql"]):
        assert "LIMIT" in sql and not re.search('COUNT|OFFSET|"values"|"snapshot"|"writers"', sql)
