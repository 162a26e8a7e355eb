"""The grid of readings at each point, shaped like tables А.1 and А.2."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.entry.common import meter
from measurements.entry.engine.blocks import Live
from measurements.entry.engine.fields import Via, band_columns, given, level
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.base import Result
from measurements.standards.gost_23337_2014.sheet import fields as f
from measurements.standards.gost_23337_2014.sheet import tables

LA = level("LA", _("LA, dBA"), "LAeq", to=Via("points"))
LAEQ = level("LAeq", _("LAeq, dBA"), "LAeq", to=Via("points"))
LAMAX = level("LAmax", _("LAmax, dBA"), "LASmax", to=Via("points"))
LAIMAX = level("LAImax", _("LAImax, dBA"), "LAImax", to=Via("points"))
WEIGHTED = {"steady": [LA], "impulsive": [LAEQ, LAMAX, LAIMAX]}
OWN_MINUTES = meter.own_minutes("points")
MAX_EVENTS = 2000


class Readings:
    """Adds the section on how the readings were taken, then a section for each point."""

    def __init__(self, sheet: SessionSheet, kind: str) -> None:
        self.sheet = sheet
        section = sheet.section("taking", gettext("How the readings were taken"))
        steady = kind == "steady"
        spectrum = section.field(f.STEADY_SPECTRUM if steady else f.SPECTRUM)
        self.bands: str | None = None if spectrum == "none" else spectrum
        self.minutes = section.field(f.MINUTES)
        weighting = section.field(f.IMPULSIVE_WEIGHTING if kind == "impulsive" else f.WEIGHTING)
        maximum = None if steady else section.field(f.MAXIMUM)
        self.counts: dict[str, Any] = {}
        if steady:
            section.field(f.SETTLED)
        elif kind == "intermittent":
            self.counts = given(section.fields(f.CYCLES))
        elif kind == "impulsive":
            self.counts = given(section.fields(f.IMPULSES))
            section.field(f.ALL_IMPULSES)
        self.has_events = not steady and section.field(f.EVENTS)

        spectral, weighted = band_columns(self.bands) if self.bands else (), WEIGHTED.get(kind, [LAEQ, LAMAX])
        if weighting == "fast" and maximum != "LA1":
            weighted = [replace(LAMAX, quantity="LAFmax") if column is LAMAX else column for column in weighted]
        # Table А.1 has the bands first and the sound level last.
        self.columns = [*spectral, *weighted] if steady else [*weighted, *spectral]
        self.quantities = {column.key: column.key.removeprefix("t") for column in self.columns}

    def of_point(self, number: int, name: str, index: int) -> dict[str, Any]:
        section = self.sheet.section(f"p{number}", gettext("Point %(name)s") % {"name": name})
        events = self._events(section, number) if self.has_events else {}
        corner = gettext("Band, Hz; level, dB") if self.bands else ""
        grid = section.grid(f"p{number}", [*self.columns, OWN_MINUTES], corner=corner)
        rows = grid.rows(f"p{number}.r", _("Reading"), minimum=max([3, *events]))
        background = grid.rows(f"p{number}.b", _("Background"), minimum=1)
        quantities = list(self.quantities.values())
        grid.results(
            partial(_select, index, "quantities"),
            lambda data: tables.result_rows(quantities, data[0], data[1], spare=1),
        )
        if self.has_events:
            section.add(
                Live(
                    f"p{number}-events",
                    lambda result: (index, result["points"][index]["derived_LAeq"]),
                    tables.events_html,
                    working=True,
                )
            )
        if self.bands == "third":
            section.add(Live(f"p{number}-octaves", partial(_select, index, "octaves"), tables.octaves_html))
        if self.bands:
            section.add(
                Live(
                    f"p{number}-chart",
                    lambda result: tables.spectrum(result["points"][index]),
                    tables.chart_html,
                    working=True,
                )
            )

        readings = []
        for row_number in sorted({*rows, *events}):
            row = rows.get(row_number, {})
            reading = self._levels(row) | given({"LEA": events.get(row_number)})
            if reading:
                readings.append(reading | self._duration(row) | self.counts)
        residual = [levels | self._duration(row) for row in background.values() if (levels := self._levels(row))]
        return {"readings": readings, "background": residual}

    def _levels(self, row: dict[str, float]) -> dict[str, Any]:
        return {self.quantities[key]: value for key, value in row.items() if key != OWN_MINUTES.key}

    def _duration(self, row: dict[str, float]) -> dict[str, float]:
        minutes = row.get(OWN_MINUTES.key, self.minutes)
        return {"duration_s": round(minutes * 60, 6)} if minutes else {}

    def _events(self, section: Section, number: int) -> dict[int, list[float]]:
        """Events run down and readings across; there is always one more reading than the last one used."""
        cells, prefix = self.sheet.cells, f"p{number}.e"
        keys = (key.partition(":r")[2] for key in cells.values if key.startswith(prefix))
        count = min(max([2, *(int(key) for key in keys if key.isdecimal() and len(key) < 4)]) + 1, 200)
        columns = [level(f"r{n}", f"{gettext('Reading')} {n}", to=Via("points")) for n in range(1, count + 1)]
        rows = section.grid(f"p{number}-events", columns, corner=gettext("LEA, dBA")).rows(
            prefix, _("Event"), maximum=MAX_EVENTS
        )
        series = {n: [row[f"r{n}"] for row in rows.values() if f"r{n}" in row] for n in range(1, count + 1)}
        return {n: levels for n, levels in series.items() if levels}


def _select(index: int, group: str, result: Result) -> tuple[str, Result]:
    return f"points.{index}.{group}", result["points"][index].get(group, {})
