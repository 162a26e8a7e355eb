"""The formulas and tables of sections 8 and 9 and appendix Б. Levels and corrections are in dB."""

import math
from collections.abc import Sequence

from measurements.acoustics.levels import arithmetic_mean, energy_mean, energy_sum, spread
from measurements.acoustics.rounding import round_half_up
from measurements.standards.gost_23337_2014.calc.result import MeanKind

ARITHMETIC_SPREAD_DB = 7.0
DEFAULT_K2_DB = -2.0
ORIGIN_DB = {"road": 0.0, "air": 3.0, "rail": -3.0, "rail_exempt": 0.0, "industrial": 0.0, "other": 0.0}
CHARACTER_DB = 5.0
PERIOD_DB = {"day": 0.0, "night": 10.0}
CLASS_U_B_DB = {1: 0.7, 2: 1.5}


def mean_level(levels_db: Sequence[float], wanted: str) -> tuple[float, MeanKind]:
    """The mean of one level or more, and its kind: Б.2 if wanted and the spread is at most 7 dB, else Б.1."""
    if wanted == "arithmetic" and round_half_up(spread(levels_db)) <= ARITHMETIC_SPREAD_DB:
        return arithmetic_mean(levels_db), "arithmetic"
    return energy_mean(levels_db), "energy"


def equivalent_level(exposures_db: Sequence[float], duration_s: float) -> float:
    """LAeq over an interval from the sound exposure levels of its events (3.22, 7.20)."""
    return energy_sum(exposures_db) - 10 * math.log10(duration_s)


def absorption_db(volume_m3: float | None, reverberation_s: float | None) -> float:
    """K2 of an unfurnished room (8.5, formulas 2 and 3); −2 where either input is unknown."""
    if volume_m3 is None or reverberation_s is None:
        return DEFAULT_K2_DB
    return 10 * math.log10(0.16 * volume_m3 / reverberation_s / 10)


def type_a(levels_db: Sequence[float], mean_db: float) -> float:
    """The standard uncertainty of the mean (formula 6); 0 for a single level."""
    n = len(levels_db)
    return math.sqrt(sum([(level - mean_db) ** 2 for level in levels_db]) / (n * (n - 1))) if n > 1 else 0.0


def type_b(error_db: float | None, accuracy_class: int) -> float:
    """The instrument's standard uncertainty (formula 7), or that of its class where its error is unknown."""
    return CLASS_U_B_DB[accuracy_class] if error_db is None else error_db / math.sqrt(3)


def expanded_uncertainty(u_a_db: float, u_b_db: float, coverage_factor: float) -> float:
    """Formulas 4 and 8."""
    return coverage_factor * math.hypot(u_a_db, u_b_db)
