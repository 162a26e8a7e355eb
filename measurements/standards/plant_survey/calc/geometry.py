"""The order of the points, the steps between them, where to add more, and the directivity diagram."""

import math
from typing import Any

from measurements.acoustics.rounding import round_half_up
from measurements.methods import outlines
from measurements.standards.plant_survey.calc.case import Case
from measurements.standards.plant_survey.calc.result import Diagram, Gap, Place, PointResult, Segment, Vertex

MAX_SPACING_M = 50.0
MIN_DISTANCE_M = 5.0
MAX_STEP_DB = 5.0
RING_STEP_DB = 5
# The diagram's outer ring, as a share of the mean distance from its centre to the points.
DIAGRAM_SHARE = 0.8
_MAX_PLACES = 20

Row = PointResult


def walking_order(case: Case, rows: list[Row]) -> tuple[list[int], list[int]]:
    """The points' indices along the contour or line, and those whose `after` leads nowhere, which come last."""
    by_name = {row["name"]: index for index, row in reversed(list(enumerate(rows)))}
    followers: dict[int | None, list[int]] = {}
    for index, point in enumerate(case.points):
        if point.after:
            followers.setdefault(by_name.get(point.after), []).append(index)
    order = []
    pending = [index for index, point in enumerate(case.points) if not point.after][::-1]
    while pending:
        order.append(pending.pop())
        pending += _farthest_first(case, order[-1], followers.get(order[-1], []))
    stray = sorted(set(range(len(rows))) - set(order))
    return order + stray, stray


def _farthest_first(case: Case, anchor: int, followers: list[int]) -> list[int]:
    """Without coordinates, the point added last is taken as the nearest to the one that it follows."""
    origin = case.points[anchor].xy
    away_m = {index: math.dist(origin, xy) for index in followers if origin and (xy := case.points[index].xy)}
    return sorted(followers, key=lambda index: -away_m[index]) if len(away_m) == len(followers) else followers


def boundary_distances_m(case: Case, plant: Any) -> list[float | None]:
    """Outwards from the plant's boundary: by the plan where it can be, else as given."""
    found = [case.distance_m if point.distance_m is None else point.distance_m for point in case.points]
    placed = {index: point.xy for index, point in enumerate(case.points) if point.xy}
    if plant and placed:
        places = list(placed.values())
        measured = zip(outlines.perimeter_distances_m(plant, places), outlines.inside(plant, places), strict=True)
        for index, (distance_m, inside) in zip(placed, measured, strict=True):
            found[index] = -distance_m if inside else distance_m
    return found


def segments(case: Case, order: list[int]) -> list[Segment]:
    """Each pair of neighbours (2.6). A contour also joins its last point to its first."""
    closing = order[:1] if case.layout == "contour" and len(order) > 2 else []
    found: list[Segment] = []
    for start, end in zip(order, order[1:] + closing, strict=False):
        a, b = case.points[start], case.points[end]
        found.append(
            {
                "from": start,
                "to": end,
                "spacing_m": math.dist(a.xy, b.xy) if a.xy and b.xy else b.spacing_m,
                "step_LAeq": _step(a.LAeq, b.LAeq),
                "step_LAmax": _step(a.LAmax, b.LAmax),
            }
        )
    return found


def _step(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else abs(second - first)


def points_to_add(case: Case, plant: Any, rows: list[Row], pairs: list[Segment]) -> list[Gap]:
    """For each pair that fails 2.6: why, how many points it needs, and their places."""
    found: list[Gap] = []
    for pair in pairs:
        count = max(0, math.ceil(round_half_up(pair["spacing_m"] or 0) / MAX_SPACING_M) - 1)
        steep = any(round_half_up(step or 0) > MAX_STEP_DB for step in (pair["step_LAeq"], pair["step_LAmax"]))
        if not (reasons := [reason for reason, holds in (("spacing", count), ("level-step", steep)) if holds]):
            continue
        count = max(count, 1)
        start, end = rows[pair["from"]], rows[pair["to"]]
        a, b = case.points[pair["from"]].xy, case.points[pair["to"]].xy
        places = []
        if a and b and count <= _MAX_PLACES:
            offsets_m = (start["distance_m"] or 0, end["distance_m"] or 0)
            places = [_place(plant, a, b, offsets_m, number / (count + 1)) for number in range(1, count + 1)]
        found.append(
            {
                **pair,
                "after": start["name"],
                "before": end["name"],
                "reasons": reasons,
                "count": count,
                "places": places,
            }
        )
    return found


def _place(plant: Any, start: outlines.XY, end: outlines.XY, offsets_m: tuple[float, float], share: float) -> Place:
    """On the straight line between two points, unless that cuts a corner of the plant closer than 2.5 allows.

    It then moves out to their distance from the boundary, which it keeps as `offset_m`.
    """
    x, y, offset_m = (first + share * (last - first) for first, last in (*zip(start, end, strict=True), offsets_m))
    if plant and min(offsets_m) >= MIN_DISTANCE_M:
        import shapely

        if plant.distance(spot := shapely.Point(x, y)) < MIN_DISTANCE_M:
            x, y = shapely.shortest_line(plant.buffer(offset_m).boundary, spot).coords[0]
            return Place(x=round_half_up(x), y=round_half_up(y), offset_m=offset_m)
    return Place(x=round_half_up(x), y=round_half_up(y))


def diagram(plant: Any, rows: list[Row]) -> Diagram | None:
    """A polar diagram of L − L̄ in the plan's own metres, or None with fewer than three placed points measured."""
    known = [
        (index, (row["x"], row["y"]), row["deviation"])
        for index, row in enumerate(rows)
        if row["x"] is not None and row["y"] is not None and row["deviation"] is not None
    ]
    if len(known) < 3:
        return None
    places = [place for _index, place, _deviation in known]
    x, y = plant.centroid.coords[0] if plant else (math.fsum(axis) / len(places) for axis in zip(*places, strict=True))
    outer_m = DIAGRAM_SHARE * math.fsum(math.dist((x, y), place) for place in places) / len(places)
    widest_db = max(abs(round_half_up(deviation)) for _index, _place, deviation in known)
    span_db = RING_STEP_DB * max(1, math.ceil(widest_db / RING_STEP_DB))
    scale = outer_m / (2 * span_db + RING_STEP_DB)
    zero_m = outer_m - scale * span_db
    corners = []
    for index, place, deviation in known:
        angle_deg, radius_m = outlines.direction_deg((x, y), place), zero_m + scale * deviation
        angle = math.radians(angle_deg)
        across, up = x + radius_m * math.cos(angle), y + radius_m * math.sin(angle)
        corners.append(Vertex(point=index, angle_deg=angle_deg, radius_m=radius_m, x=across, y=up))
    levels_db = range(-span_db, span_db + 1, RING_STEP_DB)
    return {
        "x": x,
        "y": y,
        "zero_radius_m": zero_m,
        "metres_per_db": scale,
        "rings": [{"level_db": level, "radius_m": zero_m + scale * level} for level in levels_db],
        "vertices": sorted(corners, key=lambda corner: corner["angle_deg"]),
    }
