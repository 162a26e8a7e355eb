"""Tables of numbers for paper."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from django.template.loader import render_to_string
from django.utils.html import escape, format_html_join
from django.utils.safestring import SafeString

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table

_SYMBOL = re.compile(r"\b(L(?:AImax|Amax|Aeq|EA|Ai|A|WA|W|k)|K(?:[12]A|[1-5])|u[AB])\b")
# A longer group of rows may break across pages, so that it leaves no large gap.
MAX_KEPT_ROWS = 8
# As many lines as leave less than a third of a page empty, with a caption and a header; and the letters in a line.
MAX_KEPT_LINES, LABEL_LETTERS = 11, 42


class Head(NamedTuple):
    text: Text
    span: int = 1
    down: int = 1


@dataclass(frozen=True)
class PrintTable:
    """`head` is the header's rows, each starting at the labels' column; `lines` stand under the caption.

    `groups` are runs of rows; each after the first is kept on one page if it is short. A row without cells is a
    subheading. `kind` holds classes: `brief` or `wide` for a narrow or wide column of labels, `dense` for small
    type.
    """

    caption: Text
    head: Sequence[Sequence[Head]]
    groups: Sequence[Sequence[Row]]
    lines: Sequence[str] = ()
    kind: str = ""

    @classmethod
    def of(cls, table: Table, kind: str = "") -> Self:
        return cls(table.caption, [[Head(text) for text in table.head]], [table.rows], kind=kind)

    @classmethod
    def by_band(
        cls,
        caption: Text,
        keys: Sequence[str],
        groups: Sequence[Sequence[Row]],
        others: Mapping[str, str],
        *,
        lines: Sequence[str] = (),
        kind: str = "",
        bands_name: str = "октавных",
    ) -> Self:
        """`keys` are the columns: bands, then any of `others`, which maps a key to its heading."""
        bands = [Head(format_given(float(key))) for key in keys if key not in others]
        rest = [Head(others[key], down=2 if bands else 1) for key in keys if key in others]
        if not bands:
            return cls(caption, [[Head("Величина"), *rest]], groups, lines, kind)
        over = Head(f"Среднегеометрические частоты {bands_name} полос, Гц", len(bands))
        return cls(caption, [[Head("Величина", down=2), over, *rest], bands], groups, lines, kind)

    @property
    def columns(self) -> list[str]:
        """The class of each column."""
        rest = (kind for item in self.head[0][1:] for kind in (["named"] if item.down > 1 else [""] * item.span))
        return ["label", *rest]

    def html(self) -> SafeString:
        head = [[(item, with_subscripts(item.text)) for item in row] for row in self.head]
        bodies = [(kept, [(row, with_subscripts(row.label)) for row in rows]) for kept, rows in self._bodies()]
        return render_to_string("print/parts/table.html", {"table": self, "head": head, "bodies": bodies})

    def _bodies(self) -> list[tuple[bool, Sequence[Row]]]:
        """Runs of rows, and whether each stays on one page.

        Never the first: WeasyPrint would take the page for empty, and split the run wherever the page ends.
        """
        return [
            (index > 0 and len(rows) <= MAX_KEPT_ROWS and _lines(rows) <= MAX_KEPT_LINES, rows)
            for index, rows in enumerate(filter(None, self.groups))
        ]


def _lines(rows: Sequence[Row]) -> int:
    return sum(1 + len(str(row.label)) // LABEL_LETTERS for row in rows)


def with_subscripts(text: Text) -> SafeString:
    """Escaped, with LAeq, K1 and their like set as the standards set them."""
    *pieces, last = _SYMBOL.split(str(text))
    symbols = ((before, symbol[0], symbol[1:]) for before, symbol in zip(pieces[::2], pieces[1::2], strict=True))
    return format_html_join("", "{}<i>{}</i><sub>{}</sub>", symbols) + escape(last)


def as_typed(level: float | None) -> Cell:
    """A reading with every digit that it has, and at least one decimal, so that a column lines up."""
    if level is None:
        return Cell("—")
    return Cell(format(Decimal(repr(float(level))), "f").replace(".", ",").replace("-", "−"))
