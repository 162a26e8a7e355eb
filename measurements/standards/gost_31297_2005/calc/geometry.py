"""Everything that follows from the plan (9.1–9.4). No reading is needed, and none changes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from measurements.methods import outlines
from measurements.methods.outlines import XY
from measurements.standards.gost_31297_2005.calc import formulas
from measurements.standards.gost_31297_2005.calc.case import Case, Point
from measurements.standards.gost_31297_2005.calc.formulas import exceeds
from measurements.standards.gost_31297_2005.calc.result import Geometry, PointPlace

MAX_VIEW_ANGLE_DEG = 180.0
# The standard gives no tolerance for lying on the contour; 9.2 asks this accuracy of the plan's other dimensions.
OFF_CONTOUR_SHARE = 0.05

Row = PointPlace


@dataclass(frozen=True)
class Plan:
    """`figures` and `points` go into the result; the rest is for the checks."""

    figures: Geometry
    points: list[Row]
    plant_fault: str
    contour_fault: str


def measure(case: Case) -> Plan:
    plant, plant_fault = outlines.polygon(case.plant)
    contour, contour_fault = outlines.polygon(case.contour)
    rows = [_row(point, number) for number, point in enumerate(case.points, 1)]
    placed = {index: point.xy for index, point in enumerate(case.points) if point.xy}
    mean_m = _from_plant(plant, placed, rows) if plant and placed else None
    if contour and placed:
        _along_contour(contour, placed, rows)
    low_m, high_m = formulas.mean_distance_limits_m(plant.area) if plant else (None, None)
    height_m = formulas.characteristic_height_m(case.source_heights_m, case.low_sources)
    required_m = formulas.microphone_height_m(height_m, contour.area) if contour and height_m is not None else None
    figures: Geometry = {
        "plant_area_m2": plant.area if plant else None,
        "plant_size_m": outlines.largest_dimension_m(plant) if plant else None,
        "measurement_area_m2": contour.area if contour else None,
        "contour_length_m": contour.length if contour else None,
        "encloses": bool(contour.buffer(1e-6).covers(plant)) if plant and contour else None,
        "mean_distance_m": mean_m,
        "mean_distance_min_m": low_m,
        "mean_distance_max_m": high_m,
        "distance_ratio": None if mean_m is None else mean_m / math.sqrt(plant.area),
        "spacing_limit_m": None if mean_m is None else 2 * mean_m,
        "characteristic_height_m": height_m,
        "required_microphone_height_m": required_m,
        "microphone_height_m": required_m if case.microphone.height_m is None else case.microphone.height_m,
        "point_count": len(rows),
        "inaccessible_count": sum(row["inaccessible"] for row in rows),
        "failing_count": sum(_mark_faults(row, mean_m) for row in rows) if mean_m else None,
    }
    return Plan(figures, rows, plant_fault, contour_fault)


def _row(point: Point, number: int) -> Row:
    return {
        "name": point.name or str(number),
        "x": point.x,
        "y": point.y,
        "inaccessible": point.inaccessible,
        "reason": point.reason,
        "faults": [],
        "distance_m": None,
        "view_angle_deg": None,
        "contour_offset_m": None,
        "station_m": None,
        "aim_deg": None,
        "next": None,
        "spacing_m": None,
    }


def view_angles_deg(perimeter: Sequence[XY], places: Sequence[XY]) -> list[float]:
    """φ of 9.1.1 б: the angle that a closed perimeter fills as seen from each place; 360° where it is all round."""
    import numpy as np

    rays = np.asarray(perimeter)[None] - np.asarray(places)[:, None]
    swept = np.unwrap(np.arctan2(rays[..., 1], rays[..., 0]), axis=1)
    return np.minimum(np.degrees(np.ptp(swept, axis=1)), 360).tolist()


def _from_plant(plant: Any, placed: dict[int, XY], rows: list[Row]) -> float:
    places = list(placed.values())
    distances_m = outlines.perimeter_distances_m(plant, places)
    angles_deg = view_angles_deg(plant.exterior.coords, places)
    for index, distance_m, angle_deg in zip(placed, distances_m, angles_deg, strict=True):
        # From the perimeter itself the rays have no direction, and the point does not lie outside the plant.
        rows[index] |= {"distance_m": distance_m, "view_angle_deg": angle_deg if exceeds(distance_m, 0) else 360.0}
    return math.fsum(distances_m) / len(places)


def _along_contour(contour: Any, placed: dict[int, XY], rows: list[Row]) -> None:
    import shapely

    ring, places = contour.exterior, list(placed.values())
    stations_m = shapely.line_locate_point(ring, shapely.points(places))
    # A short chord about the point gives the side's direction, and at a corner the bisector's.
    before, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(ring, (stations_m + step) % ring.length)).tolist()
        for step in (-0.01, 0.01)
    )
    inward_deg = 90 if ring.is_ccw else -90
    offsets_m = outlines.perimeter_distances_m(contour, places)
    for index, station_m, offset_m, start, end in zip(placed, stations_m, offsets_m, before, after, strict=True):
        aim_deg = round(outlines.direction_deg(start, end) + inward_deg, 6) % 360
        rows[index] |= {"station_m": float(station_m), "contour_offset_m": offset_m, "aim_deg": aim_deg}
    along_m = dict(zip(placed, stations_m.tolist(), strict=True))
    order = sorted(placed, key=along_m.__getitem__)
    for index, following in zip(order, order[1:] + order[:1], strict=True):
        lap_m = ring.length if index == order[-1] else 0
        rows[index] |= {"next": following, "spacing_m": along_m[following] + lap_m - along_m[index]}


def _mark_faults(row: Row, mean_m: float) -> int:
    """List the requirements of 9.1.1 that a point fails, and return how much of the 10 % allowance it uses.

    A gap counts once for each point that it lacks, so that a side left out cannot pass as a single fault.
    """
    if row["view_angle_deg"] is None:
        return 0
    if exceeds(row["view_angle_deg"], MAX_VIEW_ANGLE_DEG):
        row["faults"].append("view-angle")
    if row["contour_offset_m"] is not None and exceeds(row["contour_offset_m"], OFF_CONTOUR_SHARE * mean_m):
        row["faults"].append("off-contour")
    if row["spacing_m"] is not None and exceeds(row["spacing_m"], 2 * mean_m):
        row["faults"].append("spacing")
        return max(1, math.ceil(round(row["spacing_m"] / max(2 * mean_m, 1e-6), 7)) - 1)
    return int(bool(row["faults"]))
