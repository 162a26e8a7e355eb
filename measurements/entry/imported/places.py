"""A sheet's measuring points, each with the rows that take its readings and its background."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from measurements.entry.engine.grid import Grid
from measurements.entry.engine.sheet import Sheet
from measurements.entry.imported.targets import BACKGROUND, Slot, Target, role_of, targets


@dataclass
class Rows:
    """The rows of one point and role. `usual` is how many readings the sheet expects there."""

    usual: int
    numbers: list[tuple[Target, int]] = field(default_factory=list)

    def slots(self) -> Iterator[Slot]:
        return (target.slot(number) for target, number in self.numbers)

    def free(self) -> Iterator[Slot]:
        return (target.slot(number) for target, number in self.numbers if not _is_filled(target, number))

    def filled(self) -> list[Slot]:
        return [target.slot(number) for target, number in self.numbers if _is_filled(target, number)]


@dataclass
class Place:
    """`rows` is keyed by role: "reading" or "background"."""

    name: str
    description: str = ""
    rows: dict[str, Rows] = field(default_factory=dict)

    def holds(self, role: str) -> int:
        return len(self.rows[role].filled()) if role in self.rows else 0


def places(sheet: Sheet) -> dict[str, Place]:
    """By name. A point has a growing group for each role (`p1.r`, `p1.b`), or else a row in groups of named rows."""
    points = {f"p{point['number']}": point for point in sheet.printed.get("points", [])}
    found: dict[str, Place] = {}
    for target in targets(sheet).values():
        prefix = target.group.prefix
        role = role_of(target.grid.id, prefix)
        is_own = target.group.names is None or target.takes_samples
        for number in target.numbers:
            key = prefix.partition(".")[0] if is_own else f"{BACKGROUND.sub('.r', prefix)}{number}"
            if key not in found:
                point = points.get(key, {})
                name = point.get("name") or (target.label if is_own else target.slot(number).label)
                found[key] = Place(str(name), point.get("description", ""))
            usual = 1 if target.group.names is not None else target.group.minimum
            found[key].rows.setdefault(role, Rows(usual)).numbers.append((target, number))
    return {place.name: place for place in found.values()}


def point_names(sheet: Sheet) -> list[str]:
    """The points that the sheet lists, even those that have no grid yet."""
    return [str(point["name"]) for point in sheet.printed.get("points", [])]


def takes_new_points(sheet: Sheet) -> bool:
    return any(grid.id == "points" and grid.groups[0].names is None for grid in sheet.blocks(Grid))


def new_points(sheet: Sheet, names: list[str]) -> dict[str, str]:
    """The cells that add these points after the last one."""
    last = max(sheet.cells.numbers("p"), default=0)
    return {f"p{number}:name": name for number, name in enumerate(names, last + 1)}


def _is_filled(target: Target, number: int) -> bool:
    values, prefix = target.grid.cells.values, target.group.prefix
    if target.takes_samples:
        return any(key in values for key in target.slot(number).fields)
    return any(f"{prefix}{number}:{column.key}" in values for column in target.columns)
