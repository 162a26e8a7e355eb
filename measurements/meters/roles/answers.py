"""A person's answers about roles, and the question that asks for them."""

import re

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import AmbiguousError
from measurements.meters.layout import Table
from measurements.meters.lines import Line, Tag, label_key
from measurements.meters.names import fold
from measurements.meters.options import Options
from measurements.meters.roles import words

_POSITION = re.compile(r"(row|column):\d+")
_SHOWN = 5


def row_key(table: Table, index: int) -> str:
    """The place in the file of the table's row `index`, counted from its first row of data."""
    return f"{'column' if table.turned else 'row'}:{table.number_of(index)}"


def column_key(table: Table, index: int) -> str:
    return f"{'row' if table.turned else 'column'}:{table.columns[index].origin or index + 1}"


class Answers:
    def __init__(self, options: Options) -> None:
        self._places = {key: role for key, role in options.roles.items() if _POSITION.fullmatch(key)}
        self._labels = {_folded(key): role for key, role in options.roles.items() if key not in self._places}
        self._labels.pop("", None)

    def find(self, key: str, *labels: str) -> tuple[str, str] | None:
        """The role given for this place or else for one of these labels, and which it was."""
        if key in self._places:
            return self._places[key], "answered"
        found = (self._labels.get(_folded(label)) for label in labels if self._labels)
        return next(((role, "remembered") for role in found if role), None)


def _folded(label: str) -> str:
    return fold(label_key(cells.clean(label)))


def line(key: str, tag: Tag, changeable: bool = True) -> Line:
    # "Замер 3" is another reading in the next table.
    lasting = not (tag.why == "run" or (words.is_repeat(tag.label) and "#" in words.stem(tag.label)))
    remembered = label_key(tag.label) if lasting and changeable else ""
    return Line(key, tag.role, tag.why, tag.label, remembered, tag.quantity, ", ".join(tag.parts), changeable)


def ask_about_columns(table: Table) -> None:
    """Where no column names a level, what the columns mean is asked instead."""
    unknown = {column_key(table, i): c.tag for i, c in enumerate(table.columns) if c.tag.role == "unknown"}
    if unknown and (table.has_levels or any(tag.quantity for tag in unknown.values())):
        raise question([line(key, tag) for key, tag in unknown.items()])


def question(lines: list[Line]) -> AmbiguousError:
    def title(line: Line) -> str:
        kind, _colon, number = line.key.partition(":")
        place = (_("row %(number)s") if kind == "row" else _("column %(number)s")) % {"number": number}
        return f"{place} «{line.label[:60]}»" if line.label else place

    shown = ", ".join(map(title, lines[:_SHOWN])) + (" …" if len(lines) > _SHOWN else "")
    error = AmbiguousError(
        "roles",
        _("The role of %(lines)s is not clear. %(reason)s Say whether it is a reading, a background or something else.")
        % {"lines": shown, "reason": lines[0].reason},
    )
    error.lines = lines
    return error
