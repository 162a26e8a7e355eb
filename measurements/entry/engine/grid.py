"""A grid: groups of rows over shared columns, with rows of results beneath."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import Block, Live, View, control
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import Field, Text
from measurements.entry.engine.markup import tag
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
        # Bare attributes of the table. With `data-flow`, a pasted row or column runs on through the cells, row by row.
        self.attributes = ""
        self._always = [column for column in columns if column.required_on_pages or column.default]
        self.holds_readings = any(column.quantity for column in columns)
        self.outcome: Live | None = None
        self.result_rows: Callable[[Any], Iterable[Row]] = lambda _data: ()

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
        self.result_rows = rows
        self.outcome = Live(f"{self.id}-results", select, lambda data: rows_html(rows(data)), "tfoot")

    def _context(self, group: Group, number: int) -> str:
        return f"{self.title}, {group.row_label(number)}"

    def lives(self) -> Iterable[Live]:
        return [self.outcome] if self.outcome else []

    def shape(self) -> Any:
        groups = [(group.prefix, group.minimum, group.names and list(group.names.items())) for group in self.groups]
        return [self.id, list(self.columns), groups]

    def html(self, view: View) -> str:
        table = tag(
            "table",
            tag("thead", tag("tr", self.corner_html(), *self.headings())),
            *(self.group_html(group, view) for group in self.groups),
            mark_safe(self.outcome.html(view) if self.outcome else ""),
            class_="grid",
            data_grid=self.id,
            aria_label=self.title,
            **dict.fromkeys(self.attributes.split(), True),
        )
        return tag("div", table, class_="scroller")

    def corner_html(self) -> SafeString:
        return tag("th", self.corner, scope="col") if self.corner else tag("td")

    def headings(self) -> list[SafeString]:
        return [heading(column) for column in self.columns.values()]

    def inputs(self, group: Group, number: int | str, view: View) -> list[SafeString]:
        """The cells of a row, after its label."""
        row, label = f"{group.prefix}{number}", group.row_label(number)
        if group.names is None and (point := view.point_of(row)):
            label = f"{point}, {label}"
        return [
            tag("td", control(column, f"{row}:{key}", view, aria_label=f"{label}: {column.label}"))
            for key, column in self.columns.items()
        ]

    def group_html(self, group: Group, view: View, after_first: str = "") -> SafeString:
        """`after_first` is further cells for the first row."""
        if group.names is not None:
            return tag("tbody", *(self._row_html(group, number, view) for number in group.names))
        last = max((n for n in self.cells.numbers(group.prefix) if n <= group.maximum), default=0)
        count = min(max(group.minimum, last if view.locked else last + 1), group.maximum)
        rows = [self._row_html(group, n, view, after_first if n == 1 else "") for n in range(1, count + 1)]
        if not view.locked:
            rows.append(tag("template", self._row_html(group, NEW_ROW, view)))
        sizes = {"data_maximum": group.maximum, "data_minimum": group.minimum}
        return tag("tbody", *rows, data_prefix=group.prefix, **sizes)

    def _row_html(self, group: Group, number: int | str, view: View, after: str = "") -> SafeString:
        row, label = f"{group.prefix}{number}", group.row_label(number)
        remove = _remove_button(row, label) if group.removable and not view.locked else ""
        cells = self.inputs(group, number, view)
        return tag("tr", tag("th", label, remove, scope="row"), *cells, after, data_point=view.point_of(row))


def heading(column: Field, **attributes: object) -> SafeString:
    classes = [f"kind-{column.kind}"]
    if column.required_on_pages:
        classes.append("required")
    if column.wide:
        classes.append("wide")
    return tag("th", column.label, scope="col", class_=" ".join(classes), title=column.help, **attributes)


def _remove_button(row: str, label: str) -> SafeString:
    names = {"aria_label": f"{_('Remove')}: {label}", "title": _("Remove")}
    return tag("button", "×", type="button", tabindex=-1, class_="remove", data_remove=row, **names)
