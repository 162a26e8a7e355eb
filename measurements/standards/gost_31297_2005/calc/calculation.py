"""The nine steps of section 10."""

import math
from collections.abc import Mapping

from measurements.acoustics.air import absorption_db_per_m, exact_frequency_hz
from measurements.acoustics.bands import A_WEIGHTING_DB, BANDS, thirds_to_octaves
from measurements.acoustics.levels import energy_mean
from measurements.acoustics.rounding import round_half_up
from measurements.standards.gost_31297_2005.calc import checks, formulas, geometry, plan_checks
from measurements.standards.gost_31297_2005.calc.case import Case, Point, TallSource
from measurements.standards.gost_31297_2005.calc.result import (
    Band,
    Corrected,
    Geometry,
    PlantResult,
    PointBand,
    PointFigures,
    TallFigures,
    Uncertainty,
)

# What step 8 adds up.
TERMS = ("capped_mean", "delta_s", "delta_f", "delta_m", "delta_a")


def calculate(case: Case) -> PlantResult:
    plan = geometry.measure(case)
    corrected = [_corrected(point, case.bands) for point in case.points]
    means = {
        band: energy_mean(levels)
        for band in BANDS[case.bands]
        if (levels := [cells[band]["corrected"] for cells in corrected if band in cells])
    }
    points: list[PointFigures] = [
        {
            **place,
            "duration_s": case.duration_s if point.duration_s is None else point.duration_s,
            "bands": {band: _capped(cell, means[band]) for band, cell in cells.items()},
        }
        for point, place, cells in zip(case.points, plan.points, corrected, strict=True)
    ]
    bands = {band: _band(case, plan.figures, band, mean, points) for band, mean in means.items()}
    powers = band_powers(bands)
    octaves = thirds_to_octaves(powers) if case.bands == "third" else {}
    result: PlantResult = {
        "mode": case.mode,
        "geometry": plan.figures,
        "points": points,
        "bands": bands,
        "octaves": {band: {"LW": level} for band, level in octaves.items()},
        "absorption": "iso-9613-1" if case.air else "table-3" if case.bands == "octave" else None,
        "LWA": formulas.a_weighted_db(powers),
        "uncertainty": _uncertainty(plan.figures["distance_ratio"]),
        "upper_bound": any(cell["correction"] is None for cells in corrected for cell in cells.values()),
        "tall_sources": [_tall(source, number) for number, source in enumerate(case.tall_sources, 1)],
        "verdict": None,
        "findings": list(plan_checks.findings(case, plan)),
    }
    result["findings"] += checks.findings(case, result)
    return result


def band_powers(bands: Mapping[str, Band]) -> dict[str, float]:
    return {band: row["LW"] for band, row in bands.items() if row["LW"] is not None}


def _corrected(point: Point, bands: str) -> dict[str, Corrected]:
    cells: dict[str, Corrected] = {}
    for band in filter(point.levels.__contains__, BANDS[bands]):
        measured, background = point.levels[band], point.background.get(band)
        difference = None if background is None else measured - background
        correction = None if difference is None else formulas.background_correction_db(difference)
        cells[band] = {
            "measured": measured,
            "background": background,
            "difference": difference,
            "correction": correction,
            "corrected": measured - (correction or 0),
        }
    return cells


def _capped(cell: Corrected, mean_db: float) -> PointBand:
    """Step 2."""
    excess = cell["corrected"] - mean_db
    capped = round_half_up(excess) > formulas.CAP_DB
    used = mean_db + formulas.CAP_DB if capped else cell["corrected"]
    return {**cell, "excess": excess, "capped": capped, "used": used}


def _band(case: Case, figures: Geometry, band: str, mean_db: float, points: list[PointFigures]) -> Band:
    """Steps 3–8 for one band."""
    used = [point["bands"][band]["used"] for point in points if band in point["bands"]]
    area, length = figures["measurement_area_m2"], figures["contour_length_m"]
    height, ratio = figures["microphone_height_m"], figures["distance_ratio"]
    capped_mean, alpha = energy_mean(used), _alpha_db_per_m(case, band)
    delta_s = formulas.area_term_db(area, height, length) if area and length and height is not None else None
    delta_f = formulas.near_field_term_db(ratio) if ratio and formulas.exceeds(ratio, 0) else None
    delta_m = formulas.microphone_term_db(case.microphone.theta_deg)
    delta_a = formulas.air_term_db(alpha, area) if area and alpha is not None else None
    power = None
    if delta_s is not None and delta_f is not None and delta_a is not None:
        power = math.fsum((capped_mean, delta_s, delta_f, delta_m, delta_a))
    return {
        "count": len(used),
        "mean": mean_db,
        "capped_mean": capped_mean,
        "delta_s": delta_s,
        "delta_f": delta_f,
        "delta_m": delta_m,
        "alpha_db_per_m": alpha,
        "delta_a": delta_a,
        "a_weighting": A_WEIGHTING_DB[band],
        "LW": power,
        "LWA": None if power is None else power + A_WEIGHTING_DB[band],
    }


def _alpha_db_per_m(case: Case, band: str) -> float | None:
    if air := case.air:
        return absorption_db_per_m(exact_frequency_hz(band), air.temperature_c, air.humidity_pct, air.pressure_kpa)
    return formulas.ABSORPTION_TABLE[band] if case.bands == "octave" else None


def _uncertainty(distance_ratio: float | None) -> Uncertainty:
    ratio, plus, minus = (None, None, None) if distance_ratio is None else formulas.uncertainty_row(distance_ratio)
    return {"table_ratio": ratio, "plus": plus, "minus": minus}


def _tall(source: TallSource, number: int) -> TallFigures:
    each = formulas.a_weighted_db(source.LW)
    return {
        "name": source.name or str(number),
        "x": source.x,
        "y": source.y,
        "height_m": source.height_m,
        "standard": source.standard,
        "LW": dict(source.LW),
        "LWA": each,
        "count": source.count,
        "total_LWA": None if each is None else each + 10 * math.log10(source.count),
    }
