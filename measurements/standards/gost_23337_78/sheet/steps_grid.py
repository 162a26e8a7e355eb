"""Form 2 for typing: its columns 2 and 3 are cells, and columns 4 to 7 follow beside them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from measurements.entry.engine.blocks import Live, View
from measurements.entry.engine.fields import Field, Via, level
from measurements.entry.engine.grid import Grid, Group
from measurements.entry.engine.markup import tag
from measurements.entry.engine.sheet import Section
from measurements.entry.engine.tables import Cell, Row, number
from measurements.methods.base import Result
from measurements.standards.gost_23337_78.calc.result import Form2, Measured
from measurements.standards.gost_23337_78.sheet import forms

COLUMNS = (
    level("LA", forms.FORM2_HEAD[1], "LAeq", to=Via("points")),
    Field(
        "minutes",
        forms.FORM2_HEAD[2],
        "number",
        low=0.001,
        high=1440,
        fresh=True,
        quantity="duration_min",
        to=Via("points"),
    ),
)
COMPUTED = forms.FORM2_HEAD[3:]


class StepsGrid(Grid):
    """`steps` keeps the empty rows too, so that a finding names a row by its number on the screen."""

    def __init__(self, section: Section, prefix: str, path: str, pick: Callable[[Result], Measured]) -> None:
        super().__init__(section.cells, section.id, section.title, COLUMNS)
        self.path, self.pick, self.attributes = path, pick, "data-steps"
        rows = self.rows(prefix, _("Interval"), minimum=2)
        self.steps = [rows.get(row, {}) for row in range(1, max(rows, default=0) + 1)]
        self.results(lambda result: (path, pick(result)["form2"]), _totals)

    def shape(self) -> Any:
        return [super().shape(), len(self.steps)]

    def lives(self) -> Iterable[Live]:
        return [*super().lives(), *(live for row in range(len(self.steps)) for live in self._computed(row))]

    def headings(self) -> list[SafeString]:
        return [*super().headings(), *(tag("th", label, scope="col") for label in COMPUTED)]

    def inputs(self, group: Group, number: int | str, view: View) -> list[SafeString]:
        computed = [tag("td") for _label in COMPUTED]
        if isinstance(number, int) and number <= len(self.steps):
            computed = [mark_safe(live.html(view)) for live in self._computed(number - 1)]
        return [*super().inputs(group, number, view), *computed]

    def _computed(self, row: int) -> list[Live]:
        return [
            Live(f"{self.id}-{row}-{column}", partial(self._cell, row, column), forms.cell_html, "td")
            for column in range(len(COMPUTED))
        ]

    def _cell(self, row: int, column: int, result: Result) -> Cell:
        form = self.pick(result)["form2"]
        return forms.step_cells(self.path, form, row)[column] if form else Cell()


def _totals(data: tuple[str, Form2 | None]) -> list[Row]:
    path, form = data
    if not form:
        return []
    total = forms.minutes(form["total_minutes"], f"{path}.total_minutes")
    return [
        Row(_("Total duration, min"), [Cell(), total, Cell(span=4)]),
        Row(forms.EXACT, [Cell(span=4), number(form["exact"], f"{path}.exact"), Cell()]),
    ]
