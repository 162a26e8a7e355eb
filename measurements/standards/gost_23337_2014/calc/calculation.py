"""A case becomes a result: each point's ratings, the points that meet the limits, and the findings."""

from measurements.acoustics.bands import OCTAVES
from measurements.methods.base import worst_verdict
from measurements.standards.gost_23337_2014.calc import (
    checks_conditions,
    checks_instruments,
    checks_place,
    checks_readings,
    notes,
    rating,
)
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.result import PointResult, Result, comparable

# Names that release 1.0.0 gave programs. No rating is remembered.
Readings = rating.Readings
MAX_REMEMBERED_BYTES = 0


def calculate(case: Case) -> Result:
    points = [rating.rate_point(case, index) for index in range(len(case.points))]
    governing = _governing(points)
    return {
        "points": points,
        "verdict": worst_verdict(point["verdict"] for point in points),
        "grade": case.meter.accuracy_class,
        "governing": governing,
        "governing_point": governing.get(case.main_quantity, next(iter(governing.values()), None)),
        "findings": [
            *checks_conditions.findings(case),
            *checks_instruments.findings(case, points),
            *checks_place.findings(case, points),
            *checks_readings.findings(case, points),
            *notes.findings(case, points),
        ],
    }


def _governing(points: list[PointResult]) -> dict[str, int]:
    """For each quantity that can have a limit, the index of the point with the highest rating (8.10)."""
    governing = {}
    for quantity in (*WEIGHTED, *OCTAVES):
        ratings = {index: item["rating"] for index, point in enumerate(points) if (item := comparable(point, quantity))}
        if ratings:
            governing[quantity] = max(ratings, key=ratings.__getitem__)
    return governing
