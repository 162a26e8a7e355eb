"""Proposes a contour and evenly spaced points that meet 9.1.1.

The view angle is at most 180° exactly where a point is outside the plant's convex hull, so the contour is a convex
polygon whose sides stand one clearance off that hull. The clearance is solved for the wanted mean distance.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypedDict

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import outlines
from measurements.methods.base import Finding, finding
from measurements.methods.outlines import XY
from measurements.methods.registry import METHODS
from measurements.standards.gost_31297_2005.calc import formulas, geometry, plan_checks
from measurements.standards.gost_31297_2005.calc.case import MAX_POINTS, Case, Point
from measurements.standards.gost_31297_2005.calc.formulas import exceeds
from measurements.standards.gost_31297_2005.calc.hull import Hull, Side, corners
from measurements.standards.gost_31297_2005.calc.result import Geometry

# Room left below each upper limit, so that a point staked out a little off its place still passes.
MARGIN = 0.95
# From the handiest to the tightest: most sides (None: the hull's own), decimals of the vertices, least clearance in m.
_ATTEMPTS = ((8, 0, 2.0), (8, 1, 1.0), (12, 1, 1.0), (16, 1, 0.2), (8, 2, 1.0), (8, 3, 1.0), (None, 2, 0.02))
# Where the first point stands, as a share of the spacing.
_PHASES = (0.5, 0.25, 0.75, 0.0, 0.125, 0.375, 0.625, 0.875)
_SAMPLES = 400


class Staked(TypedDict):
    name: str
    x: float
    y: float


class Proposal(TypedDict):
    contour: list[list[float]]
    points: list[Staked]
    microphone: dict[str, float]
    geometry: Geometry
    findings: list[Finding]


def propose(
    plant: Sequence[Sequence[float]],
    source_heights_m: Sequence[float] = (),
    *,
    low_sources: int = 0,
    mean_distance_m: float | None = None,
) -> Proposal:
    """`contour`, `points` and `microphone` to merge into a case, with their `geometry` and `findings`.

    The contour is as distant as 9.1.1 а allows, or as near to `mean_distance_m` as it allows. Where there is none,
    `contour` is empty and an error finding says why. Malformed input raises CaseError.
    """
    given = {"plant": plant, "source_heights_m": source_heights_m, "low_sources": low_sources}
    case = METHODS["gost-31297-2005"].parse({"method": "gost-31297-2005", **given})
    plan = geometry.measure(case)
    findings = list(plan_checks.plant(case, plan))
    shape, _fault = outlines.polygon(case.plant)
    found = _search(case, shape, mean_distance_m) if shape else None
    if isinstance(found, Case):
        case, plan = found, geometry.measure(found)
    elif found:
        findings.append(found)
    height_m = plan.figures["required_microphone_height_m"]
    return {
        "contour": [list(vertex) for vertex in case.contour],
        "points": [{"name": point.name, "x": point.xy[0], "y": point.xy[1]} for point in case.points if point.xy],
        "microphone": {} if height_m is None else {"height_m": round_half_up(height_m)},
        "geometry": plan.figures,
        "findings": findings,
    }


def _search(case: Case, plant: Any, wanted_m: float | None) -> Case | Finding:
    low_m, high_m = formulas.mean_distance_limits_m(plant.area)
    values = {"area": format_number(plant.area), "low": format_number(low_m, 2), "high": format_number(high_m, 2)}
    if not exceeds(high_m, low_m):
        message = _(
            "No contour can meet 9.1.1 а: for a plant of %(area)s m² the mean measurement distance "
            "must be more than %(low)s m and at most %(high)s m."
        )
        return finding("no-contour-distance", "9.1.1", "error", message % values, "plant")
    middle_m = (low_m + high_m) / 2
    target_m = max(MARGIN * high_m, middle_m)
    if wanted_m is not None:
        target_m = min(target_m, max(min(low_m / MARGIN, middle_m), wanted_m))
    hull = Hull(plant)
    for most_sides, decimals, least_m in _ATTEMPTS:
        for contour, places in _layouts(plant, hull.sides(most_sides, target_m), target_m, decimals, least_m):
            points = [Point(name=str(number), x=x, y=y) for number, (x, y) in enumerate(places, 1)]
            candidate = case.model_copy(update={"contour": contour, "points": points})
            if _passes(geometry.measure(candidate).figures):
                return candidate
    tightest_m = _mean_distance_m(plant, corners(hull.sides(None, target_m), _ATTEMPTS[-1][2]), _SAMPLES, 0.5)
    if exceeds(tightest_m, high_m):
        message = _(
            "No contour can meet both 9.1.1 а and б: to keep the view angle within 180° it must pass outside the "
            "plant's recesses, and even the tightest such contour has a mean distance of %(mean)s m, over %(high)s m. "
            "Include the recesses in the outline, or measure the plant in parts."
        ) % (values | {"mean": format_number(tightest_m, 2)})
        return finding("no-contour-view-angle", "9.1.1", "error", message, "plant")
    message = _("No layout of up to %(count)s points was found with a mean distance between %(low)s and %(high)s m.")
    return finding("no-contour-found", "9.1.1", "error", message % (values | {"count": MAX_POINTS}), "plant")


def _passes(figures: Geometry) -> bool:
    mean_m, low_m, high_m = figures["mean_distance_m"], figures["mean_distance_min_m"], figures["mean_distance_max_m"]
    if not (mean_m and low_m and high_m and figures["encloses"]) or figures["failing_count"] != 0:
        return False
    return exceeds(mean_m, low_m) and mean_m <= high_m


def _layouts(
    plant: Any, sides: list[Side], target_m: float, decimals: int, least_m: float
) -> Iterator[tuple[list[XY], list[XY]]]:
    def clearance_m(count: int, phase: float) -> float:
        return _solve(lambda gap_m: _mean_distance_m(plant, corners(sides, gap_m), count, phase), target_m, least_m)

    rough = corners(sides, clearance_m(_SAMPLES, 0.5))
    length_m = sum(map(math.dist, rough, rough[1:] + rough[:1]))
    # Deep recesses can hold the mean distance above a wanted one, and then fewer points will do.
    reached_m = min(_mean_distance_m(plant, rough, _SAMPLES, 0.5), formulas.mean_distance_limits_m(plant.area)[1])
    count = math.ceil(length_m / (2 * MARGIN * reached_m))
    if count > MAX_POINTS:
        return
    for phase in _PHASES:
        contour = list(dict.fromkeys(_rounded(corners(sides, clearance_m(count, phase)), decimals)))
        if len(contour) >= 3:
            yield contour, _rounded(_spaced(contour, count, phase).tolist(), max(decimals, 1))


def _solve(mean_at: Callable[[float], float], target_m: float, least_m: float) -> float:
    """Bisect for the clearance. No point is nearer than the clearance, so the target bounds it from above."""
    low_m, high_m = least_m, target_m
    if mean_at(low_m) >= target_m:
        return low_m
    for _step in range(16):
        middle_m = (low_m + high_m) / 2
        low_m, high_m = (middle_m, high_m) if mean_at(middle_m) < target_m else (low_m, middle_m)
    return high_m


def _spaced(contour: list[XY], count: int, phase: float) -> Any:
    import numpy as np

    ring = np.asarray(contour + contour[:1])
    run_m = np.concatenate([[0], np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()])
    stations_m = (np.arange(count) + phase) * run_m[-1] / count
    return np.column_stack([np.interp(stations_m, run_m, axis) for axis in ring.T])


def _mean_distance_m(plant: Any, contour: list[XY], count: int, phase: float) -> float:
    return math.fsum(outlines.perimeter_distances_m(plant, _spaced(contour, count, phase))) / count


def _rounded(places: Sequence[XY], decimals: int) -> list[XY]:
    return [(round(x, decimals) + 0.0, round(y, decimals) + 0.0) for x, y in places]
