"""Where the points stand around a rectangular site (7.1), and where an intermediate one is needed (7.1.3).

The site spans (0, 0) to (length, width), in metres. Side 1 runs along y = 0, and the rest follow anticlockwise.
A position along a side is counted from its middle, anticlockwise too; it is the y of formula А.3.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.base import CaseError, Finding, Model, finding
from measurements.standards.gost_r_53695_2009.calc.case import Side, Site
from measurements.standards.gost_r_53695_2009.calc.formulas import DISTANCE_M, HEIGHT_M
from measurements.standards.gost_r_53695_2009.calc.result import CheckedLayout, Gap, Layout, Place, SidePlan

SIDES = 4
MAX_NEIGHBOUR_DIFFERENCE_DB = 5


class _Request(Model):
    site: Site
    sides: list[Side]


def layout(
    length_m: float, width_m: float, sides: Sequence[Side | Mapping[str, Any]] = (), points_per_side: int = 3
) -> CheckedLayout:
    """The points of a site, with findings where the levels in `sides` (those of a case) call for one more.

    Raises CaseError, naming the field, for malformed input.
    """
    site = {"length_m": length_m, "width_m": width_m, "points_per_side": points_per_side}
    try:
        request = _Request.model_validate({"site": site, "sides": sides})
    except ValidationError as error:
        raise CaseError([(".".join(map(str, item["loc"])), item["msg"]) for item in error.errors()]) from None
    found = [item for index, side in enumerate(request.sides) for item in neighbour_findings(side, index, request.site)]
    return {**site_plan(request.site, request.sides), "findings": found}


def side_name(side: Side, index: int) -> str:
    return side.name or str(index + 1)


def site_plan(site: Site, sides: Sequence[Side]) -> Layout:
    padded = [*sides, *[Side()] * SIDES][:SIDES]
    return {
        "boundary": [[0.0, 0.0], [site.length_m, 0.0], [site.length_m, site.width_m], [0.0, site.width_m]],
        "distance_m": DISTANCE_M,
        "height_m": HEIGHT_M,
        "sides": [_side_plan(site, side, index) for index, side in enumerate(padded)],
    }


def neighbour_findings(side: Side, index: int, site: Site | None) -> Iterator[Finding]:
    name, positions = side_name(side, index), _positions(side, index, site)
    for gap in _gaps(side, positions):
        first, second = gap["between"]
        message = _(
            "Side %(name)s: points %(first)s and %(second)s differ by %(difference)s dBA in run %(run)s, "
            "more than 5 dBA. Add an intermediate point between them."
        )
        values = {"name": name, "first": first, "second": second, "run": gap["run"]}
        message %= {**values, "difference": format_number(gap["difference"])}
        if positions:
            place = _("Its position from the middle of the side is %(position)s m.")
            message += " " + place % {"position": format_number(_midway_m(gap, positions), signed=True)}
        yield finding("intermediate-point", "7.1.3", "deviation", message, f"sides.{index}.runs.{gap['run'] - 1}")


def even_positions(length_m: float, count: int) -> list[float]:
    """Two points or more, evenly from one end of a side to the other (figure 1)."""
    return [length_m * (place / (count - 1) - 0.5) for place in range(count)]


def _side_length_m(site: Site, index: int) -> float:
    return site.width_m if index % 2 else site.length_m


def _positions(side: Side, index: int, site: Site | None) -> list[float] | None:
    """As given, or else evenly spread."""
    if side.positions_m or not site or index >= SIDES:
        return side.positions_m
    count = max([site.points_per_side, *(len(run.points) for run in side.runs)])
    return even_positions(_side_length_m(site, index), count)


def _gaps(side: Side, positions: list[float] | None) -> list[Gap]:
    """Each pair of neighbours over 5 dBA apart, once, with the run in which they differ most."""
    gaps: dict[tuple[int, int], Gap] = {}
    for number, run in enumerate(side.runs, start=1):
        levels = {place: point.LAeq for place, point in enumerate(run.points) if point.LAeq is not None}
        for first, second in pairwise(sorted(levels, key=positions.__getitem__) if positions else levels):
            difference = abs(levels[first] - levels[second])
            worst = gaps[first, second]["difference"] if (first, second) in gaps else 0
            if round_half_up(difference) > MAX_NEIGHBOUR_DIFFERENCE_DB and difference > worst:
                gaps[first, second] = {"between": [first + 1, second + 1], "run": number, "difference": difference}
    return list(gaps.values())


def _midway_m(gap: Gap, positions: list[float]) -> float:
    return sum(positions[number - 1] for number in gap["between"]) / 2


def _coordinates(site: Site, index: int, position_m: float, distance_m: float) -> Place:
    x, y = (
        (site.length_m / 2 + position_m, -distance_m),
        (site.length_m + distance_m, site.width_m / 2 + position_m),
        (site.length_m / 2 - position_m, site.width_m + distance_m),
        (-distance_m, site.width_m / 2 - position_m),
    )[index]
    return {"position_m": position_m, "x": x, "y": y}


def _side_plan(site: Site, side: Side, index: int) -> SidePlan:
    name, positions = side_name(side, index), _positions(side, index, site) or []
    distance = DISTANCE_M if side.distance_m is None else side.distance_m
    return {
        "name": name,
        "distance_m": distance,
        "length_m": _side_length_m(site, index),
        "points": [
            {"name": f"{name}.{number}", **_coordinates(site, index, position, distance)}
            for number, position in enumerate(positions, start=1)
        ],
        "intermediate": [
            {**gap, **_coordinates(site, index, _midway_m(gap, positions), distance)} for gap in _gaps(side, positions)
        ],
    }
