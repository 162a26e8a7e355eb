"""From a case to its result: each run (8.1, 8.2), K2 (appendix А), declared values (8.3) and grades (8.4)."""

from collections.abc import Iterable, Sequence

from measurements.acoustics.levels import energy_mean
from measurements.methods.base import Result
from measurements.standards.gost_r_53695_2009.calc import checks, formulas, plan
from measurements.standards.gost_r_53695_2009.calc.case import Case, Point, Reference, ReferencePoint, Run, Side


def calculate(case: Case) -> Result:
    sides = [_side(side, index, case.terrain) for index, side in enumerate(case.sides)]
    grades = [side["grade"] for side in sides]
    result = {
        "work": case.work,
        "sources": [source.model_dump() for source in case.sources],
        "source_count": sum(source.count for source in case.sources),
        "sides": sides,
        "grade": max(grades) if grades and None not in grades else None,
        "layout": plan.site_plan(case.site, case.sides) if case.site else None,
        "verdict": None,
    }
    return {**result, "findings": list(checks.findings(case, result))}


def known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _mean(levels_db: Iterable[float | None]) -> float | None:
    levels = known(levels_db)
    return energy_mean(levels) if levels else None


def _against_background(points: Sequence[Point | ReferencePoint]) -> Result:
    """8.1. With no background, nothing is taken off."""
    mean, background = _mean(point.LAeq for point in points), _mean(point.background for point in points)
    delta = None if mean is None or background is None else mean - background
    return {
        "mean": mean,
        "background": background,
        "delta": delta,
        "k1": None if mean is None else 0.0 if delta is None else formulas.k1_db(delta),
        "upper_bound": mean is not None and (delta is None or formulas.is_upper_bound(delta)),
    }


def _point(point: Point | ReferencePoint) -> Result:
    delta = None if point.LAeq is None or point.background is None else point.LAeq - point.background
    return {**point.model_dump(), "delta": delta}


def _run(run: Run, k2: float) -> Result:
    result = _against_background(run.points)
    return {
        "points": [_point(point) for point in run.points],
        **result,
        "emission": None if result["mean"] is None else result["mean"] - result["k1"] - k2,
        "LAmax": max(known(point.LAmax for point in run.points), default=None),
    }


def _reference(reference: Reference, terrain: str) -> Result:
    """Appendix А. Both means are taken over the same points: those with a position and a level."""
    rows = []
    for point in reference.points:
        distance = None if point.y_m is None else formulas.reference_distance_m(reference.x_m, point.y_m)
        level = None
        if distance is not None and reference.LWA is not None:
            level = formulas.reference_level_db(reference.LWA, distance, terrain)
        used = distance is not None and point.LAeq is not None
        rows.append({**_point(point), "distance_m": distance, "calculated": level, "used": used})
    result = _against_background([point for point, row in zip(reference.points, rows, strict=True) if row["used"]])
    measured = None if result["mean"] is None else result["mean"] - result["k1"]
    calculated = _mean(row["calculated"] for row in rows if row["used"])
    return {
        "LWA": reference.LWA,
        "x_m": reference.x_m,
        "points": rows,
        **result,
        "measured": measured,
        "calculated": calculated,
        "k2": None if measured is None or calculated is None else measured - calculated,
    }


def _sample(levels_db: list[float]) -> Result:
    """8.3 and appendix Б. One run gives only a mean."""
    count, mean = len(levels_db), _mean(levels_db)
    if mean is None or count < 2:
        return {"n": count, "mean": mean, **dict.fromkeys(("s", "t", "u_s", "u", "declared"))}
    s = formulas.deviation_db(levels_db, mean)
    u_s = formulas.sampling_uncertainty_db(s, count)
    u = formulas.total_uncertainty_db(u_s)
    return {"n": count, "mean": mean, "s": s, "t": formulas.student_t(count), "u_s": u_s, "u": u, "declared": mean + u}


def _side(side: Side, index: int, terrain: str) -> Result:
    reference = _reference(side.reference, terrain) if side.reference else None
    k2, basis = (0.0, None) if side.k2_db is None else (side.k2_db, "given")
    if reference and reference["k2"] is not None:
        k2, basis = reference["k2"], "reference"
    runs = [_run(run, k2) for run in side.runs]
    equivalent, maximum = _sample(known(run["emission"] for run in runs)), _sample(known(run["LAmax"] for run in runs))
    deltas = [run["delta"] for run in runs if run["mean"] is not None]
    min_delta = min(deltas) if deltas and None not in deltas else None
    max_u = None if equivalent["u"] is None else max(known([equivalent["u"], maximum["u"]]))
    return {
        "name": plan.side_name(side, index),
        "k2": k2,
        "k2_basis": basis,
        "reference": reference,
        "runs": runs,
        "LAeq": equivalent,
        "LAmax": maximum,
        "upper_bound": any(run["upper_bound"] for run in runs),
        "min_delta": min_delta,
        "max_u": max_u,
        "grade": None if min_delta is None or max_u is None else formulas.grade(min_delta, k2, max_u),
    }
