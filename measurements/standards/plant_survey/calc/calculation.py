"""Forms 1 and 2 of a plant survey."""

from datetime import time

from measurements.acoustics.levels import spread
from measurements.methods import outlines
from measurements.methods.base import Result
from measurements.standards.plant_survey.calc import checks, formulas, geometry
from measurements.standards.plant_survey.calc.case import QUANTITIES, Case, Point


def calculate(case: Case) -> Result:
    plant, plant_fault = outlines.polygon(case.plant)
    area_m2 = case.area_m2 or (plant.area if plant else None)
    size_m = case.size_m or (outlines.largest_dimension_m(plant) if plant else None)
    term_db = formulas.area_term_db(area_m2) if area_m2 and case.layout == "contour" else None
    result: Result = {
        "layout": case.layout,
        "required_layout": formulas.required_layout(case.zone, size_m),
        "area_m2": area_m2,
        "size_m": size_m,
        "from_outline": plant is not None,
        "area_term": term_db,
        "error_db": formulas.ERROR_DB,
        "averaging": {},
        "verdict": None,
    }
    for quantity, power in zip(QUANTITIES, ("LWA", "LWA_max"), strict=True):
        levels = [level for point in case.points if (level := getattr(point, quantity)) is not None]
        mean, kind = formulas.mean_level(levels) if levels else (None, None)
        result["averaging"][quantity] = {
            "kind": kind,
            "count": len(levels),
            "spread": spread(levels) if levels else None,
        }
        result[f"mean_{quantity}"] = mean
        result[power] = None if mean is None or term_db is None else mean + term_db
    rows = [
        _point(case, index, result["mean_LAeq"]) | {"distance_m": distance_m}
        for index, distance_m in enumerate(geometry.boundary_distances_m(case, plant))
    ]
    order, stray = geometry.walking_order(case, rows)
    pairs = geometry.segments(case, order)
    result.update(points=rows, order=order, segments=pairs, add_points=geometry.points_to_add(case, plant, rows, pairs))
    result["diagram"] = geometry.diagram(plant, rows)
    result["findings"] = list(checks.findings(case, result, plant_fault, stray))
    return result


def _point(case: Case, index: int, mean_db: float | None) -> geometry.Row:
    point = case.points[index]
    row = point.model_dump(mode="json", include={"x", "y", "start", "end", "background", *QUANTITIES})
    row.update(name=point.name or str(index + 1), duration_min=_duration_min(case, point))
    row.update(background_difference=None, deviation=None, directivity=None)
    if point.LAeq is not None and point.background is not None:
        row["background_difference"] = point.LAeq - point.background
    if point.LAeq is not None and mean_db is not None and case.layout == "contour":
        row.update(deviation=point.LAeq - mean_db, directivity=formulas.directivity_db(point.LAeq, mean_db))
    return row


def _duration_min(case: Case, point: Point) -> float | None:
    if point.start is not None and point.end is not None:
        return (_seconds(point.end) - _seconds(point.start)) % 86400 / 60
    return case.duration_min if point.duration_min is None else point.duration_min


def _seconds(moment: time) -> int:
    return 3600 * moment.hour + 60 * moment.minute + moment.second
