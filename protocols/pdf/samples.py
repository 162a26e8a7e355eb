"""A protocol's frame with nothing in it, which shows a letterhead before it is saved."""

import base64

from django.template.loader import render_to_string
from django.utils import translation

from labs.models import Member
from protocols.characters import printable
from protocols.letterhead import Frozen, for_printing
from protocols.pdf.renderer import render_pdf

LOGO = "/stored/logo.png"


def letterhead_page(member: Member, letterhead: Frozen, logo: bytes | None) -> str:
    address = f"data:image/png;base64,{base64.b64encode(logo).decode()}" if logo else ""
    return printable(_html(member, letterhead, address, on_screen=True))


def letterhead_pdf(member: Member, letterhead: Frozen, logo: bytes | None) -> bytes:
    return render_pdf(_html(member, letterhead, LOGO if logo else "", on_screen=False), {LOGO: logo or b""})


@translation.override("ru")
def _html(member: Member, letterhead: Frozen, logo_address: str, on_screen: bool) -> str:
    context = {
        "lab": member.lab,
        "letterhead": for_printing(letterhead, logo_address),
        "author": {"post": "Должность автора", "name": "Имя автора"},
        "staff": [({"post": "Должность исполнителя", "name": "Имя исполнителя"}, "")],
        "on_screen": on_screen,
    }
    return render_to_string("print/letterhead_sample.html", context)
