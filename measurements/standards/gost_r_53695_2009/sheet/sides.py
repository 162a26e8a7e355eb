"""One side of the site: where its points stand, their levels in each run, and its K2.

A point keeps its slot whatever is added or removed: 1, 2 … for the evenly spaced ones, 51, 52 … for the intermediate.
`side2:at51` is a position. A reading's row number is run × 100 + slot: `side2.r301:LAeq` is run 3 at the first point.
Rows `r` are taken with the site at work, `b` are its background; `s` and `q` are the same for the reference source.
Unless the side has three evenly spaced points, the rows name their number (`side2.of5.r301:LAeq`): the places follow
from it, so a level can never pass to another place.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.entry.common import meter
from measurements.entry.common.plan import write_coordinate
from measurements.entry.engine.blocks import Button, Live, Note
from measurements.entry.engine.fields import Field, Text, Via, given, in_case, level
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.panels import SpareRows
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.base import Result
from measurements.standards.gost_r_53695_2009.calc.formulas import DISTANCE_M
from measurements.standards.gost_r_53695_2009.calc.plan import even_positions
from measurements.standards.gost_r_53695_2009.calc.result import Intermediate, SideFigures, typed
from measurements.standards.gost_r_53695_2009.sheet import fields as f
from measurements.standards.gost_r_53695_2009.sheet import tables

SLOTS = 100
INTERMEDIATE = range(51, 76)
SOURCE_OFFSET_M = 0.5  # А.2
LAEQ = level("LAeq", _("LAeq, dBA"), "LAeq", to=Via("sides"))
MAXIMUM_OF = meter.MAXIMUM_OF
OWN_MINUTES = meter.own_minutes("sides")
Rows = dict[int, dict[str, float]]


@dataclass(frozen=True)
class Survey:
    """What the four sides share. `size` is the length and the width."""

    size: tuple[float, float] | None
    runs: int
    minutes: float | None
    weighting: str | None
    reference_power: float | None = None
    reference_stand: str | None = None


class SideSheet:
    """Adds a side's section. `case` is then its part of the case, and `printed` what else the protocol says of it."""

    def __init__(self, sheet: SessionSheet, survey: Survey, index: int, facts: dict[str, Any]) -> None:
        self.sheet = sheet
        self.cells, self.survey, self.index, self.row = sheet.cells, survey, index, f"side{index + 1}"
        title = tables.side_label(index + 1)
        self.section = sheet.section(self.row, f"{title}: {facts['faces']}" if facts["faces"] else title)
        count = self._even_count(facts["points"])
        self.prefix, self.even = self._prefix(count), range(1, count + 1)
        self.positions: dict[int, float] = {}
        self.names = {slot: f"{index + 1}.{slot}" for slot in self.even}
        self.spare: int | None = None
        evenly = self._place_points(survey.size[index % 2]) if survey.size else None
        # In the case, intermediate points come last; on the screen, all stand in their order along the side.
        self.slots = list(self.positions or self.even)
        self.shown = sorted(self.names, key=lambda slot: self.positions.get(slot, float("inf")))

        self.case = given(
            {
                "name": str(index + 1),
                "runs": self._runs(),
                "positions_m": list(self.positions.values()) or None,
                **in_case(f.SIDE_COLUMNS, facts),
                "evenly_spaced": evenly,
            }
        )
        self.printed = {"faces": facts["faces"] or "", "slots": self.slots, "prefix": self.prefix}
        self.printed["typed"] = [key for key in facts if f"{self.row}:{key}" in self.cells.values]
        self.offers_at = len(self.section.blocks)
        if facts["k2_basis"] == "given":
            known = self.section.fields(f.K2, f.K2_ORIGIN, row=self.row)
            self.case |= given({"k2_db": known["k2"]})
            self.printed["k2_origin"] = known["k2_origin"]
        if facts["k2_basis"] == "reference":
            self.case["reference"] = self._reference(DISTANCE_M if facts["distance"] is None else facts["distance"])
        self.section.add(Live(f"{self.row}-results", self._result, tables.sample_html))
        self.section.add(Live(f"{self.row}-workings", self._result, tables.side_html, working=True))
        sheet.rows[f"sides.{index}"] = self.row

    def _result(self, result: Result) -> tuple[int, SideFigures]:
        return self.index, typed(result)["sides"][self.index]

    def _prefix(self, count: int) -> str:
        return self.row if count == f.MIN_EVEN_POINTS else f"{self.row}.of{count}"

    def _even_count(self, wanted: int | None) -> int:
        """The number of evenly spaced points: as typed, unless the side holds levels taken at another number."""
        counts = range(f.MIN_EVEN_POINTS, f.MAX_EVEN_POINTS + 1)
        held = [n for n in counts if any(self.cells.numbers(f"{self._prefix(n)}.{rows}") for rows in "rbsq")]
        if not held or wanted in held:
            return wanted or f.MIN_EVEN_POINTS
        message = gettext(
            "This side's levels belong to the present places of its points. "
            "Put %(count)s back and add intermediate points, or clear the levels first."
        )
        self.cells.errors.setdefault(f"{self.row}:points", message % {"count": held[0]})
        return held[0]

    def _place_points(self, length_m: float) -> bool:
        """Asks each point's position. Returns whether the even points stand where laid out, to the nearest metre."""
        self.section.add(
            Note(gettext("Positions of the points, in metres from the middle of the side, anticlockwise."))
        )
        planned = dict(zip(self.even, even_positions(length_m, len(self.even)), strict=True))
        for slot, position in planned.items():
            self._ask_position(slot, self.names[slot], length_m, default=write_coordinate(position))
            # A wrong position is an error on its cell. Until it is mended the point keeps its readings and its number.
            while slot not in self.positions:
                if position not in self.positions.values():
                    self.positions[slot] = position
                position += 0.001
        measured = {n % SLOTS for rows in "rbsq" for n in self.cells.numbers(f"{self.prefix}.{rows}")}
        used = [slot for slot in INTERMEDIATE if slot in measured or f"{self.row}:at{slot}" in self.cells.values]
        for slot in used:
            name = f"{self.index + 1}.{len(self.positions) + 1}"
            self._ask_position(slot, name, length_m, required=True)
            self.names[slot] = name if slot in self.positions else f"{self.index + 1}.?"
        self.spare = next((slot for slot in INTERMEDIATE if slot > max(used, default=0)), None)
        if self.spare:
            self.section.fields(
                Field(f"at{self.spare}", _("Intermediate point"), "number", to=Via("sides")), row=self.row
            )
        return all(round_half_up(abs(self.positions[slot] - place), 0) == 0 for slot, place in planned.items())

    def _ask_position(self, slot: int, name: str, length_m: float, **options: Any) -> None:
        end = round_half_up(length_m / 2, 3)
        field = Field(
            f"at{slot}",
            gettext("Point %(name)s") % {"name": name},
            "number",
            low=-end,
            high=end,
            **options,
            to=Via("sides"),
        )
        position = self.section.fields(field, row=self.row)[field.key]
        if position in self.positions.values():
            self.cells.errors[f"{self.row}:{field.key}"] = gettext("Another point stands at this position.")
        elif position is not None:
            self.positions[slot] = position

    def _grid(self, rows: str, title: Text, columns: Sequence[Field], names: dict[int, str]) -> Rows:
        grid = self.section.grid(f"{self.row}-{rows}", columns, title=f"{self.section.title}. {title}", corner=title)
        label = gettext("Point %(name)s")
        self.sheet.points |= {f"{self.prefix}.{rows}{n}": label % {"name": self.names[n % SLOTS]} for n in names}
        return grid.rows(f"{self.prefix}.{rows}", "", names=names)

    def _runs(self) -> list[dict[str, Any]]:
        """Lowering the number of runs never takes a filled one out. Empty runs at the end are not counted."""
        typed = (n // SLOTS for rows in "rb" for n in self.cells.numbers(f"{self.prefix}.{rows}"))
        count = max([self.survey.runs, *(run for run in typed if run <= f.MAX_RUNS)])
        label = gettext("Run %(run)s, point %(point)s")
        names = {
            run * SLOTS + slot: label % {"run": run, "point": self.names[slot]}
            for run in range(1, count + 1)
            for slot in self.shown
        }
        maximum = level("LAmax", _("LAmax, dBA"), MAXIMUM_OF[self.survey.weighting or "slow"], to=Via("sides"))
        working = self._grid("r", _("Site at work"), [LAEQ, maximum, OWN_MINUTES], names)
        idle = self._grid("b", _("Background"), [LAEQ, maximum], names)
        if self.spare:
            self._add_spare(count, [LAEQ, maximum])
        last = max([0, *working, *idle]) // SLOTS
        for run in range(last):
            self.sheet.rows[f"sides.{self.index}.runs.{run}"] = f"{self.prefix}.r{(run + 1) * SLOTS + self.shown[0]}"
        return [self._run([run * SLOTS + slot for slot in self.slots], working, idle) for run in range(1, last + 1)]

    def _add_spare(self, runs: int, columns: Sequence[Field]) -> None:
        name = f"{self.index + 1}.{len(self.positions) + 1}"
        label = gettext("Run %(run)s, point %(point)s")
        names = {run * SLOTS + (self.spare or 0): label % {"run": run, "point": name} for run in range(1, runs + 1)}
        working = Grid(self.cells, f"{self.row}-spare", self.section.title, [*columns, OWN_MINUTES], _("Site at work"))
        idle = Grid(self.cells, f"{self.row}-spare-b", self.section.title, columns, _("Background"))
        working.rows(f"{self.prefix}.r", "", names=names)
        idle.rows(f"{self.prefix}.b", "", names=names)
        title = gettext("Point %(name)s") % {"name": name}
        self.section.add(SpareRows(f"{self.row}:at{self.spare}", title, working, idle))

    def _run(self, numbers: list[int], working: Rows, idle: Rows) -> dict[str, Any]:
        points = []
        for number in numbers:
            on, off = working.get(number, {}), idle.get(number, {})
            background = {"background": off.get("LAeq"), "background_LAmax": off.get("LAmax")}
            own = {key: on.get(key) for key in ("LAeq", "LAmax", "minutes")}
            points.append(given(own | background))
        measured = [point for point, number in zip(points, numbers, strict=True) if number in working]
        lengths = [point.get("minutes", self.survey.minutes) for point in measured]
        shortest = min(filter(None, lengths), default=None)
        if shortest == self.survey.minutes:
            return {"points": points}
        # The run's time is its shortest, so every point of it must give its own.
        for point, minutes in zip(measured, lengths, strict=True):
            point |= given({"minutes": minutes})
        return given({"points": points, "minutes": shortest})

    def _reference(self, distance_m: float) -> dict[str, Any]:
        self.section.add(
            Note(gettext("Appendix А: the site is idle, and the reference source is at the middle of the side."))
        )
        names = {slot: gettext("Point %(name)s") % {"name": self.names[slot]} for slot in self.shown}
        self.sheet.rows[f"sides.{self.index}.reference"] = f"{self.prefix}.s{self.shown[0]}"
        on = self._grid("s", _("Reference source on"), [LAEQ], names)
        off = self._grid("q", _("Reference source off"), [LAEQ], names)
        points = [
            given(
                {
                    "y_m": self.positions.get(slot),
                    "LAeq": on.get(slot, {}).get("LAeq"),
                    "background": off.get(slot, {}).get("LAeq"),
                }
            )
            for slot in self.slots
        ]
        offset = SOURCE_OFFSET_M if self.survey.reference_stand == "inside" else -SOURCE_OFFSET_M
        return given({"LWA": self.survey.reference_power, "x_m": round(distance_m + offset, 6), "points": points})

    def offer_points(self, gaps: Sequence[Intermediate]) -> None:
        """A button for each place where 7.1.3 wants a point, or a reminder where one stands there unmeasured."""
        blocks: list[Note | Button] = []
        for gap in gaps:
            first, second = (self.slots[number - 1] for number in gap["between"])
            low, high = sorted((self.positions[first], self.positions[second]))
            values = {"first": self.names[first], "second": self.names[second], "run": gap["run"]}
            values |= {"position": format_number(gap["position_m"], signed=True)}
            if any(low < position < high for position in self.positions.values()):
                text = gettext("Run %(run)s has no level at the point between %(first)s and %(second)s.")
                blocks.append(Note(text % values))
            elif self.spare:
                text = gettext("Add a point between %(first)s and %(second)s, at %(position)s m (7.1.3)")
                cells = {f"{self.row}:at{self.spare}": write_coordinate(gap["position_m"])}
                blocks.append(Button(f"{self.row}-add-{gap['position_m']:.3f}", text % values, partial(dict, cells)))
        self.section.blocks[self.offers_at : self.offers_at] = blocks
