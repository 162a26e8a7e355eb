"""The templates that a lab can fill: those that ship, and its own."""

from functools import cache
from typing import NamedTuple

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from labs.models import writing
from labs.services import files
from protocols.models import WordTemplate
from protocols.pdf.kept import with_styles
from protocols.pdf.pictures import read_stored
from protocols.word.fields import sample
from protocols.word.filling import fill

# Each is made from templates/print/papers/KEY.html, so that its wording can be read and changed as text.
SHIPPED = {"field-card": _("Field card"), "act": _("Act of measurement"), "letter": _("Covering letter")}


class Paper(NamedTuple):
    name: str
    content: bytes


def paper(key: str) -> Paper:
    """By a key of SHIPPED, or the id of a template of the lab in scope."""
    if key in SHIPPED:
        return Paper(str(SHIPPED[key]), _shipped(key))
    if not (key.isdecimal() and len(key) < 10):
        raise Http404
    row = get_object_or_404(WordTemplate.objects.select_related("file"), pk=key)
    return Paper(row.name, read_stored(row.file.pk, row.file.sha256))


def add_template(name: str, content: bytes) -> bool:
    """Tries it first, and raises Refused. Returns whether it replaced one of that name."""
    fill(content, sample())
    file = files.put(content, f"{name}.docx", "templates")
    with writing():
        file.save()
        row = WordTemplate.objects.filter(name=name).first() or WordTemplate(name=name)
        replaced, row.file = bool(row.pk), file
        row.save()
    return replaced


@cache
def _shipped(key: str) -> bytes:
    from protocols.word.from_html import read_html
    from protocols.word.writer import write

    return write(read_html(with_styles(render_to_string(f"print/papers/{key}.html"))))
