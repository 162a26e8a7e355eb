"""One hostile text in every field, followed through the pages, the PDF, email, XLSX and file names."""

import re
from email.message import Message
from html import unescape
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import models
from django.urls import resolve, reverse
from pypdf import PdfReader

from labs.models import Client, Lab, Member
from labs.scope import acting_as
from labs.services import files
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS
from measurements.models import Instrument, LimitAdjustment, LimitRow, LimitSet, Site, Verification
from protocols.details import evaluate_details
from protocols.services import amendments, review
from protocols.services.drafts import current
from tests.builders import draft, issued, submitted, type_in
from tests.cast import http_as

SHORT = """=1"'><x-e>{{7*7}}"""
HOSTILE = SHORT + "</script></textarea>%s%(a)s ../..\\ ';--\r\nBcc: x@example.org"
# Fields that take only values of their own form.
FORMED = {"time_zone", "inn", "ogrn", "password", "email", "number_pattern"}


def poison_directory():
    for model in (Lab, Member, Client, Site, Instrument, Verification, LimitSet, LimitRow, LimitAdjustment):
        for row in model.objects.all():
            for field in model._meta.concrete_fields:
                is_text = isinstance(field, models.CharField | models.TextField) and field.editable
                if is_text and not field.choices and field.name not in FORMED:
                    setattr(row, field.name, (HOSTILE + getattr(row, field.name))[: field.max_length])
            row.save()
    Lab.objects.update(number_pattern=SHORT.partition("{")[0] + "/../{n}/{yy}")


def poison_cells(row, found):
    texts = [
        key for key, (field, _) in found.sheet.cells.seen.items() if field.kind in ("text", "long") and not field.reader
    ]
    # Numbered, since two points may not share a label.
    type_in(row, {key: f"{HOSTILE}{number}" for number, key in enumerate(texts)})


@pytest.fixture
def protocol(request, engineer, supervisor, head, customer, client_member, settings):
    settings.EMAIL_HOST = "localhost"  # Django's test backend keeps the mail.
    protocol = draft(engineer, customer, request.param)
    poison_directory()
    with acting_as(engineer):
        poison_cells(protocol, evaluate_details(protocol))
        for session in protocol.job.sessions.all():
            for _ in range(2):  # The first round can raise a deviation, whose reason is a new field.
                poison_cells(session, evaluate(session))
    upload = SimpleUploadedFile(SHORT + ".html", b"<script>alert(1)</script>", "text/html")
    http_as(engineer).post(reverse("attachment-add", args=[protocol.job_id]), {"file": upload, "caption": HOSTILE})
    assert protocol.job.attachments.count() == 1
    return current(protocol)


def crawl(member, start):
    """One page of each route that links lead to. Returns the routes' names."""
    http, queue, visited = http_as(member), list(start), set()
    while queue:
        url = queue.pop(0)
        name = resolve(url.partition("?")[0]).url_name
        if name in visited or name in ("protocol-preview", "submission-preview"):
            continue
        visited.add(name)
        response = http.get(url, follow=True)
        assert response.status_code == 200, url
        assert "unsafe" not in response["Content-Security-Policy"], url
        assert response["X-Content-Type-Options"] == "nosniff", url
        if disposition := response.get("Content-Disposition"):
            header = Message()
            header["Content-Disposition"] = disposition
            assert not re.search(r'[\\/<>"\r\n]', header.get_filename() or ""), disposition
        if response["Content-Type"].startswith("text/html"):
            assert not disposition, url
            assert "<x-e" not in response.text, url
            assert "'>49" not in unescape(response.text).replace("<x-e>", ""), url
            links = map(unescape, re.findall(r'(?:href|src)="(/[^"#]*)', response.text))
            queue += [link for link in links if not link.startswith("/static/")]
    return visited


FIRST, *OTHERS = METHODS


@pytest.mark.parametrize(
    "protocol", [FIRST, *(pytest.param(name, marks=pytest.mark.slow) for name in OTHERS)], indirect=True
)
def test_text_stays_text(protocol, engineer, supervisor, head, client_member, mailoutbox):
    own = [protocol.get_absolute_url(), reverse("review", args=[protocol.pk])]
    review.send_back(supervisor, protocol, submitted(protocol).submission_id, HOSTILE)
    submitted(protocol)
    assert {"session", "review", "submission-page", "attachment", "audit", "instrument"} <= crawl(head, ["/", *own])
    review.recall(engineer, current(protocol))
    protocol = issued(protocol, supervisor)
    amendments.withdraw(supervisor, protocol, HOSTILE)
    assert {"portal-protocol", "portal-pdf"} <= crawl(client_member, ["/", f"/v/{protocol.token}/"])

    printed = "".join(page.extract_text() for page in PdfReader(BytesIO(files.read(protocol.pdf))).pages)
    assert "".join(printed.split()).count(SHORT) > 15

    assert len(mailoutbox) > 5
    for mail in mailoutbox:
        message = mail.message()
        assert (message["Bcc"], len(mail.recipients()), message.get_content_type()) == (None, 1, "text/plain")

    export = {
        kind: BytesIO(b"".join(http_as(head).get(reverse("register-export", args=[kind])))) for kind in ("xlsx", "zip")
    }
    cells = [cell for row in openpyxl.load_workbook(export["xlsx"]).active for cell in row]
    assert {cell.data_type for cell in cells if SHORT[:4] in str(cell.value)} == {"s"}
    (name,) = ZipFile(export["zip"]).namelist()
    assert re.fullmatch(r'[^\\/<>"]+\.pdf', name)
