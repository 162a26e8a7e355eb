"""A grid: groups of rows over shared columns, with rows of results beneath."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.html import escape
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import Block, Live, View, control
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import Field, Text
from measurements.entry.engine.tables import Row, rows_html
from measurements.methods.base import Result

NEW_ROW = "__n__"


@dataclass(frozen=True)
class Group:
    prefix: str
    label: Text
    # Rows that the sheet names, by number. None for a group that grows as it is filled.
    names: Mapping[int, Text] | None
    minimum: int
    maximum: int
    removable: bool

    def row_label(self, number: int | str) -> str:
        if self.names is not None and isinstance(number, int):
            return str(self.names[number])
        return f"{self.label} {number}"


class Grid(Block):
    def __init__(self, cells: Cells, grid_id: str, title: Text, columns: Sequence[Field], corner: Text = "") -> None:
        self.cells, self.id, self.title, self.corner = cells, grid_id, title, corner
        self.columns = {column.key: column for column in columns}
        self.groups: list[Group] = []
        # Markup for the table. With `data-flow`, a pasted single row or column runs on through the cells, row by row.
        self.attributes = ""
        self._always = [column for column in columns if column.required_on_pages or column.default]
        self._results: Live | None = None

    def rows(
        self,
        prefix: str,
        label: Text,
        *,
        minimum: int = 3,
        maximum: int = 200,
        names: Mapping[int, Text] | None = None,
        removable: bool = False,
    ) -> dict[int, dict[str, Any]]:
        """Add a group of rows, and return the valid values of each row that holds anything, by row number.

        A `removable` row has a button that clears it with all the rows nested under it, and counts as long as any of
        those is filled: so a point's readings never vanish with its name.
        """
        group = Group(prefix, label, names, minimum, maximum, removable)
        self.groups.append(group)
        found = {}
        for number in self.cells.numbers(prefix):
            if number in names if names is not None else number <= maximum:
                row, context = f"{prefix}{number}", partial(self._context, group, number)
                values = self.cells.read_row(row, self.columns, context)
                if values or removable:
                    for column in self._always:
                        if (value := self.cells.read(column, row, context)) is not None:
                            values[column.key] = value
                    found[number] = values
        return found

    def results(self, select: Callable[[Result], Any], rows: Callable[[Any], Iterable[Row]]) -> None:
        """Rows under the grid, with a cell for each column. The two functions are as for a Live."""
        self._results = Live(f"{self.id}-results", select, lambda data: rows_html(rows(data)), "tfoot")

    def _context(self, group: Group, number: int) -> str:
        return f"{self.title}, {group.row_label(number)}"

    def lives(self) -> Iterable[Live]:
        return [self._results] if self._results else []

    def shape(self) -> Any:
        groups = [(group.prefix, group.minimum, group.names and list(group.names.items())) for group in self.groups]
        return [self.id, list(self.columns), groups]

    def html(self, view: View) -> str:
        head = "".join(
            f'<th scope="col" class="kind-{column.kind}{" required" * column.required_on_pages}'
            f'{" wide" * column.wide}"'
            f' title="{escape(column.help)}">{escape(column.label)}</th>'
            for column in self.columns.values()
        )
        corner = f'<th scope="col">{escape(self.corner)}</th>' if self.corner else "<td></td>"
        return (
            f'<div class="scroller"><table class="grid" data-grid="{escape(self.id)}"'
            f' aria-label="{escape(self.title)}" {self.attributes}>'
            f"<thead><tr>{corner}{head}</tr></thead>"
            + "".join(self._group_html(group, view) for group in self.groups)
            + (self._results.html(view) if self._results else "")
            + "</table></div>"
        )

    def _group_html(self, group: Group, view: View) -> str:
        if group.names is not None:
            return f"<tbody>{''.join(self._row_html(group, number, view) for number in group.names)}</tbody>"
        last = max((n for n in self.cells.numbers(group.prefix) if n <= group.maximum), default=0)
        count = min(max(group.minimum, last + (not view.locked)), group.maximum)
        rows = "".join(self._row_html(group, number, view) for number in range(1, count + 1))
        spare = "" if view.locked else f"<template>{self._row_html(group, NEW_ROW, view)}</template>"
        return f'<tbody data-prefix="{escape(group.prefix)}" data-maximum="{group.maximum}">{rows}{spare}</tbody>'

    def _row_html(self, group: Group, number: int | str, view: View) -> str:
        row, label = f"{group.prefix}{number}", escape(group.row_label(number))
        cells = "".join(
            "<td>" + control(column, f"{row}:{key}", view, f'aria-label="{label}: {escape(column.label)}"') + "</td>"
            for key, column in self.columns.items()
        )
        remove = ""
        if group.removable and not view.locked:
            remove = (
                f'<button type="button" tabindex="-1" class="remove" data-remove="{escape(row)}"'
                f' aria-label="{escape(_("Remove"))}: {label}" title="{escape(_("Remove"))}">×</button>'
            )
        return f'<tr><th scope="row">{label}{remove}</th>{cells}</tr>'
