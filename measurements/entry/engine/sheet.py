"""A sheet is built anew on every save: adding a field both lays it out and returns its value."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from measurements.entry.engine.blocks import Block, Button, FieldGroup
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import Field, Text
from measurements.entry.engine.grid import Grid
from measurements.methods.base import Result

B = TypeVar("B", bound=Block)


class Mark(NamedTuple):
    """Cells that the page sets apart: `kind` is their `data-mark`, and `title` says why. A later mark wins."""

    kind: str
    title: str
    keys: Sequence[str]


class Section:
    def __init__(self, cells: Cells, section_id: str, title: Text) -> None:
        self.cells, self.id, self.title = cells, section_id, title
        self.blocks: list[Block] = []
        # A section of results follows the readings on the page.
        self.has_results = False

    def add(self, block: B) -> B:
        self.blocks.append(block)
        return block

    def fields(self, *fields: Field, row: str = "", legend: Text = "") -> dict[str, Any]:
        """Add fields and return their values by key. With `row`, they are cells of that row: `p1:mode`."""
        last = self.blocks[-1] if self.blocks else None
        if isinstance(last, FieldGroup) and last.row == row and not legend and not last.legend:
            last.fields += fields
        elif fields:
            self.add(FieldGroup(fields, row, legend))
        context = (lambda: str(legend or self.title)) if row or legend else None
        return {field.key: self.cells.read(field, row, context) for field in fields}

    def field(self, field: Field) -> Any:
        return self.fields(field)[field.key]

    def grid(self, grid_id: str, columns: Sequence[Field], *, title: Text = "", corner: Text = "") -> Grid:
        return self.add(Grid(self.cells, grid_id, title or self.title, columns, corner))


class Sheet:
    def __init__(self, values: Mapping[str, str]) -> None:
        self.cells = Cells(values)
        self.case = self.cells.case
        self.sections: list[Section] = []
        # What stops a submission, other than a wrong or empty cell; and what is only worth a look.
        self.problems: list[str] = []
        self.warnings: list[str] = []
        # What stops a submission from the pages, and not from the API.
        self.page_problems: list[str] = []
        self.marks: list[Mark] = []
        # For the page: each point's name by its row (`p2`), and whether one more can be added.
        self.points: dict[str, str] = {}
        self.takes_a_point = False
        # To lead a finding to its cell: the row of each part of the case (`points.0`), and a cell's key by a code.
        self.rows: dict[str, str] = {}
        self.finding_cells: Mapping[str, str] = {}
        # Plain JSON that the snapshot keeps for the protocol: instruments, limits, the plan.
        self.printed: dict[str, Any] = {}
        # Each is given the result before the sheet is frozen, to add to `printed` what depends on it.
        self.finishers: list[Callable[[Result], None]] = []

    def rebuilt(self, values: Mapping[str, str]) -> "Sheet":
        """The sheet as it would be with other cells. One that `takes_a_point` must have this."""
        raise NotImplementedError

    def section(self, section_id: str, title: Text) -> Section:
        self.sections.append(Section(self.cells, section_id, title))
        return self.sections[-1]

    def results(self, section_id: str, title: Text) -> Section:
        section = self.section(section_id, title)
        section.has_results = True
        return section

    def blocks(self, kind: type[B]) -> list[B]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, kind)]

    def button(self, button_id: str) -> Button | None:
        return next((button for button in self.blocks(Button) if button.id == button_id), None)

    def frozen(self, result: Result | None = None) -> dict[str, Any]:
        """Everything typed, as it reads in the active language.

        `cells` maps each filled key to its label and text; `groups` lists each section's filled fields in order.
        An `asked` field that is empty reads "not stated" in both, and `unstated` lists its key.
        """
        for finish in self.finishers if result else ():
            finish(result or {})
        cells = {
            key: {"label": self.cells.label(key), "text": field.show(text)} for key, field, text in self.cells.filled()
        }
        cells |= {
            key: {"label": self.cells.label(key), "text": field.not_stated()}
            for key, field in self.cells.unstated.items()
        }
        groups = {
            section.id: [
                {"key": field.key, "label": str(field.label), "text": cells[block.key(field)]["text"]}
                for block in section.blocks
                if isinstance(block, FieldGroup)
                for field in block.fields
                if block.key(field) in cells
            ]
            for section in self.sections
        }
        return {"cells": cells, "groups": groups, "unstated": list(self.cells.unstated), **self.printed}
