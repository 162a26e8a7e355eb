"""Tables of results, drawn alike under a grid, where each number opens to its formula, and in the protocol."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_number
from measurements.entry.engine.fields import Text

VERDICTS = {"complies": _("complies"), "exceeds": _("exceeds"), "undetermined": _("undetermined")}
BRIEF_VERDICTS = {"complies": _("within"), "exceeds": _("over"), "undetermined": _("unsure")}


class Cell(NamedTuple):
    """`path` leads to the number in the result; `tone` is a verdict, or another class for the style sheets."""

    text: str = ""
    path: str = ""
    tone: str = ""
    span: int = 1


class Row(NamedTuple):
    label: Text
    cells: Sequence[Cell]
    strong: bool = False


def number(value: float | None, path: str, decimals: int = 1, *, signed: bool = False, tone: str | None = "") -> Cell:
    return Cell(format_number(value, decimals, signed=signed), path if value is not None else "", tone or "")


def verdict(value: str | None, *, brief: bool = False) -> Cell:
    """`brief` fits a column of numbers."""
    return Cell(str((BRIEF_VERDICTS if brief else VERDICTS)[value]), tone=value) if value else Cell("—")


def rows_html(rows: Iterable[Row], *, links: bool = True) -> SafeString:
    parts = []
    for row in rows:
        parts.append(f'<tr class="{"strong" * row.strong}"><th scope="row">{escape(row.label)}</th>')
        parts += [_cell_html(str(text), path if links else "", tone, span) for text, path, tone, span in row.cells]
        parts.append("</tr>")
    return mark_safe("".join(parts))


@lru_cache(maxsize=8192)
def _cell_html(text: str, path: str, tone: str, span: int) -> str:
    """Remembered, since a save draws hundreds of cells and changes a few."""
    text = html.escape(text)
    if path:
        text = f'<button type="button" tabindex="-1" data-explain="{html.escape(path)}">{text}</button>'
    spanned = f' colspan="{span:d}"' if span > 1 else ""
    return f'<td class="{html.escape(tone)}"{spanned}>{text}</td>'


@dataclass(frozen=True)
class Table:
    """A table of its own. `head` starts with the heading of the rows' labels."""

    caption: Text
    head: Sequence[Text]
    rows: Sequence[Row]

    def html(self, *, links: bool = True) -> SafeString:
        head = "".join(f'<th scope="col">{escape(label)}</th>' for label in self.head)
        table = (
            f'<table class="results"><caption>{escape(self.caption)}</caption>'
            f"<thead><tr>{head}</tr></thead><tbody>{rows_html(self.rows, links=links)}</tbody></table>"
        )
        return mark_safe(f'<div class="scroller" tabindex="0">{table}</div>' if links else table)
