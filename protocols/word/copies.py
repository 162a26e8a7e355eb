"""A protocol's Word copy."""

import re
from collections.abc import Sequence

from django.conf import settings
from PIL import Image

from measurements import pdf_pages
from protocols.models import Protocol
from protocols.pdf import render_pdf
from protocols.pdf.documents import draft_html
from protocols.pdf.kept import unpacked, with_styles
from protocols.pdf.pictures import Pictures, read_stored, stored_picture
from protocols.snapshot import as_approved, freeze
from protocols.word.from_html import Drawing, read_html
from protocols.word.from_pdf import read_pdf
from protocols.word.writer import write

OF_ISSUED = (
    "КОПИЯ в формате Word. Не является документом, заверенным электронной печатью.\n"
    "Штамп, QR-код и сведения о вложениях относятся к подлиннику в формате PDF."
)
OF_DRAFT = "ПРОЕКТ. КОПИЯ в формате Word. Не является документом, заверенным электронной печатью."
# A drawing is laid out this much larger than it prints, which gives it 300 dots an inch.
ENLARGED = 1.5
MAX_PIXELS = 3000


def word_copy(protocol: Protocol) -> bytes:
    """That of an issued protocol says what its PDF says, whatever has changed since. Raises Refused."""
    submission = protocol.frozen
    if protocol.pdf:
        if not (submission and submission.printed):
            return write(read_pdf(read_stored(protocol.pdf.pk, protocol.pdf.sha256)), OF_ISSUED)
        return write(read_html(unpacked(submission.printed), stored_picture, _paint), OF_ISSUED)
    snapshot, results = (as_approved(submission), submission.results) if submission else (freeze(protocol), None)
    html = draft_html(snapshot, results, Pictures())
    return write(read_html(with_styles(html), stored_picture, _paint), OF_DRAFT)


def _paint(drawings: Sequence[Drawing]) -> list[Image.Image]:
    """By the renderer that draws them in the PDF, each on a page of its own size."""
    if not drawings:
        return []
    rules, pages = ["svg { display: block }"], []
    for index, drawing in enumerate(drawings):
        width, height = f"{drawing.width * ENLARGED:.1f}pt", f"{drawing.height * ENLARGED:.1f}pt"
        no_footer = "@bottom-left { content: none } @bottom-right { content: none }"
        rules.append(f"@page n{index} {{ size: {width} {height}; margin: 0; {no_footer} }}")
        rules.append(f"#n{index} {{ page: n{index} }} #n{index} svg {{ width: {width}; height: {height} }}")
        pages.append(f'<div id="n{index}">{drawing.svg}</div>')
    stylesheet = f'<link rel="stylesheet" href="{settings.STATIC_URL}print/document.css">'
    html = f"{stylesheet}<style>{''.join(rules)}</style>{''.join(pages)}"
    named = set(re.findall(r'<image [^>]*href="([^"]+)"', html))
    pdf = render_pdf(html, {address: stored_picture(address) for address in named})
    return [pdf_pages.drawn(pdf, number, MAX_PIXELS) for number in range(1, len(drawings) + 1)]
