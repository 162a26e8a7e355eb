"""Grids of readings, joined on the page into one table. Their cells, ids and place in the sheet stay as they are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import Block, Live, View, control
from measurements.entry.engine.fields import Field
from measurements.entry.engine.grid import Grid, heading
from measurements.entry.engine.markup import joined, tag
from measurements.entry.engine.tables import VERDICTS, Row, Table, rows_html


class PointRows:
    """A point's part of the table: its grids, with the results of the first beside them and `lives` beneath.

    A few results fit beside the readings. A spectrum's stand under their columns, and only the verdicts beside.
    """

    def __init__(self, grids: Sequence[Grid], lives: Sequence[Live]) -> None:
        self.grids, self.below = grids, lives
        grid = grids[0]
        self.columns = list(grid.columns.values())
        self.beside = self.results = None
        self._last: tuple[Any, list[Row]] = (None, [])
        if grid.outcome:
            self.beside = Live(f"{grid.id}-beside", grid.outcome.select, partial(self._beside, grid))
            self.results = Live(grid.outcome.id, grid.outcome.select, partial(self._under, grid), "tbody")

    @property
    def _has_bands(self) -> bool:
        return any(":" in column.quantity for column in self.columns)

    def lives(self) -> list[Live]:
        return [live for live in (self.beside, self.results, *self.below) if live]

    def _rows(self, grid: Grid, data: Any) -> list[Row]:
        """The parts beside and under the readings show the same rows, which are formatted once."""
        if data is not self._last[0]:
            self._last = data, list(grid.result_rows(data))
        return self._last[1]

    def _beside(self, grid: Grid, data: Any) -> str:
        rows = [row for row in self._rows(grid, data) if row.is_result]
        if self._has_bands:
            return _verdicts(self.columns, rows)
        used = [place for place in range(len(self.columns)) if any(_text(row, place) for row in rows)]
        head = [_("Quantity"), *(self.columns[place].label for place in used)]
        rows = [row._replace(cells=[row.cells[place] for place in used]) for row in rows]
        return Table(_("Result"), head, rows).element() if rows else ""

    def _under(self, grid: Grid, data: Any) -> str:
        return rows_html(row for row in self._rows(grid, data) if self._has_bands or not row.is_result)

    def html(self, view: View) -> SafeString:
        first, width = self.grids[0], len(self.columns) + 2
        name = view.point_of(first.groups[0].prefix) or str(first.title)
        fold = tag("button", _("Workings"), type="button", class_="fold", data_fold=first.id, aria_expanded="false")
        title = tag("th", tag("span", tag("b", name), fold), scope="rowgroup", colspan=width)
        parts = [tag("tbody", tag("tr", title), class_="point", data_point=name)]
        beside = tag("td", mark_safe(self.beside.html(view) if self.beside else ""), class_="beside", rowspan=0)
        for grid in self.grids:
            for group in grid.groups:
                parts.append(grid.group_html(group, view, beside if len(parts) == 1 else ""))
        folds = {"data_point": name, "data_folds": first.id}
        if self.results:
            parts.append(mark_safe(self.results.html(view, class_="computed", **folds)))
        rows = (
            tag("tr", tag("td", mark_safe(live.html(view)), colspan=width), class_="" if live.working else "result")
            for live in self.below
        )
        return joined(*parts, tag("tbody", *rows, class_="below", **folds))


def _text(row: Row, place: int) -> str:
    return row.cells[place].text if place < len(row.cells) else ""


def _verdicts(columns: Sequence[Field], rows: Iterable[Row]) -> str:
    """Each verdict with the columns that have it: a column with no limit has none, so nothing is said of the whole."""
    rated = next((row.cells for row in rows if row.strong), ())
    lines = []
    for verdict in ("exceeds", "undetermined", "complies"):
        if labels := [str(column.label) for column, cell in zip(columns, rated, strict=False) if cell.tone == verdict]:
            lines.append(
                tag("p", tag("span", VERDICTS[verdict], class_=f"state state-{verdict}"), " ", "; ".join(labels))
            )
    return joined(*lines)


@dataclass
class AllPoints(Block):
    """Points whose readings have the same columns, one under another."""

    points: Sequence[PointRows]

    def shape(self) -> Any:
        return [([grid.shape() for grid in point.grids], [live.id for live in point.below]) for point in self.points]

    def lives(self) -> Iterable[Live]:
        return [live for point in self.points for live in point.lives()]

    def html(self, view: View) -> str:
        first = self.points[0].grids[0]
        result = tag("th", _("Result"), scope="col", class_="beside")
        head = tag("thead", tag("tr", first.corner_html(), *first.headings(), result))
        points = (point.html(view) for point in self.points)
        table = tag("table", head, *points, class_="grid stacked", data_grid="readings", aria_label=_("Readings"))
        return tag("div", table, class_="scroller")


@dataclass
class WithBackground(Block):
    """Two grids of the same named rows: each row's background stands to the right of its levels."""

    levels: Grid
    background: Grid

    def shape(self) -> Any:
        return [self.levels.shape(), self.background.shape()]

    def lives(self) -> Iterable[Live]:
        return self.levels.lives()

    def html(self, view: View) -> str:
        levels, background = self.levels, self.background
        # A corner is the title of its grid where the two differ, and else says what both hold.
        is_shared = levels.corner == background.corner
        titles = (
            tag("th", grid.title if is_shared else grid.corner, scope="colgroup", colspan=len(grid.columns))
            for grid in (levels, background)
        )
        corner = levels.corner_html() if is_shared else tag("td")
        second = (heading(column, data_label=_label(column)) for column in background.columns.values())
        head = tag("thead", tag("tr", tag("td"), *titles), tag("tr", corner, *levels.headings(), *second))
        body = tag("tbody", *(self._row_html(number, view) for number in levels.groups[0].names or ()))
        foot = mark_safe(levels.outcome.html(view) if levels.outcome else "")
        table = tag("table", head, body, foot, class_="grid abreast", data_grid=levels.id, aria_label=levels.title)
        return tag("div", table, class_="scroller")

    def _row_html(self, number: int, view: View) -> SafeString:
        group, row = self.levels.groups[0], f"{self.background.groups[0].prefix}{number}"
        label = group.row_label(number)
        second = (
            tag("td", control(column, f"{row}:{key}", view, aria_label=f"{label}: {_label(column)}"), class_="second")
            for key, column in self.background.columns.items()
        )
        cells = self.levels.inputs(group, number, view)
        point = view.point_of(f"{group.prefix}{number}")
        return tag("tr", tag("th", label, scope="row"), *cells, *second, data_point=point)


def _label(column: Field) -> str:
    return f"{_('Background')} {column.label}"
