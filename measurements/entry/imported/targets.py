"""Where a sheet can take a meter's levels: the rows of its grids whose columns name a quantity."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.entry.engine.fields import Field
from measurements.entry.engine.grid import Grid, Group
from measurements.entry.engine.sheet import Sheet

SAMPLED = {"slow": "LAS", "fast": "LAF", "impulse": "LAI"}
BACKGROUND = re.compile(r"\.b(?=\d*$)")


def wanted(field: Field, case: Mapping[str, Any]) -> str:
    """What a column takes, given how the case says that its meter was set."""
    meter = case.get("meter") or {}
    if field.quantity == "sample":
        return f"sample:{SAMPLED.get(meter.get('time_weighting') or '', '')}"
    return "LA1" if field.quantity == "LASmax" and meter.get("maximum") == "LA1" else field.quantity


def role_of(grid_id: str, prefix: str) -> str:
    """A background is the group `.b` beside a point's readings, or has a grid of its own."""
    return "background" if grid_id == "background" or BACKGROUND.search(prefix) else "reading"


@dataclass(frozen=True)
class Slot:
    """The cells that one stretch fills: a row, or a whole grid of samples."""

    id: str
    label: str
    fields: dict[str, Field]


@dataclass
class Target:
    """A group of rows. Its own id stands for its empty rows; `id|3` for its rows from the third on."""

    grid: Grid
    group: Group

    @property
    def id(self) -> str:
        return f"{self.grid.id}|{self.group.prefix}"

    @property
    def label(self) -> str:
        return ": ".join(str(part) for part in (self.grid.title, self.group.label) if part)

    @property
    def kind(self) -> str:
        """Equal for the same group at different points."""
        return re.sub(r"\d+", "", self.id)

    @cached_property
    def columns(self) -> list[Field]:
        return [column for column in self.grid.columns.values() if column.quantity]

    @property
    def takes_samples(self) -> bool:
        return self.columns[0].quantity == "sample"

    @property
    def numbers(self) -> list[int]:
        if self.takes_samples:
            return [1]
        return list(self.group.names if self.group.names is not None else range(1, self.group.maximum + 1))

    def slot(self, number: int) -> Slot:
        rows = list(self.group.names or ()) if self.takes_samples else [number]
        fields = {f"{self.group.prefix}{row}:{column.key}": column for row in rows for column in self.columns}
        label = str(self.grid.title) if self.takes_samples else f"{self.grid.title}, {self.group.row_label(number)}"
        return Slot(f"{self.id}|{number}", label, fields)

    def empty_slots(self) -> list[Slot]:
        values = self.grid.cells.values
        return [slot for slot in map(self.slot, self.numbers) if not any(key in values for key in slot.fields)]

    def choices(self) -> list[tuple[str, str]]:
        if self.takes_samples:
            return [(f"{self.id}|1", self.label)]
        numbers = self.numbers
        if self.group.names is None:
            numbers = numbers[: max([self.group.minimum, *self.grid.cells.numbers(self.group.prefix)])]
        first = (self.id, _("%(rows)s — the next empty row") % {"rows": self.label})
        return [first, *((slot.id, slot.label) for slot in map(self.slot, numbers))]


def targets(sheet: Sheet) -> dict[str, Target]:
    found = (Target(grid, group) for grid in sheet.blocks(Grid) for group in grid.groups)
    return {target.id: target for target in found if target.columns and target.group.names != {}}


def find_slot(offered: Mapping[str, Target], slot_id: str) -> Slot | None:
    target_id, _bar, number = slot_id.rpartition("|")
    target = offered.get(target_id)
    return target.slot(int(number)) if target and number in map(str, target.numbers) else None


def slots_from(sheet: Sheet, choice: str, count: int, each: int | None = None) -> list[Slot]:
    """`count` slots in order. With `each`, that many go to a group, and the rest to the same group of later points."""
    offered = targets(sheet)
    if target := offered.get(choice):
        slots = target.empty_slots()
    elif find_slot(offered, choice):
        target_id, _bar, number = choice.rpartition("|")
        target = offered[target_id]
        slots = [target.slot(n) for n in target.numbers[target.numbers.index(int(number)) :]]
    else:
        raise Refused(_("The sheet has no such row now. Choose again where the readings go."))
    if each := 1 if target.takes_samples else each:
        later = list(offered.values())[list(offered).index(target.id) + 1 :]
        slots = slots[:each] + [s for other in later if other.kind == target.kind for s in other.empty_slots()[:each]]
    if len(slots) < count:
        message = _("Nothing was entered. Readings to enter: %(count)s; rows for them from here on: %(room)s.")
        raise Refused(message % {"count": count, "room": len(slots)})
    return slots[:count]
