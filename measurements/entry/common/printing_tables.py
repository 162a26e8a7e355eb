"""Tables of numbers for paper. The caption is in the header, so it repeats on a new page and is never stranded."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table

_SYMBOL = re.compile(r"\b(?:(L)(AImax|Amax|Aeq|EA|Ai|A|WA|W|k)|(K)([12]A|[1-5])|(u)([AB]))\b")
# A longer group of rows may break across pages, so that it leaves no large gap.
MAX_KEPT_ROWS = 8


class Head(NamedTuple):
    text: Text
    span: int = 1
    down: int = 1


@dataclass(frozen=True)
class PrintTable:
    """`head` is the header's rows, each starting at the labels' column; `lines` stand under the caption.

    `groups` are runs of rows, each kept on one page if it is short. A row without cells is a subheading. `kind` holds
    classes: `brief` or `wide` for a narrow or wide column of labels, `dense` for small type, `keep` for one page.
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

    def html(self) -> SafeString:
        width = sum(item.span for item in self.head[0])
        columns = "".join(
            '<col class="label">' if not index else '<col class="named">' if item.down > 1 else "<col>" * item.span
            for index, item in enumerate(self.head[0])
        )
        lines = "".join(f'<div class="line">{escape(line)}</div>' for line in self.lines)
        head = "".join(f"<tr>{''.join(map(_head, row))}</tr>" for row in self.head)
        body = "".join(_group(rows, width) for rows in self.groups if rows)
        caption = f'<td class="caption" colspan="{width}"><div class="title">{escape(self.caption)}</div>{lines}</td>'
        return mark_safe(
            f'<div class="scroller" tabindex="0"><table class="grid numbers {escape(self.kind)}">'
            f"<colgroup>{columns}</colgroup><thead><tr>{caption}</tr>{head}</thead>{body}</table></div>"
        )


def with_subscripts(text: Text) -> SafeString:
    """Escaped, with LAeq, K1 and their like set as the standards set them."""
    return mark_safe(_SYMBOL.sub(lambda found: f"<i>{found[0][0]}</i><sub>{found[0][1:]}</sub>", escape(str(text))))


def _head(item: Head) -> str:
    tag = "th" if item.text else "td"
    return f'<{tag} colspan="{item.span:d}" rowspan="{item.down:d}">{with_subscripts(item.text)}</{tag}>'


def _group(rows: Sequence[Row], width: int) -> str:
    kept = "keep" if len(rows) <= MAX_KEPT_ROWS else ""
    return f'<tbody class="{kept}">{"".join(_row(row, width) for row in rows)}</tbody>'


def _row(row: Row, width: int) -> str:
    if not row.cells:
        return f'<tr class="subheading"><td colspan="{width}">{with_subscripts(row.label)}</td></tr>'
    label = f'<th scope="row">{with_subscripts(row.label)}</th>' if row.label else "<td></td>"
    return f'<tr class="{"strong" * row.strong}">{label}{"".join(map(_cell, row.cells))}</tr>'


def _cell(cell: Cell) -> str:
    tone = f' class="{escape(cell.tone)}"' if cell.tone else ""
    span = f' colspan="{cell.span:d}"' if cell.span > 1 else ""
    return f"<td{tone}{span}>{escape(cell.text)}</td>"


def as_typed(level: float | None) -> Cell:
    """A reading with every digit that it has, and at least one decimal, so that a column lines up."""
    if level is None:
        return Cell("—")
    return Cell(format(Decimal(repr(float(level))), "f").replace(".", ",").replace("-", "−"))
