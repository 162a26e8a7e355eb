"""Plans and charts as pictures, which every version of Word shows alike."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from django.conf import settings
from PIL import Image

from measurements import pdf_pages
from protocols.pdf import render_pdf
from protocols.pdf.pictures import stored_picture

# A drawing is laid out this much larger than it prints, which gives it 300 dots an inch.
ENLARGED = 1.5
MAX_PIXELS = 3000


class Drawing(NamedTuple):
    svg: str
    width: float
    height: float


def paint(drawings: Sequence[Drawing]) -> list[Image.Image]:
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
