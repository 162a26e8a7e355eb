"""The formulas and tables of GOST 31297-2005. Lengths are in metres, areas in m², levels in dB."""

import math
from collections.abc import Mapping, Sequence

from measurements.acoustics.bands import A_WEIGHTING_DB
from measurements.acoustics.levels import energy_sum
from measurements.acoustics.rounding import round_half_up

MIN_HEIGHT_M = 5.0
MIN_BACKGROUND_DIFFERENCE_DB = 6.0
CAP_DB = 5.0
# Table 1: d̄/√Sp, then the 95 % interval above and below the result.
UNCERTAINTY_TABLE = ((0.05, 3.0, 3.5), (0.1, 2.5, 2.5), (0.2, 2.0, 2.5), (0.5, 1.5, 2.0))
# Table 3: α in dB/m at 15 °C and 70 % humidity.
ABSORPTION_TABLE = {
    "31.5": 0.0, "63": 0.0, "125": 0.0, "250": 0.001, "500": 0.002,
    "1000": 0.005, "2000": 0.01, "4000": 0.026, "8000": 0.046,
}  # fmt: skip


def exceeds(value: float, limit: float) -> bool:
    """For lengths, angles and ratios: binary noise cannot carry a value over its limit."""
    return value > limit + 1e-7


def mean_distance_limits_m(plant_area_m2: float) -> tuple[float, float]:
    """9.1.1 а: d̄ must be above the first and at most the second."""
    side_m = math.sqrt(plant_area_m2)
    return max(0.05 * side_m, 5.0), min(0.5 * side_m, 35.0)


def characteristic_height_m(heights_m: Sequence[float], low_sources: int = 0) -> float | None:
    """9.2: H, the mean height of the sources, each of the `low_sources` counting as 1 m."""
    count = len(heights_m) + low_sources
    return (math.fsum(heights_m) + low_sources) / count if count else None


def microphone_height_m(characteristic_m: float, measurement_area_m2: float) -> float:
    """9.3."""
    return max(characteristic_m + 0.025 * math.sqrt(measurement_area_m2), MIN_HEIGHT_M)


def background_correction_db(difference_db: float) -> float | None:
    """Table 2: what to subtract, or None where the reading is invalid."""
    rounded = round_half_up(difference_db)
    if rounded < MIN_BACKGROUND_DIFFERENCE_DB:
        return None
    return 1.0 if rounded < 8.5 else 0.5 if rounded <= 10 else 0.0


def area_term_db(measurement_area_m2: float, height_m: float, contour_length_m: float) -> float:
    """10.4: ΔL_S."""
    return 10 * math.log10(2 * measurement_area_m2 + height_m * contour_length_m)


def near_field_term_db(distance_ratio: float) -> float:
    """10.5: ΔL_F from d̄/√Sp > 0. It has no factor 10, as the range in that clause's note confirms."""
    return math.log10(distance_ratio / 4)


def microphone_term_db(theta_deg: float | None) -> float:
    """10.6: ΔL_M, for 0 < θ ≤ 90°, or for an omnidirectional microphone."""
    return 0.0 if theta_deg is None else 3 * (1 - theta_deg / 90)


def air_term_db(alpha_db_per_m: float, measurement_area_m2: float) -> float:
    """10.7: ΔL_α."""
    return 0.5 * alpha_db_per_m * math.sqrt(measurement_area_m2)


def a_weighted_db(levels_db: Mapping[str, float]) -> float | None:
    """10.9, with the A-weighting added."""
    return energy_sum(level + A_WEIGHTING_DB[band] for band, level in levels_db.items()) if levels_db else None


def uncertainty_row(distance_ratio: float) -> tuple[float, float, float]:
    """Table 1: the last row at or below d̄/√Sp, else the first."""
    reached = [row for row in UNCERTAINTY_TABLE if not exceeds(row[0], distance_ratio)]
    return reached[-1] if reached else UNCERTAINTY_TABLE[0]
