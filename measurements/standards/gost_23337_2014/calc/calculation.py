"""A case's readings become rating levels and verdicts (sections 8 and 9)."""

import marshal
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from measurements.acoustics.bands import BANDS, OCTAVES, thirds_to_octaves
from measurements.acoustics.rounding import round_half_up
from measurements.methods.background import is_total_noise, k1_db
from measurements.methods.base import Result, Verdict, worst_verdict
from measurements.standards.gost_23337_2014.calc import (
    checks_conditions,
    checks_place,
    checks_readings,
    formulas,
    notes,
)
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, WEIGHTED, Case, Point
from measurements.standards.gost_23337_2014.calc.corrections import corrections
from measurements.standards.gost_23337_2014.calc.series import derived_level, series_of

Readings = Sequence[Mapping[str, Any]]

MAX_REMEMBERED_BYTES = 16_000
# The last version that writes equal values alike, whichever of them are one object.
_PLAIN_MARSHAL = 2
_NEEDS_READINGS = (
    *("mean", "mean_kind", "difference", "k1", "k2", "k3", "k4", "k5", "corrected"),
    *("u_a", "u_b", "expanded", "rating", "margin", "verdict"),
)


def calculate(case: Case) -> Result:
    rules = _rules(case)
    points = [{"name": case.point_name(index), **_rated_point(rules, point)} for index, point in enumerate(case.points)]
    governing = _governing(case, points)
    return {
        "points": points,
        "verdict": worst_verdict(point["verdict"] for point in points),
        "grade": case.meter.accuracy_class,
        "governing": governing,
        "governing_point": governing.get(case.main_quantity, next(iter(governing.values()), None)),
        "findings": [
            *checks_conditions.findings(case),
            *checks_place.findings(case, points),
            *checks_readings.findings(case, points),
            *notes.findings(case, points),
        ],
    }


class _Rules(NamedTuple):
    """All that a point's ratings depend on, other than its readings."""

    bands: str
    corrections: Mapping[str, Sequence[float]]
    limits: Mapping[str, float]
    u_b: float
    mean: str
    k1_table: Sequence[Sequence[float]]
    coverage_factor: float


def _rules(case: Case) -> _Rules:
    return _Rules(
        case.bands,
        {quantity: tuple(corrections(case, quantity)) for quantity in (*BANDS[case.bands], *WEIGHTED)},
        case.limits,
        formulas.type_b(case.meter.error_db, case.meter.accuracy_class),
        case.options.mean,
        case.options.k1_table,
        case.options.coverage_factor,
    )


def _rated_point(rules: _Rules, point: Point) -> Result:
    """A save changes one point, so the others' ratings are remembered. The caller gets a copy of its own."""
    plain: Any = tuple(rules)
    given = marshal.dumps((plain, point.readings, point.background), _PLAIN_MARSHAL)
    if len(given) > MAX_REMEMBERED_BYTES:
        return _Rater(rules).point(point.readings, point.background)
    rated = dict(_remembered(given))
    for name, part in rated.items():
        if isinstance(part, dict):
            rated[name] = {quantity: item.copy() for quantity, item in part.items()}
        elif isinstance(part, list):
            rated[name] = [item.copy() if isinstance(item, dict) else item for item in part]
    return rated


@lru_cache(maxsize=256)
def _remembered(given: bytes) -> Result:
    """It sees nothing but its key, which holds every number to the bit, so it cannot give a stale result."""
    rules, readings, background = marshal.loads(given)
    return _Rater(_Rules(*rules)).point(readings, background)


class _Rater:
    def __init__(self, rules: _Rules) -> None:
        self.rules = rules

    def point(self, readings: Readings, background: Readings) -> Result:
        rules = self.rules
        # Band limits are octave limits: the third at 63 Hz must not meet the limit of the octave at 63 Hz.
        limits = {q: limit for q, limit in rules.limits.items() if rules.bands == "octave" or q in WEIGHTED}
        rated = self._rate_all(list(rules.corrections), readings, background, limits)
        result: Result = {
            "quantities": rated,
            "derived_LAeq": [derived_level(reading) for reading in readings],
            "derived_background_LAeq": [derived_level(reading) for reading in background],
        }
        octaves: Result = {}
        if rules.bands == "third":
            readings = [thirds_to_octaves(reading) for reading in readings]
            background = [thirds_to_octaves(reading) for reading in background]
            octaves = self._rate_all(OCTAVES, readings, background, rules.limits)
            result.update(octaves=octaves, octave_readings=readings, octave_background=background)
        result["verdict"] = worst_verdict(item["verdict"] for item in (*rated.values(), *octaves.values()))
        return result

    def _rate_all(
        self, quantities: Sequence[str], readings: Readings, background: Readings, limits: Mapping[str, float]
    ) -> Result:
        rated = {}
        for quantity in quantities:
            levels, residual = series_of(readings, quantity), series_of(background, quantity)
            if levels or residual:
                rated[quantity] = self._rate(quantity, levels, residual, limits.get(quantity))
        return rated

    def _rate(self, quantity: str, levels: list[float], residual: list[float], limit: float | None) -> Result:
        rules = self.rules
        background, background_kind = formulas.mean_level(residual, rules.mean) if residual else (None, None)
        item: Result = {
            "n": len(levels),
            "background": background,
            "background_mean_kind": background_kind,
            "total_noise": False,
            "limit": limit,
        }
        if quantity in MAXIMA:
            item.update(largest=max(levels, default=None), largest_corrected=None, largest_exceeds=False)
        if not levels:
            return item | dict.fromkeys(_NEEDS_READINGS)

        mean, kind = formulas.mean_level(levels, rules.mean)
        difference, k1 = None, 0.0
        if background is not None:
            difference = mean - background
            k1 = k1_db(difference, rules.k1_table)
            item["total_noise"] = is_total_noise(difference)
        k2, k3, k4, k5 = rules.corrections[quantity]
        corrected = mean + k1 + k2 + k3 + k4 + k5
        u_a = formulas.type_a(levels, mean)
        expanded = formulas.expanded_uncertainty(u_a, rules.u_b, rules.coverage_factor)
        rating = corrected + expanded
        item.update(mean=mean, mean_kind=kind, difference=difference, k1=k1, k2=k2, k3=k3, k4=k4, k5=k5)
        item.update(corrected=corrected, u_a=u_a, u_b=rules.u_b, expanded=expanded, rating=rating)
        item["margin"] = None if limit is None else round(limit - round_half_up(rating), 9)
        if quantity in MAXIMA:
            item["largest_corrected"] = largest = item["largest"] + k1 + k2
            item["largest_exceeds"] = limit is not None and item["margin"] >= 0 and round_half_up(largest) > limit
        item["verdict"] = _verdict(item)
        return item


def _verdict(item: Result) -> Verdict | None:
    if item["margin"] is None:
        return None
    if item["margin"] < 0:
        return "undetermined" if item["total_noise"] else "exceeds"
    return "undetermined" if item.get("largest_exceeds") else "complies"


def _governing(case: Case, points: list[Result]) -> dict[str, int]:
    """For each quantity that can have a limit, the index of the point with the highest rating (8.10)."""
    governing = {}
    for quantity in (*WEIGHTED, *OCTAVES):
        group = "octaves" if case.bands == "third" and quantity in OCTAVES else "quantities"
        ratings = {
            index: item["rating"]
            for index, point in enumerate(points)
            if (item := point[group].get(quantity)) and item["n"]
        }
        if ratings:
            governing[quantity] = max(ratings, key=ratings.__getitem__)
    return governing
