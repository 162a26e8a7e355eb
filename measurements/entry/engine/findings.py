"""Findings as the sheet's page lists them: each check once, with the points that it concerns and a cell to go to."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from measurements.entry.engine.blocks import FieldGroup
from measurements.entry.engine.fields import Field, Via
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.sheet import Sheet
from measurements.methods.base import Finding


class Instance(NamedTuple):
    """`place` is how the message begins ("Point 2, reading 1"), `text` its rest, and `key` a cell or nothing."""

    place: str
    text: str
    key: str


@dataclass
class Check:
    code: str
    clause: str
    severity: str
    instances: list[Instance] = field(default_factory=list)

    @property
    def differs(self) -> bool:
        """Whether the points have figures of their own, which are then folded under the first one's text."""
        return len({instance.text for instance in self.instances}) > 1

    @property
    def places(self) -> list[Instance]:
        """The first instance at each place."""
        return list({item.place: item for item in reversed(self.instances)}.values())[::-1]


class _Inputs(NamedTuple):
    """A group of fields, or a row of a grid."""

    row: str
    fields: Sequence[Field]
    is_reading: bool

    def key(self, item: Field) -> str:
        return f"{self.row}:{item.key}" if self.row else item.key


def by_check(sheet: Sheet, findings: Iterable[Finding]) -> list[Check]:
    inputs = sorted(_inputs(sheet), key=lambda group: not group.is_reading)
    checks: dict[object, Check] = {}
    for index, found in enumerate(findings):
        row = _row(sheet, found.get("where", ""))
        place, text = (
            _split(found["message"], sheet.points.get(row.partition(".")[0], "")) if row else ("", found["message"])
        )
        name = (found["code"], found["clause"], found["severity"])
        check = checks.setdefault(name if place else index, Check(*name))
        check.instances.append(Instance(place, text, _cell(sheet, inputs, found, row)))
    return list(checks.values())


def _split(message: str, point: str) -> tuple[str, str]:
    """A point's name may hold a colon of its own."""
    colon = message.find(": ", len(point) if message.startswith(point) else 0)
    if colon > 0 and (message.startswith(point) or not point):
        return message[:colon], message[colon + 2 :]
    return point, message


def _row(sheet: Sheet, where: str) -> str:
    """The row of the innermost part of the case, along the path, that has one."""
    while where and where not in sheet.rows:
        where = where.rpartition(".")[0]
    return sheet.rows.get(where, "")


def _inputs(sheet: Sheet) -> Iterator[_Inputs]:
    for group in sheet.blocks(FieldGroup):
        yield _Inputs(group.row, group.fields, False)
    for grid in sheet.blocks(Grid):
        columns = list(grid.columns.values())
        for rows in grid.groups:
            for number in rows.names if rows.names is not None else sorted({1, *sheet.cells.numbers(rows.prefix)}):
                yield _Inputs(f"{rows.prefix}{number}", columns, grid.holds_readings)


def _cell(sheet: Sheet, inputs: Sequence[_Inputs], found: Finding, row: str) -> str:
    """Of the cells that feed the finding's part of the case: the one that the method names for the check, else the
    one that the path or the check's code names, else the first."""
    where, named = found.get("where", ""), sheet.finding_cells.get(found["code"])
    if row:
        inputs = [group for group in inputs if f"{group.row}.".startswith(f"{row}.")] + [
            group for group in inputs if named and not group.row
        ]
    cells = [
        (group.key(item), item)
        for group in inputs
        for item in group.fields
        if row or (named == item.key if named else _feeds(item, where))
    ]
    code = _words(found["code"])

    def fit(cell: tuple[str, Field]) -> tuple[bool, bool, int]:
        item = cell[1]
        is_named = where.endswith(f".{item.key}") or _path(item).endswith(f"*.{where.rpartition('.')[2]}")
        return item.key == named, is_named, len(code & _words(item.key))

    return max(cells, key=fit)[0] if cells else ""


def _path(item: Field) -> str:
    return item.to.path if isinstance(item.to, Via) else item.to if isinstance(item.to, str) else ""


def _feeds(item: Field, where: str) -> bool:
    path, part = f"{_path(item)}.", f"{where}."
    return bool(where) and (path.startswith(part) or part.startswith(path))


def _words(name: str) -> set[str]:
    return set(re.split(r"[-_]", name))
