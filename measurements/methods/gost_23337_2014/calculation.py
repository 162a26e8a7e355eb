"""A case's readings become rating levels and verdicts (sections 8 and 9)."""

from collections.abc import Mapping, Sequence
from typing import Any

from measurements.acoustics.bands import BANDS, OCTAVES, thirds_to_octaves
from measurements.acoustics.rounding import round_half_up
from measurements.methods.background import is_total_noise, k1_db
from measurements.methods.base import Result, Verdict, worst_verdict
from measurements.methods.gost_23337_2014 import checks_conditions, checks_place, checks_readings, formulas, notes
from measurements.methods.gost_23337_2014.case import MAXIMA, WEIGHTED, Case, Point
from measurements.methods.gost_23337_2014.corrections import corrections
from measurements.methods.gost_23337_2014.series import derived_level, series_of

Readings = Sequence[Mapping[str, Any]]

_NEEDS_READINGS = (
    *("mean", "mean_kind", "difference", "k1", "k2", "k3", "k4", "k5", "corrected"),
    *("u_a", "u_b", "expanded", "rating", "margin", "verdict"),
)


def calculate(case: Case) -> Result:
    rater = _Rater(case)
    points = [rater.point(point, case.point_name(index)) for index, point in enumerate(case.points)]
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


class _Rater:
    """Holds what all points of a case share."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.quantities = (*BANDS[case.bands], *WEIGHTED)
        self.corrections = {quantity: corrections(case, quantity) for quantity in self.quantities}
        self.u_b = formulas.type_b(case.meter.error_db, case.meter.accuracy_class)
        # Band limits are octave limits: the third at 63 Hz must not meet the limit of the octave at 63 Hz.
        self.limits = {q: limit for q, limit in case.limits.items() if case.bands == "octave" or q in WEIGHTED}

    def point(self, point: Point, name: str) -> Result:
        rated = self._rate_all(self.quantities, point.readings, point.background, self.limits)
        result: Result = {
            "name": name,
            "quantities": rated,
            "derived_LAeq": [derived_level(reading) for reading in point.readings],
            "derived_background_LAeq": [derived_level(reading) for reading in point.background],
        }
        octaves: Result = {}
        if self.case.bands == "third":
            readings = [thirds_to_octaves(reading) for reading in point.readings]
            background = [thirds_to_octaves(reading) for reading in point.background]
            octaves = self._rate_all(OCTAVES, readings, background, self.case.limits)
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
        options = self.case.options
        background, background_kind = formulas.mean_level(residual, options.mean) if residual else (None, None)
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

        mean, kind = formulas.mean_level(levels, options.mean)
        difference, k1 = None, 0.0
        if background is not None:
            difference = mean - background
            k1 = k1_db(difference, options.k1_table)
            item["total_noise"] = is_total_noise(difference)
        k2, k3, k4, k5 = self.corrections[quantity]
        corrected = mean + k1 + k2 + k3 + k4 + k5
        u_a = formulas.type_a(levels, mean)
        expanded = formulas.expanded_uncertainty(u_a, self.u_b, options.coverage_factor)
        rating = corrected + expanded
        item.update(mean=mean, mean_kind=kind, difference=difference, k1=k1, k2=k2, k3=k3, k4=k4, k5=k5)
        item.update(corrected=corrected, u_a=u_a, u_b=self.u_b, expanded=expanded, rating=rating)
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
