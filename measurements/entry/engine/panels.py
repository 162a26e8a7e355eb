"""A sheet in the order of its page: the readings, their results, and then the rest, with the workings folded away.

A method lays its sheet out in the order of a visit, which the API and the protocol keep. A grid holds readings if a
meter's file can fill it.
"""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, TypeGuard

from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import Block, FieldGroup, Live, View
from measurements.entry.engine.fields import Field, Text
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.markup import tag
from measurements.entry.engine.readings import AllPoints, PointRows, WithBackground
from measurements.entry.engine.sheet import Sheet

POINT_CELL = re.compile(r"p[0-9]+[:.]")
SPARE_ROW, SPARE_NAME = "p199", "__name__"


@dataclass
class Panel:
    id: str
    title: Text
    blocks: list[Block] = field(default_factory=list)
    has_readings: bool = False
    has_results: bool = False


@dataclass
class Part(Block):
    """Blocks under a title. With a `fold`, its id, they are out of sight until asked for."""

    title: Text
    blocks: Sequence[Block]
    fold: str = ""

    def shape(self) -> Any:
        return [self.title, [block.shape() for block in self.blocks]]

    def lives(self) -> Iterable[Live]:
        return [live for block in self.blocks for live in block.lives()]

    def html(self, view: View) -> str:
        inner = [mark_safe(block.html(view)) for block in self.blocks]
        if self.fold:
            return tag("details", tag("summary", self.title), *inner, class_="workings", data_folds=self.fold)
        return tag("div", tag("h3", self.title) if self.title else "", *inner, class_="outcome")


@dataclass
class AddPoint(Block):
    """The button, and the cells of a point to come: static/js/sheet/spare.js shows them when there is no network."""

    sheet: Sheet
    leading: Sequence[Field]

    def choices(self) -> list[tuple[str, str, str]]:
        """The key, the answer and the default of each field that shapes the readings."""
        values = self.sheet.cells.values
        return [(item.key, values.get(item.key) or item.default, item.default) for item in self.leading]

    def shape(self) -> Any:
        return [list(self.sheet.points), self.choices()]

    def html(self, view: View) -> str:
        if view.locked:
            return ""
        look = "btn btn-sm btn-outline-primary action"
        button = tag("button", _("Add a point"), type="button", class_=look, data_add_point=True)
        drawn = {"data_drawn": " ".join(self.sheet.points), "data_choices": json.dumps(self.choices())}
        return tag("div", button, tag("template", data_spare="", data_html=self._spare(), **drawn), class_="adding")

    def _spare(self) -> str:
        """What the page would hold of a point, if the sheet had just that one."""
        others = {key: text for key, text in self.sheet.cells.values.items() if not POINT_CELL.match(key)}
        trial = self.sheet.rebuilt(others | {f"{SPARE_ROW}:name": SPARE_NAME})
        view = View({}, None, False, trial.points)
        parts: list[str] = [tag("h2", trial.points[SPARE_ROW])]
        for panel in panels(trial):
            blocks = (block for block in panel.blocks if panel.has_readings and not isinstance(block, AddPoint))
            parts += [html for block in blocks if f'data-key="{SPARE_ROW}' in (html := block.html(view))]
        return "".join(parts).replace(SPARE_ROW, "p__p__")


@dataclass
class SpareRows(Block):
    """The rows that filling the cell `key` would add. The page shows them itself when there is no network."""

    key: str
    name: str
    levels: Grid
    background: Grid

    def shape(self) -> Any:
        return [self.key, self.name, self.levels.shape()]

    def html(self, view: View) -> str:
        group = self.levels.groups[0]
        view = replace(view, points={f"{group.prefix}{number}": self.name for number in group.names or ()})
        html = f"{tag('h2', self.name)}{WithBackground(self.levels, self.background).html(view)}"
        return "" if view.locked else tag("template", data_spare=self.key, data_html=html)


def panels(sheet: Sheet) -> list[Panel]:
    leading: list[Field] = []
    found = [
        Panel(section.id, section.title, _without_leading(section.blocks, leading), has_results=section.has_results)
        for section in sheet.sections
    ]
    for panel in found:
        panel.has_readings = any(map(_holds_readings, panel.blocks))
    readings = [panel for panel in found if panel.has_readings]
    results = [panel for panel in found if panel.has_results and not panel.has_readings]
    rest = [panel for panel in found if not panel.has_readings and not panel.has_results]
    first = Panel("readings", _("Readings"), has_readings=True)
    if leading:
        first.blocks.append(FieldGroup(tuple(leading)))
    if _can_stack(readings):
        first.blocks.append(AllPoints([_take_point(panel) for panel in readings]))
    else:
        _join_backgrounds(readings)
        for panel in readings:
            _table_first(panel)
        _take_single(first, sheet.points, readings, results)
    if sheet.takes_a_point:
        # With no point yet, the button comes before the empty tables.
        first.blocks.insert(len(first.blocks) if sheet.points else len(leading[:1]), AddPoint(sheet, leading))
    shown = [panel for panel in (first, *readings, *results, *rest) if panel.blocks]
    return [replace(panel, blocks=_folded(panel.blocks)) for panel in shown]


def _holds_readings(block: Block) -> TypeGuard[Grid]:
    return isinstance(block, Grid) and block.holds_readings


def _without_leading(blocks: Iterable[Block], leading: list[Field]) -> list[Block]:
    """Moves the fields that shape the readings to `leading`."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, FieldGroup) and any(item.leads for item in block.fields):
            leading += [item for item in block.fields if item.leads]
            if others := tuple(item for item in block.fields if not item.leads):
                kept.append(replace(block, fields=others))
        else:
            kept.append(block)
    return kept


def _can_stack(readings: Sequence[Panel]) -> bool:
    """Every grid is a plain, growing one, whose columns are those of the first or their beginning."""
    grids = [block for panel in readings for block in panel.blocks if _holds_readings(block)]
    return bool(grids) and all(
        not grid.attributes
        and all(group.names is None for group in grid.groups)
        and list(grid.columns) == list(grids[0].columns)[: len(grid.columns)]
        for grid in grids
    )


def _take_point(panel: Panel) -> PointRows:
    """What the table cannot hold, such as a grid of events, stays in the point's own panel."""
    grids = [block for block in panel.blocks if _holds_readings(block)]
    lives = [block for block in panel.blocks if isinstance(block, Live)]
    panel.blocks = [block for block in panel.blocks if not _holds_readings(block) and not isinstance(block, Live)]
    return PointRows(grids, lives)


def _join_backgrounds(readings: Sequence[Panel]) -> None:
    """A grid that follows another with the same named rows is its background."""
    grids = [(panel, block) for panel in readings for block in panel.blocks if _holds_readings(block)]
    while len(grids) > 1:
        (panel, levels), (other, background) = grids.pop(0), grids[0]
        names = levels.groups[0].names
        if names and not levels.attributes and [group.names for group in background.groups] == [names]:
            grids.pop(0)
            other.blocks.remove(background)
            panel.blocks[panel.blocks.index(levels)] = WithBackground(levels, background)


def _table_first(panel: Panel) -> None:
    """The panel's fields give way to its table; the results of a table of points stand beside it."""
    if table := next((block for block in panel.blocks if isinstance(block, WithBackground)), None):
        lives = [block for block in panel.blocks if isinstance(block, Live) and not block.working]
        others = [block for block in panel.blocks if block is not table and block not in lives]
        panel.blocks = [table, Part("", lives), *others] if lives else [table, *others]
    else:
        panel.blocks.sort(key=lambda block: (_is_working(block), isinstance(block, FieldGroup)))


def _take_single(first: Panel, points: Iterable[str], readings: Sequence[Panel], results: Sequence[Panel]) -> None:
    """Where one table holds all the points, it goes in the first panel, and the results beside it."""
    blocks = [block for panel in readings for block in panel.blocks]
    tables = [block for block in blocks if isinstance(block, Grid | WithBackground)]
    if not tables or not _has_rows_of(points, tables[0]):
        return
    table = tables[0]
    others = [block for block in blocks if block is not table]
    first.blocks.append(table)
    for panel in results:
        if all(isinstance(block, Live) for block in panel.blocks):
            workings = [block for block in panel.blocks if _is_working(block)]
            if shown := [block for block in panel.blocks if not _is_working(block)]:
                first.blocks.append(Part(panel.title, shown))
            others += workings
            panel.blocks = []
    first.blocks += others
    for panel in readings:
        panel.blocks = []


def _has_rows_of(points: Iterable[str], table: Grid | WithBackground) -> bool:
    group = (table.levels if isinstance(table, WithBackground) else table).groups[0]
    return {f"{group.prefix}{number}" for number in group.names or ()} == set(points)


def _is_working(block: Block) -> bool:
    return isinstance(block, Live) and block.working


def _folded(blocks: Iterable[Block]) -> list[Block]:
    shown: list[Block] = []
    for is_working, run in groupby(blocks, _is_working):
        together = list(run)
        shown += [Part(_("Workings"), together, str(together[0].shape()))] if is_working else together
    return shown
