"""Checks on the number and the position of the points, by kind of place (6.1, 6.2, 6.4)."""

import math
from collections.abc import Iterator
from itertools import pairwise

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import plausibility
from measurements.methods.base import Finding, finding
from measurements.standards.gost_23337_2014.calc.case import Case, Point
from measurements.standards.gost_23337_2014.calc.result import PointResult, mean_of
from measurements.standards.gost_23337_2014.calc.wording import at_point, point_label

# From (1.2 ± 0.1) m to (1.5 ± 0.1) m.
USUAL_HEIGHT_M = (1.1, 1.6)
MAP_HEIGHT_LOW_RISE_M = (1.4, 1.6)
MAP_HEIGHT_MULTISTOREY_M = (3.5, 4.5)
BUILDING_DISTANCE_M = 2.0
MAX_SPACING_M = 50.0
MAX_NEIGHBOUR_STEP_DB = 5.0
SMALL_ROOM_M2 = 20.0
WALL_DISTANCE_M = 1.0
WINDOW_DISTANCE_M = 1.5
MIN_POINTS = {"rest_area": 3, "near_building": 3, "zone_boundary": 4, "room": 3}


def findings(case: Case, points: list[PointResult]) -> Iterator[Finding]:
    if case.room:
        yield from plausibility.room_size(case, case.room.size_m, case.room.area_m2, case.room.volume_m3)
        if (case.room.area_m2 or 0) > SMALL_ROOM_M2:
            yield from _large_room(case)
        return
    if not case.place:
        return
    kind, storeys = case.place.kind, case.place.storeys
    if kind == "noise_map" and storeys is not None:
        yield from _heights(case, "6.2", MAP_HEIGHT_MULTISTOREY_M if storeys > 1 else MAP_HEIGHT_LOW_RISE_M)
    if kind in ("rest_area", "near_building", "zone_boundary"):
        yield from _count(case, "6.1", MIN_POINTS[kind])
        yield from _heights(case, "6.1", USUAL_HEIGHT_M)
    if kind == "rest_area":
        yield from _too_near(case, "6.1", "wall_distance_m", BUILDING_DISTANCE_M)
    elif kind == "near_building":
        yield from _facade(case, storeys or 1)
    elif kind == "zone_boundary":
        yield from _spacing(case)
        yield from _neighbours(case, points)


def _is_aloft(case: Case, point: Point) -> bool:
    """A point at an upper storey comes on top of those at ground level, and has no set height."""
    return case.place is not None and case.place.kind == "near_building" and (point.storey or 1) > 1


def _large_room(case: Case) -> Iterator[Finding]:
    yield from _count(case, "6.4", MIN_POINTS["room"])
    yield from _heights(case, "6.4", USUAL_HEIGHT_M)
    yield from _too_near(case, "6.4", "wall_distance_m", WALL_DISTANCE_M)
    yield from _too_near(case, "6.4", "window_distance_m", WINDOW_DISTANCE_M)


def _count(case: Case, clause: str, least: int) -> Iterator[Finding]:
    count = sum(not _is_aloft(case, point) for point in case.points)
    if count < least:
        message = _("This place needs at least %(least)s points at ground or floor level; given: %(count)s.")
        yield finding("too-few-points", clause, "deviation", message % {"least": least, "count": count}, "points")


def _heights(case: Case, clause: str, allowed_m: tuple[float, float]) -> Iterator[Finding]:
    low, high = allowed_m
    for index, point in enumerate(case.points):
        if point.height_m is not None and not _is_aloft(case, point) and not low <= point.height_m <= high:
            text = _("the microphone's height of %(height)s m is outside %(low)s–%(high)s m.")
            text %= {"height": format_given(point.height_m), "low": format_given(low), "high": format_given(high)}
            yield at_point(case, index, "point-height", clause, "deviation", text)


def _too_near(case: Case, clause: str, field: str, least_m: float) -> Iterator[Finding]:
    for index, point in enumerate(case.points):
        distance_m = getattr(point, field)
        if distance_m is None or distance_m >= least_m:
            continue
        if field == "window_distance_m":
            code, text = "window-distance", _("%(distance)s m from a window, nearer than %(least)s m.")
        else:
            code, text = "wall-distance", _("%(distance)s m from a wall or a solid fence, nearer than %(least)s m.")
        text %= {"distance": format_given(distance_m), "least": format_given(least_m)}
        yield at_point(case, index, code, clause, "deviation", text)


def _facade(case: Case, storeys: int) -> Iterator[Finding]:
    for index, point in enumerate(case.points):
        distance_m = point.wall_distance_m
        if distance_m is not None and not math.isclose(round_half_up(distance_m), BUILDING_DISTANCE_M):
            text = _("%(distance)s m from the building instead of 2 m.") % {"distance": format_given(distance_m)}
            yield at_point(case, index, "facade-distance", "6.1", "deviation", text)
    if storeys > 1 and not any((point.storey or 1) >= storeys for point in case.points):
        message = _("No point is at the level of the building's top storey (%(storey)s).") % {"storey": storeys}
        yield finding("top-storey", "6.1", "deviation", message, "points")


def _spacing(case: Case) -> Iterator[Finding]:
    for index, point in enumerate(case.points):
        if point.spacing_m is not None and point.spacing_m > MAX_SPACING_M:
            text = _("%(distance)s m from the point before it, farther than 50 m.")
            text %= {"distance": format_given(point.spacing_m)}
            yield at_point(case, index, "point-spacing", "6.1", "deviation", text)
        yield from plausibility.plan_distance(
            case,
            point_label(case, index),
            f"points.{index}",
            point.spacing_m,
            point.plan_spacing_m,
            along_boundary=True,
        )


def _neighbours(case: Case, points: list[PointResult]) -> Iterator[Finding]:
    means = [mean_of(point, case.main_quantity) for point in points]
    for index, (before, mean) in enumerate(pairwise(means), start=1):
        if before is not None and mean is not None and round_half_up(abs(mean - before)) > MAX_NEIGHBOUR_STEP_DB:
            text = _("the level differs from point %(other)s by %(step)s dBA, over 5 dBA: add a point between them.")
            text %= {"other": case.point_name(index - 1), "step": format_number(abs(mean - before))}
            yield at_point(case, index, "neighbour-step", "6.1", "deviation", text)
