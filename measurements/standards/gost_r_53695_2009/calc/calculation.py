"""From a case to its result: each run (8.1, 8.2), K2 (appendix А), declared values (8.3) and grades (8.4)."""

from collections.abc import Iterable, Sequence
from typing import Literal

from measurements.acoustics.levels import energy_mean
from measurements.standards.gost_r_53695_2009.calc import checks, formulas, plan, reflections, rules
from measurements.standards.gost_r_53695_2009.calc.case import Case, Point, Reference, ReferencePoint, Run, Side
from measurements.standards.gost_r_53695_2009.calc.result import (
    Levels,
    Means,
    ReferenceFigures,
    RunFigures,
    Sample,
    SideFigures,
    SiteResult,
    SourcePoint,
)


def calculate(case: Case) -> SiteResult:
    sides = [_side(case, side, index) for index, side in enumerate(case.sides)]
    grades = [side["grade"] for side in sides if side["grade"]]
    layout = plan.site_plan(case.site, case.sides) if case.site else None
    result: SiteResult = {
        "work": case.work,
        "sources": [{"name": source.name, "count": source.count} for source in case.sources],
        "source_count": sum(source.count for source in case.sources),
        "sides": sides,
        "grade": max(grades) if grades and len(grades) == len(sides) else None,
        "layout": layout,
        "surroundings": reflections.surroundings(layout, case.buildings) if layout else None,
        "verdict": None,
        "findings": [],
    }
    result["findings"] += checks.findings(case, result)
    return result


def known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _mean(levels_db: Iterable[float | None]) -> float | None:
    levels = known(levels_db)
    return energy_mean(levels) if levels else None


def _less(level_db: float | None, other_db: float | None) -> float | None:
    return None if level_db is None or other_db is None else level_db - other_db


def _against_background(points: Sequence[Levels]) -> Means:
    """8.1. With no background, nothing is taken off."""
    mean, background = _mean(point["LAeq"] for point in points), _mean(point["background"] for point in points)
    delta = _less(mean, background)
    return {
        "mean": mean,
        "background": background,
        "delta": delta,
        "k1": None if mean is None else 0.0 if delta is None else formulas.k1_db(delta),
        "upper_bound": mean is not None and (delta is None or formulas.is_upper_bound(delta)),
    }


def _levels(point: Point | ReferencePoint) -> Levels:
    return {"LAeq": point.LAeq, "background": point.background, "delta": _less(point.LAeq, point.background)}


def _run(case: Case, run: Run, k2: float) -> RunFigures:
    means = _against_background([_levels(point) for point in run.points])
    maximum = max(known(point.LAmax for point in run.points), default=None)
    loudest = [point for point in run.points if maximum is not None and point.LAmax == maximum]
    return {
        "points": [
            {**_levels(point), "LAmax": point.LAmax, "background_LAmax": point.background_LAmax} for point in run.points
        ],
        **means,
        "emission": _less(_less(means["mean"], means["k1"]), k2),
        "LAmax": maximum,
        "maximum_masked": case.follows(rules.MASKED_MAXIMUM) and bool(loudest) and all(map(_is_masked, loudest)),
    }


def _is_masked(point: Point) -> bool:
    """By the background's own maximum, or where that was not measured, by the equivalent levels."""
    delta = _less(point.LAmax, point.background_LAmax)
    if delta is None:
        delta = _less(point.LAeq, point.background)
    return delta is None or formulas.is_upper_bound(delta)


def _source_point(reference: Reference, point: ReferencePoint, terrain: str) -> SourcePoint:
    distance = None if point.y_m is None else formulas.reference_distance_m(reference.x_m, point.y_m)
    level = None
    if distance is not None and reference.LWA is not None:
        level = formulas.reference_level_db(reference.LWA, distance, terrain)
    used = distance is not None and point.LAeq is not None
    return {"y_m": point.y_m, **_levels(point), "distance_m": distance, "calculated": level, "used": used}


def _reference(reference: Reference, terrain: str) -> ReferenceFigures:
    """Appendix А. Both means are taken over the same points: those with a position and a level."""
    points = [_source_point(reference, point, terrain) for point in reference.points]
    used = [point for point in points if point["used"]]
    means = _against_background(used)
    measured, calculated = _less(means["mean"], means["k1"]), _mean(point["calculated"] for point in used)
    return {
        "LWA": reference.LWA,
        "x_m": reference.x_m,
        "points": points,
        **means,
        "measured": measured,
        "calculated": calculated,
        "k2": _less(measured, calculated),
    }


def _sample(levels_db: list[float]) -> Sample:
    """8.3 and appendix Б. One run gives only a mean."""
    count, mean = len(levels_db), _mean(levels_db)
    if mean is None or count < 2:
        return {"n": count, "mean": mean, "s": None, "t": None, "u_s": None, "u": None, "declared": None}
    s = formulas.deviation_db(levels_db, mean)
    u_s = formulas.sampling_uncertainty_db(s, count)
    u = formulas.total_uncertainty_db(u_s)
    return {"n": count, "mean": mean, "s": s, "t": formulas.student_t(count), "u_s": u_s, "u": u, "declared": mean + u}


def _k2(side: Side, reference: ReferenceFigures | None) -> tuple[float, Literal["given", "reference"] | None]:
    if reference and reference["k2"] is not None:
        return reference["k2"], "reference"
    return (0.0, None) if side.k2_db is None else (side.k2_db, "given")


def _side(case: Case, side: Side, index: int) -> SideFigures:
    reference = _reference(side.reference, case.terrain) if side.reference else None
    k2, basis = _k2(side, reference)
    runs = [_run(case, run, k2) for run in side.runs]
    equivalent, maximum = _sample(known(run["emission"] for run in runs)), _sample(known(run["LAmax"] for run in runs))
    deltas = [run["delta"] for run in runs if run["mean"] is not None]
    min_delta = min(known(deltas)) if deltas and None not in deltas else None
    max_u = None if equivalent["u"] is None else max(known([equivalent["u"], maximum["u"]]))
    lacks_k2 = case.follows(rules.REFLECTIONS) and case.reflections == "present" and basis is None
    return {
        "name": plan.side_name(side, index),
        "k2": k2,
        "k2_basis": basis,
        "reference": reference,
        "runs": runs,
        "LAeq": equivalent,
        "LAmax": maximum,
        "upper_bound": any(run["upper_bound"] for run in runs),
        "maximum_masked": any(run["maximum_masked"] for run in runs),
        "min_delta": min_delta,
        "max_u": max_u,
        "grade": None if min_delta is None or max_u is None or lacks_k2 else formulas.grade(min_delta, k2, max_u),
    }
