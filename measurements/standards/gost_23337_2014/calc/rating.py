"""A point's readings become rating levels (sections 8 and 9)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from measurements.acoustics.bands import BANDS, OCTAVES, thirds_to_octaves
from measurements.acoustics.rounding import round_half_up
from measurements.methods.background import is_total_noise, k1_db
from measurements.methods.base import worst_verdict
from measurements.standards.gost_23337_2014.calc import formulas, rules, verdicts
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, SOUND_LEVELS, WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.corrections import corrections
from measurements.standards.gost_23337_2014.calc.result import (
    K1Basis,
    PointResult,
    Quantity,
    Rated,
    Unrated,
    rated_items,
)
from measurements.standards.gost_23337_2014.calc.series import derived_level, series_of

Readings = Sequence[Mapping[str, Any]]


def rate_point(case: Case, index: int) -> PointResult:
    point = case.points[index]
    derived = [derived_level(reading) for reading in point.readings]
    from_events = any(level is not None for level in derived)
    # Band limits are octave limits: the third at 63 Hz must not meet the limit of the octave at 63 Hz.
    limits = {q: limit for q, limit in case.limits.items() if case.bands == "octave" or q in WEIGHTED}
    rated = _rate_all(case, (*BANDS[case.bands], *WEIGHTED), point.readings, point.background, limits, from_events)
    result = PointResult(
        name=case.point_name(index),
        verdict=None,
        quantities=rated,
        derived_LAeq=derived,
        derived_background_LAeq=[derived_level(reading) for reading in point.background],
    )
    if case.bands == "third":
        result["octave_readings"] = readings = [thirds_to_octaves(reading) for reading in point.readings]
        result["octave_background"] = background = [thirds_to_octaves(reading) for reading in point.background]
        result["octaves"] = _rate_all(case, OCTAVES, readings, background, case.limits, from_events=False)

    masked = case.follows(rules.MASKING_SPREADS) and any(rated[q]["total_noise"] for q in SOUND_LEVELS if q in rated)
    items = list(rated_items(result))
    for item in items:
        if masked and item["k1_basis"] == "no_background":
            item["k1_basis"], item["total_noise"] = "masked_with_level", True
        item["verdict"] = verdicts.verdict(case, item)
    result["verdict"] = worst_verdict(item["verdict"] for item in items)
    return result


def _rate_all(
    case: Case,
    quantities: Iterable[str],
    readings: Readings,
    background: Readings,
    limits: Mapping[str, float],
    from_events: bool,
) -> dict[str, Quantity]:
    rated: dict[str, Quantity] = {}
    for quantity in quantities:
        levels, residual = series_of(readings, quantity), series_of(background, quantity)
        if levels:
            events = from_events and quantity == "LAeq"
            rated[quantity] = _rated(case, quantity, levels, residual, limits.get(quantity), events)
        elif residual:
            rated[quantity] = _unrated(case, quantity, residual, limits.get(quantity))
    return rated


def _k1_basis(case: Case, difference_db: float | None, from_events: bool) -> K1Basis:
    if case.noise.subject == "total" and case.follows(rules.TOTAL_NOISE_TAKES_NO_K1):
        return "total"
    if from_events and case.follows(rules.EVENTS_TAKE_NO_K1):
        return "events"
    if difference_db is None:
        return "no_background"
    return "masked" if is_total_noise(difference_db) else "table"


def _rated(
    case: Case, quantity: str, levels: list[float], residual: list[float], limit: float | None, from_events: bool
) -> Rated:
    """All but the verdict, which waits for the point's other quantities."""
    options = case.options
    mean, mean_kind = formulas.mean_level(levels, options.mean)
    background, background_kind = formulas.mean_level(residual, options.mean) if residual else (None, None)
    difference = None if background is None else mean - background
    basis = _k1_basis(case, difference, from_events)
    k1 = k1_db(difference, options.k1_table) if difference is not None and basis == "table" else 0.0
    k2, k3, k4, k5 = corrections(case, quantity)
    corrected = mean + k1 + k2 + k3 + k4 + k5
    u_a, u_b = formulas.type_a(levels, mean), formulas.type_b(case.meter.error_db, case.meter.accuracy_class)
    expanded = formulas.expanded_uncertainty(u_a, u_b, options.coverage_factor)
    rating = corrected + expanded
    item: Rated = {
        "n": len(levels), "mean": mean, "mean_kind": mean_kind,
        "background": background, "background_mean_kind": background_kind,
        "difference": difference, "total_noise": basis == "masked", "k1_basis": basis,
        "k1": k1, "k2": k2, "k3": k3, "k4": k4, "k5": k5, "corrected": corrected,
        "u_a": u_a, "u_b": u_b, "expanded": expanded, "rating": rating,
        "limit": limit, "margin": None if limit is None else round(limit - round_half_up(rating), 9), "verdict": None,
    }  # fmt: skip
    if quantity in MAXIMA:
        largest = max(levels) + k1 + k2
        item["largest"], item["largest_corrected"] = max(levels), largest
        item["largest_exceeds"] = verdicts.is_above(largest, limit) and not verdicts.is_above(rating, limit)
        if case.follows(rules.LARGEST_MAXIMUM_COUNTS):
            item["largest_rating"] = largest + options.coverage_factor * u_b
    return item


def _unrated(case: Case, quantity: str, residual: list[float], limit: float | None) -> Unrated:
    background, kind = formulas.mean_level(residual, case.options.mean)
    item: Unrated = {
        "n": 0, "mean": None, "mean_kind": None, "background": background, "background_mean_kind": kind,
        "difference": None, "total_noise": False, "k1_basis": None,
        "k1": None, "k2": None, "k3": None, "k4": None, "k5": None, "corrected": None,
        "u_a": None, "u_b": None, "expanded": None, "rating": None, "limit": limit, "margin": None, "verdict": None,
    }  # fmt: skip
    if quantity in MAXIMA:
        item["largest"], item["largest_corrected"], item["largest_exceeds"] = None, None, False
        if case.follows(rules.LARGEST_MAXIMUM_COUNTS):
            item["largest_rating"] = None
    return item
