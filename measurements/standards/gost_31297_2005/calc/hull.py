"""Convex polygons with few sides, drawn around a plant at a chosen clearance."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

from measurements.methods.outlines import XY

# A sharper corner would stand more than two clearances from the plant.
_MAX_TURN = math.radians(120)
# A side that saves less than this share of the area is not worth its vertex.
_NEGLIGIBLE_AREA = 0.02
_PARALLEL = 1e-4


class Side(NamedTuple):
    """A line that touches the hull at `anchor`; `normal` is its outward direction in radians."""

    normal: float
    anchor: XY


class Hull:
    def __init__(self, plant: Any) -> None:
        import shapely

        self._shape = shapely.orient_polygons(plant.convex_hull)
        ring = list(self._shape.exterior.coords)
        edges = [Side(math.atan2(a[0] - b[0], b[1] - a[1]), a) for a, b in pairwise(ring) if a != b]
        self._sides: list[Side] = []
        for before, side in zip(edges[-1:] + edges[:-1], edges, strict=True):
            turn = _turn(before, side)
            if not _PARALLEL < turn < math.tau - _PARALLEL:
                continue
            if turn > _MAX_TURN:
                self._sides.append(Side(before.normal + turn / 2, side.anchor))
            self._sides.append(side)

    def sides(self, most: int | None, clearance_m: float) -> list[Side]:
        """Drop the sides that save the least area, down to `most` or fewer. None keeps them all."""
        sides = list(self._sides)
        negligible_m2 = _NEGLIGIBLE_AREA * self._shape.buffer(clearance_m).area
        while most is not None:
            vertices = corners(sides, clearance_m)
            cost_m2, index = min((_added_area_m2(sides, vertices, index), index) for index in range(len(sides)))
            if math.isinf(cost_m2) or (len(sides) <= most and cost_m2 > negligible_m2):
                break
            del sides[index]
        return sides


def corners(sides: list[Side], clearance_m: float) -> list[XY]:
    """The polygon whose sides are moved outwards by the clearance. Vertex i is where side i begins."""
    found = []
    for before, side in zip(sides[-1:] + sides[:-1], sides, strict=True):
        (x, y), (x0, y0) = side.anchor, before.anchor
        cos0, sin0, cos, sin = (f(line.normal) for line in (before, side) for f in (math.cos, math.sin))
        reach_m = clearance_m + (x0 - x) * cos0 + (y0 - y) * sin0
        determinant = cos0 * sin - sin0 * cos
        dx, dy = reach_m * sin - clearance_m * sin0, clearance_m * cos0 - reach_m * cos
        found.append((x + dx / determinant, y + dy / determinant))
    return found


def _turn(before: Side, after: Side) -> float:
    return (after.normal - before.normal) % math.tau


def _added_area_m2(sides: list[Side], vertices: list[XY], index: int) -> float:
    following = (index + 1) % len(sides)
    first, second = _turn(sides[index - 1], sides[index]), _turn(sides[index], sides[following])
    if first + second > _MAX_TURN:
        return math.inf
    length_m = math.dist(vertices[index], vertices[following])
    return length_m**2 * math.sin(first) * math.sin(second) / (2 * math.sin(first + second))
