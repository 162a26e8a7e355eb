"""The survey's figures against each other: levels, times, and what was typed against the plan."""

import math
from collections.abc import Iterator
from typing import Any

from measurements.acoustics.rounding import format_given, format_number
from measurements.i18n import gettext as _
from measurements.methods import outlines, periods, plausibility
from measurements.methods.base import Finding, finding
from measurements.methods.plausibility import RECORDS, Taken
from measurements.standards.plant_survey.calc.case import Case
from measurements.standards.plant_survey.calc.result import SurveyResult

# An area is the product of two lengths, each allowed its slack.
AREA_SLACK = 2 * plausibility.SLACK_SHARE


def findings(case: Case, result: SurveyResult, plant: Any) -> Iterator[Finding]:
    if not case.follows(plausibility.CONTRADICTIONS):
        return
    taken = [
        Taken(_label(row["name"]), f"points.{index}", index, dict(row), (row["duration_min"] or 0) * 60)
        for index, row in enumerate(result["points"])
    ]
    yield from plausibility.readings(case, taken)
    averaged = (item.duration_s for item in taken if item.levels["LAeq"] is not None)
    yield from plausibility.unequal_durations(case, "3.2", _("Measuring points"), "points", averaged)
    yield from _times(case, result)
    yield from _distances(case, result)
    yield from _dimensions(case, plant)


def _label(name: str) -> str:
    return _("Point %(name)s") % {"name": name}


def _times(case: Case, result: SurveyResult) -> Iterator[Finding]:
    timed = [
        (row["name"], [clock for clock in (point.start, point.end) if clock is not None])
        for point, row in zip(case.points, result["points"], strict=True)
    ]
    visit = list(periods.visit_within(case, case.period, "2.4"))
    yield from visit
    strays = [name for name, clocks in timed if case.period and not periods.holds(case.period, clocks)]
    if case.period and strays and not visit:
        message = _("These points were measured outside the stated period, %(period)s: %(points)s.")
        message %= {"period": periods.hours(case.period), "points": ", ".join(strays)}
        yield finding("outside-period", "2.4", "deviation", message, "period")
    if strays := [name for name, clocks in timed if any(periods.outside_visit(case, clock) for clock in clocks)]:
        message = _("These points were measured outside the session's start and end times: %(names)s.")
        yield finding("outside-visit", RECORDS, "deviation", message % {"names": ", ".join(strays)}, "points")


def _distances(case: Case, result: SurveyResult) -> Iterator[Finding]:
    rows = result["points"]
    for pair in result["segments"]:
        label = _("From point %(first)s to point %(second)s")
        label %= {"first": rows[pair["from"]]["name"], "second": rows[pair["to"]]["name"]}
        typed_m, where = case.points[pair["to"]].spacing_m, f"points.{pair['to']}"
        yield from plausibility.plan_distance(case, label, where, typed_m, pair["spacing_m"], along_boundary=True)
    for index, (point, row) in enumerate(zip(case.points, rows, strict=True)):
        label = _("From the boundary to point %(name)s") % {"name": row["name"]}
        typed_m = case.distance_m if point.distance_m is None else point.distance_m
        # A contour drawn parallel to the boundary is farther from it at the corners.
        shared = point.distance_m is None
        if typed_m is not None and not (shared and typed_m <= (row["distance_m"] or 0) <= math.sqrt(2) * typed_m):
            yield from plausibility.plan_distance(case, label, f"points.{index}", typed_m, row["distance_m"])


def _dimensions(case: Case, plant: Any) -> Iterator[Finding]:
    if plant and case.size_m:
        # Anything from the longer side to the diagonal is a fair reading of it.
        nearest_m = min(max(case.size_m, outlines.longer_side_m(plant)), outlines.largest_dimension_m(plant))
        label = _("The plant's largest dimension")
        yield from plausibility.plan_distance(case, label, "size_m", case.size_m, nearest_m)
    if not case.area_m2:
        return
    stated = {"stated": format_given(case.area_m2)}
    if plant and abs(case.area_m2 / plant.area - 1) > AREA_SLACK:
        message = _("The plant's area is stated as %(stated)s m², but its outline on the plan holds %(plan)s m².")
        message %= stated | {"plan": format_number(plant.area, 0)}
        yield finding("plant-area", RECORDS, "deviation", message, "area_m2")
    # No figure holds more than the circle of its largest dimension.
    elif case.size_m and case.area_m2 > (1 + AREA_SLACK) * math.pi * case.size_m**2 / 4:
        message = _("An area of %(stated)s m² does not fit in a plant whose largest dimension is %(size)s m.")
        message %= stated | {"size": format_given(case.size_m)}
        yield finding("plant-area", RECORDS, "deviation", message, "area_m2")
