import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from django.templatetags.static import static
from pypdf import PdfReader

from protocols import pdf
from protocols.pdf import renderer
from protocols.pdf.renderer import ResourceError
from protocols.snapshot import freeze
from tests.pdf import cases
from tests.pdf.cases import HOSTILE, document, fonts, outside_margins, squeezed, text_of

pytestmark = cases.needs_poppler


def test_thirds_go_on_landscape_pages_with_every_reading(engineer, customer):
    rendered = pdf.preview_pdf(freeze(cases.thirds(engineer, customer, points=2)))
    pages = PdfReader(BytesIO(rendered)).pages
    assert [page.mediabox.width > page.mediabox.height for page in (pages[0], pages[-1])] == [False, True]
    text = text_of(rendered)
    assert "Замер 3 " + "42,2 " * 28 in text and "8000 10000" in text and "Время реверберации, с 0,8" in text
    assert "Конец протокола" in pages[-1].extract_text()
    assert outside_margins(rendered) == []


def test_long_texts_and_unbroken_words_stay_whole_and_inside_the_margins(engineer, customer):
    protocol = cases.filled_with(engineer, customer, "Ш" * 120, "Длинный текст. " * 20 + "Ђ" * 300)
    rendered = pdf.preview_pdf(freeze(protocol))
    assert outside_margins(rendered) == []
    # Purpose, the client's data, deviations, conclusion, place and conditions.
    assert text_of(rendered).count("Ђ") == 6 * 300


def test_hostile_text_stays_text(engineer, customer):
    snapshot = freeze(cases.filled_with(engineer, customer, HOSTILE, HOSTILE))
    html = pdf.preview_page(snapshot)
    assert html.count("&lt;img src=") > 30
    assert '<img src="/static' not in html and "<link rel=attachment" not in html and "</style>" not in html
    rendered = pdf.preview_pdf(snapshot)
    assert squeezed(text_of(rendered)).count(squeezed(HOSTILE)) > 30
    assert not PdfReader(BytesIO(rendered)).attachments


@pytest.mark.parametrize(
    "tag", ['<img src="{}">', '<link rel="attachment" href="{}">', '<link rel="stylesheet" href="{}">']
)
def test_nothing_but_static_files_and_the_given_ones_is_loaded(tag, tmp_path, settings):
    (tmp_path / "static").mkdir()
    (tmp_path / "static" / "own.css").write_text("p {}")
    (tmp_path / "private.css").write_text("p {}")
    pdf.warm_up()
    settings.STATICFILES_DIRS = [tmp_path / "static"]
    (tmp_path / "static" / "link.css").symlink_to(tmp_path / "private.css")
    assert pdf.render_pdf(f'<link rel="stylesheet" href="{static("own.css")}">').startswith(b"%PDF")
    for address in (
        (tmp_path / "private.css").as_uri(),
        f"{settings.STATIC_URL}../private.css",
        f"{settings.STATIC_URL}{tmp_path}/private.css",
        f"{settings.STATIC_URL}link.css",
        "/stored/other.png",
        "data:text/css,p{}",
    ):
        with pytest.raises(ResourceError):
            pdf.render_pdf(tag.format(address))


def test_no_system_font_is_used_and_no_character_vanishes():
    rendered = pdf.render_pdf(document("<p>Δα ≥ √2 − Σ ± № 中 a\u202ebc <b><i>ж</i></b></p>"))
    assert fonts(rendered) == {("Protocol", "yes")}
    assert "Δα ≥ √2 − Σ ± № [U+4E2D] abc" in text_of(rendered)


def test_threads_each_get_their_own_document():
    pages = [document(f"<p>Документ {number}.</p>") for number in range(6)]
    with ThreadPoolExecutor(3) as pool:
        texts = [text_of(rendered) for rendered in pool.map(pdf.render_pdf, pages)]
    assert all(f"Документ {number}." in text for number, text in enumerate(texts))


def test_the_routes_load_without_the_renderer():
    code = "import django, sys; django.setup(); import protocols.urls.documents; print('weasyprint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_fonts_are_loaded_once_and_again_after_the_temporary_files_are_cleared(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    renderer._fonts.cache_clear()
    folders = set()
    for _ in range(2):
        pdf.render_pdf(document("Раз"))
        folders |= set(tmp_path.glob("weasyprint-*"))
    (folder,) = folders
    shutil.rmtree(folder)
    rendered = pdf.render_pdf(document("<i>Два</i>"), embedded=[pdf.Embedded("a.txt", b"1")])
    assert "Два" in text_of(rendered)
    assert "Protocol-Italic" in cases.poppler("pdffonts", rendered)
    assert PdfReader(BytesIO(rendered)).attachments["a.txt"] == [b"1"]
