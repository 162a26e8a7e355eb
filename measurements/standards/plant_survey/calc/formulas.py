"""The formulas of the recommendations. Levels are in dBA."""

import math
from collections.abc import Sequence

from measurements.acoustics.levels import arithmetic_mean, energy_mean, spread
from measurements.acoustics.rounding import round_half_up

ERROR_DB = 4.0
MAX_ARITHMETIC_SPREAD_DB = 7.0
DIRECTIVITY_FROM_DB = 4.0
MAX_CONTOUR_SIZE_M = 300.0


def mean_level(levels_db: Sequence[float]) -> tuple[float, str]:
    """Appendix 2: the mean of one level or more, and whether it is `arithmetic` (formula 5) or `energy` (4)."""
    if round_half_up(spread(levels_db)) <= MAX_ARITHMETIC_SPREAD_DB:
        return arithmetic_mean(levels_db), "arithmetic"
    return energy_mean(levels_db), "energy"


def area_term_db(area_m2: float) -> float:
    """10 lg(2 S / S₀) of formulas 1 and 2, for S > 0."""
    return 10 * math.log10(2 * area_m2)


def directivity_db(level_db: float, mean_db: float) -> float | None:
    """Formula 3, where 3.4 calls for it: more than 4 dBA either way."""
    deviation_db = level_db - mean_db
    return deviation_db if abs(round_half_up(deviation_db)) > DIRECTIVITY_FROM_DB else None


def required_layout(zone: str | None, size_m: float | None) -> str | None:
    """1.2: `contour`, `line`, or None where the facts given do not decide."""
    if zone == "industrial" or (size_m is not None and round_half_up(size_m) > MAX_CONTOUR_SIZE_M):
        return "line"
    return "contour" if zone and size_m is not None else None
