"""What a session took from a template or an earlier visit. Until someone confirms it, it cannot be submitted.

The cell `assumed` lists it: a field by its key, and a grid by `#` and its id.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from measurements.entry.engine.blocks import Block, Button, FieldGroup, Note, View
from measurements.entry.engine.fields import RECORDED, Field, first_few
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.markup import tag
from measurements.entry.engine.sheet import Sheet

ASSUMED = Field("assumed", gettext_lazy("Still to confirm"), "long", to=RECORDED)
MAX_ROWS_SHOWN = 12


class Item(NamedTuple):
    """A field, or with no `field` a whole grid. `cell` is where to change it."""

    key: str
    label: str
    text: str
    cell: str
    field: Field | None = None


def items(sheet: Sheet) -> Iterator[Item]:
    """Every field of the sheet, empty or not, and each grid that holds something not measured anew."""
    cells = sheet.cells
    for block in sheet.blocks(Block):
        if isinstance(block, FieldGroup):
            for field in block.fields:
                key = block.key(field)
                yield Item(key, cells.label(key), field.show(cells.values.get(key, "")), key, field)
        elif isinstance(block, Grid) and (rows := list(_rows(block))):
            shown = first_few([text for _key, text in rows], MAX_ROWS_SHOWN, "; ")
            yield Item(f"#{block.id}", str(block.title), shown, rows[0][0])


def _rows(grid: Grid) -> Iterator[tuple[str, str]]:
    values, standing = grid.cells.values, [column for column in grid.columns.values() if not column.fresh]
    for group in grid.groups:
        for number in grid.cells.numbers(group.prefix):
            row = f"{group.prefix}{number}"
            if filled := [column for column in standing if f"{row}:{column.key}" in values]:
                name = values.get(f"{row}:name") or group.row_label(str(number))
                facts = ", ".join(
                    f"{column.label}: {column.show(values[f'{row}:{column.key}'])}"
                    for column in filled
                    if column.key != "name"
                )
                yield f"{row}:{filled[0].key}", f"{name} ({facts})" if facts else name


def pending(sheet: Sheet) -> list[Item]:
    """What is listed, empty fields too."""
    keys = set(sheet.cells.values.get(ASSUMED.key, "").split())
    return [item for item in items(sheet) if item.key in keys] if keys else []


@dataclass
class Listed(Block):
    found: list[Item]

    def shape(self) -> object:
        return [item[:4] for item in self.found]

    def html(self, view: View) -> str:
        lines = (
            tag("li", tag("button", f"{item.label}:", type="button", data_goto=item.cell), f" {item.text}")
            for item in self.found
        )
        return tag("ul", *lines, class_="notes")


def ask(sheet: Sheet) -> None:
    """Call it once the sheet is laid out."""
    if not (found := [item for item in pending(sheet) if item.text]):
        return
    # Once read, the cell follows a copy of the session, and so the copy needs confirming too.
    sheet.cells.read(ASSUMED)
    section = sheet.section("assumed", _("Assumptions to confirm"))
    sheet.sections.insert(0, sheet.sections.pop())
    section.add(Note(_("These come from a template or an earlier visit. Change any that does not hold.")))
    section.add(Listed(found))
    section.add(Button("confirm-assumed", _("I confirm this list"), lambda: {ASSUMED.key: ""}, clears=ASSUMED.key))
    sheet.problems.append(_("Check the list “Assumptions to confirm”, and confirm it."))
