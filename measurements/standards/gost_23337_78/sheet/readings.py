"""The readings at each point, in the form that the kind of noise calls for (item 7 of appendix 5).

Under a point, `r` rows are form 1, `b` the background, `d` an integrating meter's figures, and `m` a measurement
whose own rows are `s` (form 2) or `r` (form 3): `p1.m2.r20:c18` is the last sample of measurement 2 at point 1.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_number
from measurements.entry.common import meter
from measurements.entry.engine.blocks import Button, Live, Note
from measurements.entry.engine.fields import Field, Via, band_columns, given, level
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.base import Result
from measurements.standards.gost_23337_78.calc.forms import FORM3_COLUMNS
from measurements.standards.gost_23337_78.calc.formulas import SAMPLE_COUNT
from measurements.standards.gost_23337_78.calc.result import Measured, typed
from measurements.standards.gost_23337_78.sheet import fields as f
from measurements.standards.gost_23337_78.sheet import forms, tables
from measurements.standards.gost_23337_78.sheet.steps_grid import StepsGrid

LA = level("LA", _("LA, dBA"), "LAeq", to=Via("points"))
LAEQ = level("LAeq", _("LAeq, dBA"), "LAeq", to=Via("points"))
MAXIMUM_OF = meter.MAXIMUM_OF
DURATION = Field(
    "minutes",
    _("Duration, min"),
    "number",
    True,
    low=0.001,
    high=1440,
    fresh=True,
    quantity="duration_min",
    to=Via("points"),
)
SAMPLE_COLUMNS = [
    level(f"c{column}", str(column), "sample", to=Via("points")) for column in range(1, FORM3_COLUMNS + 1)
]
SAMPLE_ROWS = {row: str(row) for row in range(1, SAMPLE_COUNT // FORM3_COLUMNS + 1)}


class Readings:
    """Adds the section on how the readings were taken, then the sections of each point."""

    def __init__(self, sheet: SessionSheet, kind: str | None) -> None:
        self.sheet = sheet
        section = sheet.section("taking", gettext("How the readings were taken"))
        self.form = kind
        if kind not in (None, "steady"):
            self.form = section.field(f.INTERMITTENT_FORM if kind == "intermittent" else f.FORM)
        weighting = section.field(f.WEIGHTING)
        self.maximum = level("LAmax", _("LAmax, dBA"), MAXIMUM_OF[weighting or "slow"], to=Via("points"))
        self.timing: dict[str, Any] = {}
        self.bands: list[Field] = []
        if self.form == "steady":
            self.timing = given(section.fields(f.MINUTES))
            if section.field(f.OCTAVES):
                self.bands = [column for column in band_columns("octave") if column.key in forms.BANDS]
        if self.form in ("steps", "samples"):
            section.field(f.BY_EYE)
        if self.form == "samples":
            values = section.fields(f.INTERVAL, f.INTERVAL_LEQ)
            self.timing = given({"interval_s": values["interval"], "interval_leq": values["interval_leq"]})
        if self.form == "meter" and section.field(f.MAXIMUM) == "LA1":
            self.maximum = replace(self.maximum, quantity="LA1")
        if not self.form:
            section.add(Note(gettext("Choose the kind of noise above, and its form will open for each point.")))

    def of_point(self, number: int, name: str, index: int) -> dict[str, Any]:
        if not self.form:
            return {}
        row, title = f"p{number}", gettext("Point %(name)s") % {"name": name}
        select = partial(tables.point_data, index)
        if self.form == "steady":
            return self._form1(self.sheet.section(row, gettext("%(place)s: form 1") % {"place": title}), index)
        if self.form == "meter":
            section = self.sheet.section(row, title)
            grid = section.grid(row, [LAEQ, self.maximum, DURATION])
            items = list(grid.rows(f"{row}.d", _("Measurement"), minimum=1, maximum=100).values())
            grid.results(select, partial(tables.rated_rows, ["LAeq", "LAmax"]))
        else:
            # Lowering the number never takes a filled measurement out of the result.
            filled = (n for n in self.sheet.cells.numbers(f"{row}.m") if n <= f.MAX_MEASUREMENTS)
            count = max([self.sheet.cells.read(f.COUNT, row) or 1, *filled])
            items = [self._measurement(row, title, index, n, count) for n in range(1, count + 1)]
            section = self.sheet.section(row, gettext("%(place)s: background and result") % {"place": title})
            section.fields(f.COUNT, row=row)
        grid = section.grid(f"{row}-background", [LAEQ, self.maximum])
        background = grid.rows(f"{row}.b", _("Background"), minimum=1)
        if self.form != "meter":
            section.add(Live(f"{row}-rated", select, tables.point_html))
        section.add(Live(f"{row}-measurements", select, tables.measurements_html, working=True))
        return {"measurements": items, "background": list(background.values())}

    def _form1(self, section: Section, index: int) -> dict[str, Any]:
        # 1.4 asks for the maximum where the source is in the building.
        columns = [LA, *self.bands, *([self.maximum] if self.sheet.case["noise"].get("source") == "inside" else [])]
        grid = section.grid(section.id, columns, corner=gettext("Band, Hz; level, dB") if self.bands else "")
        readings = grid.rows(f"{section.id}.r", _("Reading"))
        background = grid.rows(f"{section.id}.b", _("Background"), minimum=1)
        grid.results(partial(tables.point_data, index), partial(tables.rated_rows, [item.key for item in columns]))
        return {"readings": list(readings.values()), "background": list(background.values()), **self.timing}

    def _measurement(self, point: str, title: str, index: int, number: int, count: int) -> dict[str, Any]:
        row = f"{point}.m{number}"
        if count > 1:
            title = gettext("%(place)s, measurement %(number)s") % {"place": title, "number": number}
        heading = gettext("%(place)s: form 2") if self.form == "steps" else gettext("%(place)s: forms 3 and 4")
        section = self.sheet.section(f"{point}-m{number}", heading % {"place": title})
        path = f"points.{index}.measurements.{number - 1}"

        def pick(result: Result) -> Measured:
            return typed(result)["points"][index]["measurements"][number - 1]

        if self.form == "steps":
            began = _began(section.fields(f.BEGAN, row=row))
            return {"steps": section.add(StepsGrid(section, f"{row}.s", f"{path}.form2", pick)).steps, **began}

        held = level(
            "LAmax", _("LAmax held by the meter, dBA"), help=_("If higher than every sample (5.7)."), to=Via("points")
        )
        values = section.fields(f.BEGAN, held, row=row)
        section.add(Live(f"{row}-count", lambda result: (path, _count(pick(result))), forms.count_html))
        samples = self._form3(section, f"{row}.r")
        section.add(
            Live(
                f"{row}-form4", lambda result: (f"{path}.form4", pick(result)["form4"]), forms.form4_html, working=True
            )
        )
        return given({"samples": samples, "LAmax": values["LAmax"], **_began(values), **self.timing})

    def _form3(self, section: Section, prefix: str) -> list[float | None]:
        grid = section.grid(section.id, SAMPLE_COLUMNS, corner=gettext("LA, dBA"))
        grid.attributes = "data-flow data-samples"
        rows = grid.rows(prefix, "", names=SAMPLE_ROWS)
        cells = {
            f"{prefix}{row}:{column.key}": rows.get(row, {}).get(column.key)
            for row in SAMPLE_ROWS
            for column in SAMPLE_COLUMNS
        }
        if fractions := {key: value for key, value in cells.items() if value and value % 1}:
            section.add(Button(f"{section.id}-round", _("Round to whole decibels (4.6)"), partial(_whole, fractions)))
        return list(cells.values())


def _count(item: Measured) -> int:
    return item["form3"]["count"] if item["form3"] else 0


def _began(values: dict[str, Any]) -> dict[str, str]:
    return {"began": f"{values['began']:%H:%M}"} if values["began"] else {}


def _whole(levels: dict[str, float]) -> dict[str, str]:
    return {key: format_number(value, 0) for key, value in levels.items()}
