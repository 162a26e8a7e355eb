import io
import zipfile
from datetime import date

from django.core.files.storage import default_storage
from django.utils import timezone
from python_calamine import CalamineWorkbook

from labs.models import AuditRecord
from labs.scope import no_lab
from labs.services import files
from protocols.models import Signature
from tests.cast import http_as
from tests.register.rows import allow_days, client_of, issued_row, row, site_of

TRICKY = ["=1+1", "+7 900", "-5", "@SUM(A1)", "{=A1}", "007", "1/2025", "1e5", "http://example.org", "a\x01b\x1fc"]
TRICKY += ["_x0041_", "<r><t>x</t></r>", "<r>&</r>"]


def table_of(response):
    return CalamineWorkbook.from_filelike(io.BytesIO(response.content)).get_sheet_by_index(0).to_python()


def archive_of(http, **query):
    response = http.get("/protocols/export.zip", query)
    with no_lab():  # As when the server sends it, after the request's scope has ended.
        chunks = list(response.streaming_content)
    return zipfile.ZipFile(io.BytesIO(b"".join(chunks))), chunks


def test_text_stays_text_in_the_workbook(engineer):
    for text in TRICKY:
        row(engineer, client_of(text, inn="0012345678"), site_of(text, text), number=text)
    response = http_as(engineer).get("/protocols/export.xlsx")
    cells = [(line[0], line[3], line[4], line[5], line[6]) for line in table_of(response)[:0:-1]]
    assert cells == [(text, text, "0012345678", text, text) for text in TRICKY]
    sheet = zipfile.ZipFile(io.BytesIO(response.content)).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in sheet and b"<f " not in sheet and b"hyperlink" not in sheet


def test_the_workbook_holds_every_page_of_what_was_filtered_and_is_audited(lab, engineer, customer):
    allow_days(lab, 5)
    for number in range(21):
        issued_row(engineer, customer, str(number), date(2025, 3, 3))
    row(engineer, customer)
    heading, *lines = table_of(http_as(engineer).get("/protocols/export.xlsx", {"state": "issued"}))
    line = dict(zip(heading, lines[0], strict=True))
    assert len(lines) == 21
    assert [line[name] for name in ("Number", "Issue date", "Last day to report", "Report overdue")] == [
        *("20", date(2025, 3, 3), date(2025, 3, 10), "Yes")
    ]
    entry = AuditRecord.objects.get(action="exported")
    assert entry.actor_id == engineer.pk
    assert entry.changes == {"format": [None, "XLSX"], "protocols": [None, 21], "filters": [None, "Status: Issued"]}


def test_the_archive_has_safe_unique_names_and_is_audited(engineer, customer):
    made = [issued_row(engineer, customer, number) for number in ("А/1", "а:1", "../../x")]
    made.append(issued_row(engineer, customer, "9", state="withdrawn"))
    signature = files.put(b"signed", "any.sig", "signatures")
    signature.save()
    Signature.objects.create(protocol=made[1], file=signature, signers=[], checked_at=timezone.now())
    row(engineer, customer)
    issued_row(engineer, client_of("Другой"), "10")
    archive, chunks = archive_of(http_as(engineer), client=customer.pk)
    assert {name: archive.read(name).decode() for name in archive.namelist()} == {
        "Протокол А_1.pdf": "PDF of А/1",
        "Протокол а_1 (2).pdf": "PDF of а:1",
        "Протокол а_1 (2).pdf.sig": "signed",
        "Протокол .._.._x.pdf": "PDF of ../../x",
        "Протокол 9 (withdrawn).pdf": "PDF of 9",
    }
    assert len(chunks) == 6
    jobs = AuditRecord.objects.filter(action="downloaded", actor_id=engineer.pk).values_list("job_id", flat=True)
    assert sorted(jobs) == sorted(protocol.job_id for protocol in [*made, made[1]])


def test_a_lost_or_changed_pdf_is_named_in_the_archive(engineer, customer):
    lost, changed, _good = (issued_row(engineer, customer, number) for number in "123")
    default_storage.delete(lost.pdf.path)
    with default_storage.open(changed.pdf.path, "wb") as file:
        file.write(b"other")
    archive, _chunks = archive_of(http_as(engineer))
    assert archive.namelist() == ["Протокол 3.pdf", "MISSING FILES.txt"]
    assert archive.read("MISSING FILES.txt").decode().splitlines()[1:] == ["Протокол 1.pdf", "Протокол 2.pdf"]


def test_an_empty_or_too_large_export_is_refused(engineer, customer, monkeypatch):
    http = http_as(engineer)
    row(engineer, customer)
    assert "no PDF to download" in http.get("/protocols/export.zip", follow=True).text
    for number in "12":
        issued_row(engineer, customer, number)
    monkeypatch.setattr("protocols.register.archive.MAX_PROTOCOLS", 1)
    monkeypatch.setattr("protocols.register.workbook.MAX_ROWS", 1)
    for kind in ("zip", "xlsx"):
        assert "at most 1 protocols" in http.get(f"/protocols/export.{kind}", follow=True).text
    assert not AuditRecord.objects.filter(action__in=["exported", "downloaded"]).exists()
