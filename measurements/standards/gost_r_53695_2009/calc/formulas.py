"""The formulas of GOST R 53695-2009. Levels are in dBA."""

import math
from collections.abc import Sequence
from functools import cache

from measurements.acoustics import student
from measurements.acoustics.rounding import round_half_up

DISTANCE_M = 15.0
HEIGHT_M = 1.2
MIN_DELTA_DB = 3
MAX_K1_DB = 3.0
NEGLIGIBLE_DELTA_DB = 10
# Formulas А.1 and А.2.
SOLID_ANGLE_DB = {"flat": 5, "embankment": 5, "cutting": 8}
# Table 1: the grade, its least ΔL, and its greatest K2 and u. Its K1 column follows from ΔL.
GRADES = ((2, 6, 2, 3), (3, 3, 7, 8))


def is_upper_bound(delta_db: float) -> bool:
    """8.1.2: the background is too near for the level to be more than an upper bound."""
    return round_half_up(delta_db) < MIN_DELTA_DB


def k1_db(delta_db: float) -> float:
    """8.1.2, formula 3, to be subtracted: 0 above 10 dBA and never more than 3."""
    if round_half_up(delta_db) > NEGLIGIBLE_DELTA_DB:
        return 0.0
    if is_upper_bound(delta_db):
        return MAX_K1_DB
    return min(MAX_K1_DB, -10 * math.log10(1 - 10 ** (-0.1 * delta_db)))


def reference_distance_m(x_m: float, y_m: float) -> float:
    """Formula А.3 as its note 2 defines it, from the source on the ground to a microphone 1.2 m high."""
    return math.hypot(x_m, HEIGHT_M, y_m)


def reference_level_db(power_db: float, distance_m: float, terrain: str) -> float:
    """Formulas А.1 and А.2: the level that the reference source would give with no reflections."""
    return power_db - 20 * math.log10(distance_m) - SOLID_ANGLE_DB[terrain]


def deviation_db(levels_db: Sequence[float], mean_db: float) -> float:
    """Formula Б.1, about the energy mean, for two runs or more."""
    return math.sqrt(math.fsum((level - mean_db) ** 2 for level in levels_db) / (len(levels_db) - 1))


@cache
def student_t(count: int) -> float:
    """The 0.95 quantile of Student's distribution for a sample of two or more."""
    return student.quantile(0.95, count - 1)


def sampling_uncertainty_db(s_db: float, count: int) -> float:
    """Formula Б.2, in the form that gives table Б.1, for two runs or more."""
    return student_t(count) * math.sqrt(s_db**2 / count + 0.026 * s_db**4 / (count - 1))


def total_uncertainty_db(sampling_db: float) -> float:
    """Formula Б.3: a class 1 meter adds 1 dBA."""
    return math.hypot(1, sampling_db)


def grade(delta_db: float, k2_db: float, u_db: float) -> int | None:
    """8.4, table 1, whose figures are read as bounds: the best grade whose bounds all hold."""
    delta, k2, u = round_half_up(delta_db), round_half_up(k2_db), round_half_up(u_db)
    return next(
        (name for name, least, most_k2, most_u in GRADES if delta >= least and k2 <= most_k2 and u <= most_u), None
    )
