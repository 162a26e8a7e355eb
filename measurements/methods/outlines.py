"""Outlines on a site plan, in metres, for the methods that measure around a plant. Shapely is imported on first use."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from measurements.acoustics.rounding import format_number
from measurements.i18n import gettext as _
from measurements.methods.base import Model

MAX_VERTICES = 500
_MIN_AREA_M2 = 1e-6

XY = tuple[float, float]
Coordinate = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e8, le=1e8)]
Outline = Annotated[list[tuple[Coordinate, Coordinate]], Field(max_length=MAX_VERTICES)]


class Placed(Model):
    """Something named that may have a place on the plan."""

    name: str = ""
    x: Coordinate | None = None
    y: Coordinate | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError("give both x and y, or neither")
        return self

    @property
    def xy(self) -> XY | None:
        return None if self.x is None or self.y is None else (self.x, self.y)


def names(rows: Iterable[Mapping[str, Any]]) -> str:
    return ", ".join(row["name"] for row in rows)


def polygon(vertices: Sequence[XY]) -> tuple[Any, str]:
    """A Shapely polygon, or None and why the vertices make none. An outline not yet drawn has no fault."""
    if not vertices:
        return None, ""
    import shapely

    if len(set(vertices)) < 3 or shapely.multipoints(vertices).convex_hull.area < _MIN_AREA_M2:
        return None, _("it needs at least three vertices that are not on one line")
    shape = shapely.Polygon(vertices)
    if shape.is_valid and shape.area >= _MIN_AREA_M2:
        return shapely.remove_repeated_points(shape, 1e-9), ""
    place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split() or vertices[0]
    x, y = (format_number(float(value)) for value in place[:2])
    return None, _("it crosses or touches itself at (%(x)s; %(y)s)") % {"x": x, "y": y}


def largest_dimension_m(shape: Any) -> float:
    import numpy as np

    corners = np.asarray(shape.convex_hull.exterior.coords)
    return float(np.linalg.norm(corners[:, None] - corners, axis=2).max())


def longer_side_m(shape: Any) -> float:
    """The length of the smallest rectangle around the shape."""
    first, second, third = shape.minimum_rotated_rectangle.exterior.coords[:3]
    return max(math.dist(first, second), math.dist(second, third))


def perimeter_distances_m(shape: Any, places: Any) -> list[float]:
    """From each of one or more places to the nearest point of the perimeter."""
    import shapely

    return shapely.distance(shape.exterior, shapely.points(places)).tolist()


def inside(shape: Any, places: Sequence[XY]) -> list[bool]:
    import shapely

    return shapely.contains(shape, shapely.points(places)).tolist()


def direction_deg(origin: XY, target: XY) -> float:
    """From the x axis towards the y axis, 0…360°."""
    return math.degrees(math.atan2(target[1] - origin[1], target[0] - origin[0])) % 360
