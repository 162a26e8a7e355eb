"""The nine steps of section 10."""

import math

from measurements.acoustics.air import absorption_db_per_m, exact_frequency_hz
from measurements.acoustics.bands import A_WEIGHTING_DB, BANDS, thirds_to_octaves
from measurements.acoustics.levels import energy_mean
from measurements.acoustics.rounding import round_half_up
from measurements.methods.base import Result
from measurements.standards.gost_31297_2005.calc import checks, formulas, geometry, plan_checks
from measurements.standards.gost_31297_2005.calc.case import Case
from measurements.standards.gost_31297_2005.calc.geometry import Row

TERMS = ("capped_mean", "delta_s", "delta_f", "delta_m", "delta_a")


def calculate(case: Case) -> Result:
    plan = geometry.measure(case)
    for point, row in zip(case.points, plan.points, strict=True):
        row["duration_s"] = case.duration_s if point.duration_s is None else point.duration_s
        row["bands"] = {
            band: _corrected(point.levels[band], point.background.get(band))
            for band in BANDS[case.bands]
            if band in point.levels
        }
    bands = {
        band: _band(case, plan.figures, band, cells)
        for band in BANDS[case.bands]
        if (cells := [row["bands"][band] for row in plan.points if band in row["bands"]])
    }
    powers = {band: row["LW"] for band, row in bands.items() if row["LW"] is not None}
    ratio = plan.figures["distance_ratio"]
    table_row = (None, None, None) if ratio is None else formulas.uncertainty_row(ratio)
    octaves = thirds_to_octaves(powers) if case.bands == "third" else {}
    result: Result = {
        "mode": case.mode,
        "geometry": plan.figures,
        "points": plan.points,
        "bands": bands,
        "octaves": {band: {"LW": level} for band, level in octaves.items()},
        "absorption": "iso-9613-1" if case.air else "table-3" if case.bands == "octave" else None,
        "LWA": formulas.a_weighted_db(powers),
        "uncertainty": dict(zip(("table_ratio", "plus", "minus"), table_row, strict=True)),
        "upper_bound": any(cell["correction"] is None for row in plan.points for cell in row["bands"].values()),
        "tall_sources": [
            source.model_dump() | {"name": source.name or str(index + 1), "LWA": formulas.a_weighted_db(source.LW)}
            for index, source in enumerate(case.tall_sources)
        ],
        "verdict": None,
    }
    result["findings"] = [*plan_checks.findings(case, plan), *checks.findings(case, result)]
    return result


def _corrected(measured: float, background: float | None) -> Row:
    difference = None if background is None else measured - background
    correction = None if difference is None else formulas.background_correction_db(difference)
    return {
        "measured": measured,
        "background": background,
        "difference": difference,
        "correction": correction,
        "corrected": measured - (correction or 0),
    }


def _band(case: Case, figures: Row, band: str, cells: list[Row]) -> Row:
    """Steps 1–8 for one band. Step 2 is recorded in the points' cells."""
    mean = energy_mean([cell["corrected"] for cell in cells])
    for cell in cells:
        excess = cell["corrected"] - mean
        capped = round_half_up(excess) > formulas.CAP_DB
        cell.update(excess=excess, capped=capped, used=mean + formulas.CAP_DB if capped else cell["corrected"])
    area, height, ratio = figures["measurement_area_m2"], figures["microphone_height_m"], figures["distance_ratio"]
    alpha = _alpha_db_per_m(case, band)
    row: Row = {
        "count": len(cells),
        "mean": mean,
        "capped_mean": energy_mean([cell["used"] for cell in cells]),
        "delta_s": None,
        "delta_f": formulas.near_field_term_db(ratio) if ratio and formulas.exceeds(ratio, 0) else None,
        "delta_m": formulas.microphone_term_db(case.microphone.theta_deg),
        "alpha_db_per_m": alpha,
        "delta_a": formulas.air_term_db(alpha, area) if area and alpha is not None else None,
        "a_weighting": A_WEIGHTING_DB[band],
    }
    if area and height is not None:
        row["delta_s"] = formulas.area_term_db(area, height, figures["contour_length_m"])
    terms = [row[key] for key in TERMS]
    power = None if None in terms else math.fsum(terms)
    return row | {"LW": power, "LWA": None if power is None else power + row["a_weighting"]}


def _alpha_db_per_m(case: Case, band: str) -> float | None:
    if air := case.air:
        return absorption_db_per_m(exact_frequency_hz(band), air.temperature_c, air.humidity_pct, air.pressure_kpa)
    return formulas.ABSORPTION_TABLE[band] if case.bands == "octave" else None
