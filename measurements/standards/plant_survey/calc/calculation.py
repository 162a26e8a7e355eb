"""Forms 1 and 2 of a plant survey."""

from datetime import time
from typing import Any

from measurements.acoustics.levels import spread
from measurements.methods import outlines
from measurements.standards.plant_survey.calc import checks, contradictions, formulas, geometry
from measurements.standards.plant_survey.calc.case import Case, Point
from measurements.standards.plant_survey.calc.result import Averaging, PointResult, SurveyResult


def calculate(case: Case) -> SurveyResult:
    plant, plant_fault = outlines.polygon(case.plant)
    area_m2 = case.area_m2 or (plant.area if plant else None)
    size_m = case.size_m or (outlines.largest_dimension_m(plant) if plant else None)
    term_db = formulas.area_term_db(area_m2) if area_m2 and case.layout == "contour" else None
    mean_db, of_equivalents = _mean([point.LAeq for point in case.points])
    maximum_db, of_maxima = _mean([point.LAmax for point in case.points])
    distances_m = geometry.boundary_distances_m(case, plant)
    rows = [_point(case, index, mean_db, distance_m) for index, distance_m in enumerate(distances_m)]
    order, stray = geometry.walking_order(case, rows)
    pairs = geometry.segments(case, order)
    result = SurveyResult(
        layout=case.layout,
        required_layout=_required_layout(case, plant, size_m),
        area_m2=area_m2,
        size_m=size_m,
        from_outline=plant is not None,
        area_term=term_db,
        error_db=formulas.ERROR_DB,
        averaging={"LAeq": of_equivalents, "LAmax": of_maxima},
        mean_LAeq=mean_db,
        mean_LAmax=maximum_db,
        LWA=None if mean_db is None or term_db is None else mean_db + term_db,
        LWA_max=None if maximum_db is None or term_db is None else maximum_db + term_db,
        points=rows,
        order=order,
        segments=pairs,
        add_points=geometry.points_to_add(case, plant, rows, pairs),
        diagram=geometry.diagram(plant, rows),
        verdict=None,
        findings=[],
    )
    result["findings"] = [
        *checks.findings(case, result, plant_fault, stray),
        *contradictions.findings(case, result, plant),
    ]
    return result


def _required_layout(case: Case, plant: Any, size_m: float | None) -> str | None:
    """None too where the outline's longer side and its diagonal would ask for different ones."""
    required = formulas.required_layout(case.zone, size_m)
    if plant and not case.size_m and case.follows(checks.SIDE_OR_DIAGONAL):
        by_side = formulas.required_layout(case.zone, outlines.longer_side_m(plant))
        return required if by_side == required else None
    return required


def _mean(given: list[float | None]) -> tuple[float | None, Averaging]:
    if not (levels := [level for level in given if level is not None]):
        return None, Averaging(kind=None, count=0, spread=None)
    mean, kind = formulas.mean_level(levels)
    return mean, Averaging(kind=kind, count=len(levels), spread=spread(levels))


def _point(case: Case, index: int, mean_db: float | None, distance_m: float | None) -> PointResult:
    point = case.points[index]
    times = point.model_dump(mode="json", include={"start", "end"})
    row = PointResult(
        name=point.name or str(index + 1),
        x=point.x,
        y=point.y,
        start=times["start"],
        end=times["end"],
        LAeq=point.LAeq,
        LAmax=point.LAmax,
        background=point.background,
        background_difference=None if point.LAeq is None or point.background is None else point.LAeq - point.background,
        duration_min=_duration_min(case, point),
        distance_m=distance_m,
        deviation=None,
        directivity=None,
    )
    if point.LAeq is not None and mean_db is not None and case.layout == "contour":
        row["deviation"], row["directivity"] = point.LAeq - mean_db, formulas.directivity_db(point.LAeq, mean_db)
    return row


def _duration_min(case: Case, point: Point) -> float | None:
    if point.start is not None and point.end is not None:
        return (_seconds(point.end) - _seconds(point.start)) % 86400 / 60
    return case.duration_min if point.duration_min is None else point.duration_min


def _seconds(moment: time) -> int:
    return 3600 * moment.hour + 60 * moment.minute + moment.second
