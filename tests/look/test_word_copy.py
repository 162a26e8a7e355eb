"""A protocol's Word copy says what its PDF says."""

import shutil
import subprocess
import zipfile
from io import BytesIO
from pathlib import Path

import docx
import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from pypdf import PdfReader

from labs.models import AuditRecord
from labs.services import files
from measurements.methods.registry import METHODS
from noiselab.backups import tables
from protocols.models import Protocol, Submission
from protocols.pdf import preview_pdf
from protocols.pdf.kept import unpacked
from protocols.snapshot import freeze
from protocols.word.copies import word_copy
from protocols.word.from_html import read_html
from protocols.word.from_pdf import read_pdf
from protocols.word.writer import write
from tests.builders import draft, indoor_draft, issued
from tests.cast import http_as
from tests.look.reading import differences, grids, words
from tests.look.test_letterhead import SETTINGS, SIGNERS, logo, save
from tests.pdf.cases import HOSTILE, filled_with, thirds

BACKUP = Path(__file__).parents[1] / "releases/1.0.0/backup.zip"
with zipfile.ZipFile(BACKUP) as archive:
    OLD = {Path(name).name[:4]: archive.read(name) for name in archive.namelist() if name.endswith(".pdf")}


def pictures(content):
    return len(docx.Document(BytesIO(content)).inline_shapes)


def converted(body, css=""):
    return write(read_html(f"<style>{css}</style><main>{body}</main>"))


def test_the_stylesheets_wording_and_counters_are_copied():
    css = 'h2 { counter-increment: n } h2::before { content: "§" counter(n) " " } .no { display: none }'
    copy = converted("<h2>А</h2><p class=no>нет</p><ol><li>б <b> в</b></li><li>г</li></ol><h2>Д &amp; &lt;</h2>", css)
    assert words(copy) == "§1 А 1. б в 2. г §2 Д & <"


def test_merged_cells_keep_their_places():
    rows = "<tr><td rowspan=2>а<td colspan=2>б<td rowspan=2>в<tr><td>г<td>д<tr><td>1<td>2<td>3"
    assert grids(converted(f"<table>{rows}</table>")) == [[[*"аббв"], [*"агдв"], [*"123", ""]]]


def test_only_a_row_that_surely_fits_a_page_is_kept_whole():
    table = docx.Document(BytesIO(converted(f"<table><tr><td>а<tr><td>{'б ' * 2000}<tr><td>{'в<br>' * 80}</table>")))
    assert [bool(row._tr.xpath(".//w:cantSplit")) for row in table.tables[0].rows] == [True, False, False]


def test_the_kept_html_passes_through_a_backup(engineer, supervisor, customer, blank_pdf):
    issued(indoor_draft(engineer, customer))
    lines = list(tables.dump(Submission))
    Submission.objects.all()._raw_delete("default")
    tables.load(Submission, list(tables.fields_of(Submission)), lines)
    assert "Конец протокола" in unpacked(Submission.objects.get().printed)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_drafts_copy_has_the_text_of_its_pdf(method, engineer, customer):
    protocol = draft(engineer, customer, method)
    copy = word_copy(protocol)
    added, lost = differences(copy, preview_pdf(freeze(protocol)))
    assert (added, [piece for piece in lost if piece != "ПРОЕКТ"]) == ([], [])
    assert pictures(copy) == words(copy).count("Рисунок ") > 0
    assert "ПРОЕКТ. КОПИЯ" in words(copy, "header")


@pytest.mark.slow
def test_an_issued_protocols_copy_outlasts_changes_to_the_data_and_the_wording(
    head, supervisor, engineer, customer, monkeypatch
):
    save(head, **SETTINGS, **SIGNERS, new_logo=logo())
    protocol = issued(thirds(engineer, customer, points=1))
    save(head, form_code="Ф-2", remove_logo="on")
    customer.name = "ООО «Новое имя»"
    customer.save()
    monkeypatch.setattr("protocols.pdf.contents.render_to_string", lambda *_args: "<main><p>Иначе</p></main>")
    response = http_as(engineer).get(reverse("protocol-word", args=[protocol.pk]))
    copy = response.content
    assert differences(copy, files.read(protocol.pdf)) == ([], [])
    assert "Не является документом, заверенным электронной печатью" in words(copy, "header")
    assert f"Протокол № {protocol.number}" in words(copy, "footer")
    assert SETTINGS["form_code"] in words(copy, "footer")
    assert pictures(copy) == words(copy).count("Рисунок ") + 2  # The logo and the QR code.
    assert [part.page_width > part.page_height for part in docx.Document(BytesIO(copy)).sections] == [False, True]
    assert ["Замер 2", *["41,1"] * 28] in [row for grid in grids(copy) for row in grid]
    assert AuditRecord.objects.filter(action="downloaded", job_id=protocol.job_id).count() == 1


@pytest.mark.slow
def test_typed_text_stays_text(engineer, customer):
    copy = word_copy(filled_with(engineer, customer, HOSTILE, f"{HOSTILE}<svg></svg></w:t>"))
    assert f"Цель измерений {HOSTILE}<svg></svg></w:t>" in words(copy)


@pytest.mark.slow
@pytest.mark.parametrize("name", OLD)
def test_the_copy_of_a_protocol_of_1_0_0_says_what_its_pdf_says_and_no_more(name):
    copy = write(read_pdf(OLD[name]))
    assert differences(copy, OLD[name]) == ([], [])
    text = words(copy)
    assert pictures(copy) == text.count("Рисунок ") + text.count(" Приложение 1. ") + 1  # The QR code.
    numbers = [word for before, word in zip(text.split(), text.split()[1:], strict=False) if before == "Таблица"]
    assert numbers == [str(number) for number in range(1, len(numbers) + 1)]


@pytest.mark.slow
def test_a_protocol_with_no_kept_html_is_copied_from_its_pdf(engineer, supervisor, customer, plain_pdf):
    protocol = issued(indoor_draft(engineer, customer))
    pdf = files.put(OLD["6f24"], "old.pdf", "protocols", "application/pdf")
    pdf.save()
    Protocol.objects.update(pdf=pdf)
    assert Submission.objects.get().printed is None
    url = reverse("protocol-word", args=[protocol.pk])
    found = grids(http_as(engineer).get(url).content)
    # As read off pages 1 and 7 of that PDF.
    assert [["Точка", "Расположение", "Высота, м", "До здания, м"], ["1", "У западного угла дома", "1,5", "2"]] in [
        table[:2] for table in found
    ]
    assert ["LAmax, дБА", "1", "66,0", "70", "+4,0", "соответствует норме"] in [row for grid in found for row in grid]
    default_storage.delete(pdf.path)
    assert "old.pdf is missing" in http_as(engineer).get(url, follow=True).text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_shows_the_mark_and_the_count_on_every_page(engineer, customer, tmp_path):
    (tmp_path / "copy.docx").write_bytes(word_copy(indoor_draft(engineer, customer)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "copy.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "copy.pdf").pages]
    assert "Конец протокола" in pages[-1]
    for number, text in enumerate(pages, 1):
        assert "КОПИЯ в формате Word" in text
        assert f"Страница {number} из {len(pages)}" in text
