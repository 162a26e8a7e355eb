"""A head sets the form of the lab's protocols."""

import re
from io import BytesIO

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.html import strip_tags
from PIL import Image
from pypdf import PdfReader

from labs.errors import Refused
from labs.models import StoredFile
from protocols.changes import changes_between
from protocols.letterhead import TEXTS
from protocols.models import Letterhead
from protocols.pdf import preview_page, sealed_pdf
from protocols.pdf.trial import check_files
from protocols.snapshot import freeze
from tests.builders import indoor_draft, submitted
from tests.cast import http_as
from tests.pdf.cases import HOSTILE, needs_poppler, outside_margins, ready

SETTINGS = {
    "lines_above": "Холдинг «Образец»",
    "lines_below": "Сайт: lab.example.org",
    "title": "ПРОТОКОЛ ИСПЫТАНИЙ",
    "subtitle": "физических факторов",
    "form_code": "Ф-07.8-01, редакция 3",
    "statements": "Протокол хранится пять лет.",
}
SIGNERS = {"author_signs": "on", "signature_lines": "Менеджер по качеству; Образцова О. О.\r\n\r\nНормоконтролёр"}


def logo(size=(300, 200)):
    output = BytesIO()
    Image.new("RGBA", size, (200, 30, 30, 128)).save(output, "PNG")
    return SimpleUploadedFile("знак.png", output.getvalue())


def save(head, route="letterhead", **fields):
    http = http_as(head)
    version = http.get(reverse("letterhead")).context["form"]["version"].value()
    return http.post(reverse(route), {"logo_place": "beside", "version": version, **fields})


def printed(snapshot):
    page = re.sub(r'<body data-footer="(.*?)">', r"\1", preview_page(snapshot))
    return " ".join(strip_tags(page.replace("<", " <")).split())


def test_the_settings_add_to_a_protocol_and_take_only_its_title(head, engineer, customer):
    draft = indoor_draft(engineer, customer)
    plain = printed(freeze(draft))
    assert save(head, **SETTINGS, **SIGNERS).status_code == 302
    own = printed(freeze(draft))
    added = (*SETTINGS.values(), "Менеджер по качеству Образцова О. О. Нормоконтролёр", "оформил Специалист Engineer")
    assert [text for text in added if text not in own] == []
    rest = iter(own.split())
    assert all(word in rest for word in plain.replace("________ измерений шума", "").split())


def test_a_submission_keeps_the_letterhead_that_it_was_frozen_with(head, engineer, customer):
    save(head, **SETTINGS, new_logo=logo())
    draft = indoor_draft(engineer, customer)
    snapshot = submitted(draft).submission.snapshot
    before = preview_page(snapshot)
    save(head, form_code="Ф-2", remove_logo="on")
    assert preview_page(snapshot) == before
    assert 'class="logo"' in before
    assert 'class="logo"' not in preview_page(freeze(draft))
    change = {"label": "Бланк протокола: Код формы", "old": "Ф-07.8-01, редакция 3", "new": "Ф-2"}
    assert change in changes_between(snapshot, freeze(draft))


def test_a_snapshot_without_a_letterhead_prints_none(head, engineer, customer):
    draft = indoor_draft(engineer, customer)
    old = freeze(draft)
    assert "letterhead" not in old
    save(head)
    assert changes_between(old, freeze(draft)) == []
    save(head, **SETTINGS)
    assert "ИСПЫТАНИЙ" not in printed(old)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"statements": "Спасибо 🙂"}, "Standing statements: the protocol cannot print 🙂 (U+1F642)"),
        ({"title": "СПРАВКА"}, "must hold the word"),
        ({"lines_above": "а\n" * 5}, "room for 4 lines"),
        ({"form_code": "Ф" * 81}, "at most 80 characters"),
        ({"new_logo": SimpleUploadedFile("a.png", b"<svg/>")}, "a.png is not a whole"),
    ],
)
def test_a_fault_is_named_and_nothing_is_saved_or_lost(head, fields, message):
    page = save(head, subtitle="моя строка", **fields).text
    assert message in page
    assert "моя строка" in page
    assert not Letterhead.objects.exists()


def test_the_preview_shows_what_is_typed_as_text_and_saves_nothing(head):
    answer = save(head, "letterhead-preview", lines_above=HOSTILE, subtitle="🙂", new_logo=logo()).json()
    assert "&lt;img src=" in answer["page"]
    assert "data:image/png" in answer["page"]
    assert list(answer["faults"]) == ["subtitle"]
    assert not Letterhead.objects.exists()
    assert not StoredFile.objects.exists()


def test_a_lost_logo_stops_the_approval(head, engineer, customer):
    save(head, new_logo=logo())
    snapshot = freeze(indoor_draft(engineer, customer))
    default_storage.delete(Letterhead.objects.get().logo.path)
    with pytest.raises(Refused, match=r"знак\.png is missing"):
        check_files(snapshot)


@pytest.mark.slow
def test_the_pdf_has_the_code_on_every_page_and_stays_archival(head, engineer, customer):
    save(head, **SETTINGS, **SIGNERS, new_logo=logo())
    reader = PdfReader(BytesIO(sealed_pdf(ready(indoor_draft(engineer, customer)))))
    for page in reader.pages:
        assert "Ф-07.8-01, редакция 3" in page.extract_text()
        assert "Протокол № 7/2026" in page.extract_text()
    # Beside the logo, the longest of the lab's usual lines still has room.
    assert re.search(r"аккредитованных лиц: \S", reader.pages[0].extract_text())
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    picture = reader.pages[0].images[0].indirect_reference.get_object()
    assert (picture["/Width"], picture["/ColorSpace"]) == (300, "/DeviceRGB")
    assert "/SMask" not in picture
    assert not picture.get("/Interpolate").value


@pytest.mark.slow
@needs_poppler
def test_the_longest_settings_stay_on_the_page(head, engineer, customer):
    longest = {name: ("ПРОТОКОЛ Широкий " * 200)[: Letterhead._meta.get_field(name).max_length] for name in TEXTS}
    assert save(head, **longest, logo_place="above", author_signs="on", new_logo=logo((3000, 200))).status_code == 302
    pdf = sealed_pdf(ready(indoor_draft(engineer, customer)))
    assert outside_margins(pdf) == []
