"""Tables of results, drawn alike under a grid, where each number opens to its formula, and in the protocol."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_number
from measurements.entry.engine.fields import Text
from measurements.entry.engine.markup import joined, tag

VERDICTS = {"complies": _("complies"), "exceeds": _("exceeds"), "undetermined": _("undetermined")}
BRIEF_VERDICTS = {"complies": _("within"), "exceeds": _("over"), "undetermined": _("unsure")}


class Cell(NamedTuple):
    """`path` leads to the number in the result; `tone` is a verdict, or another class for the style sheets."""

    text: str = ""
    path: str = ""
    tone: str = ""
    span: int = 1


class Row(NamedTuple):
    """A `strong` row is a result, and `beside` goes with one, as its limit does. Other rows are workings."""

    label: Text
    cells: Sequence[Cell]
    strong: bool = False
    beside: bool = False

    @property
    def is_result(self) -> bool:
        return self.strong or self.beside


def number(value: float | None, path: str, decimals: int = 1, *, signed: bool = False, tone: str | None = "") -> Cell:
    return Cell(format_number(value, decimals, signed=signed), path if value is not None else "", tone or "")


def verdict(value: str | None, *, brief: bool = False) -> Cell:
    """`brief` fits a column of numbers."""
    return Cell(str((BRIEF_VERDICTS if brief else VERDICTS)[value]), tone=value) if value else Cell("—")


def rows_html(rows: Iterable[Row], *, links: bool = True) -> SafeString:
    return joined(*(row_html(row, links=links) for row in rows))


def row_html(row: Row, *, links: bool = True) -> SafeString:
    cells = (_cell_html(str(text), path if links else "", tone, span) for text, path, tone, span in row.cells)
    look = "strong" if row.strong else "result" if row.beside else ""
    return tag("tr", tag("th", row.label, scope="row"), *cells, class_=look)


def figure_html(text: str, path: str) -> SafeString:
    """A number, which opens to its formula if it has a path."""
    return tag("button", text, type="button", tabindex=-1, data_explain=path) if path else joined(text)


@lru_cache(maxsize=8192)
def _cell_html(text: str, path: str, tone: str, span: int) -> SafeString:
    """Remembered, since a save draws hundreds of cells and changes a few."""
    return tag("td", figure_html(text, path), class_=tone, colspan=span if span > 1 else None)


@dataclass(frozen=True)
class Table:
    """A table of its own. `head` starts with the heading of the rows' labels."""

    caption: Text
    head: Sequence[Text]
    rows: Sequence[Row]

    def html(self, *, links: bool = True) -> SafeString:
        table = self.element(links=links)
        return tag("div", table, class_="scroller", tabindex=0) if links else table

    def element(self, *, links: bool = True) -> SafeString:
        head = tag("thead", tag("tr", *(tag("th", label, scope="col") for label in self.head)))
        body = tag("tbody", rows_html(self.rows, links=links))
        return tag("table", tag("caption", self.caption), head, body, class_="results")
