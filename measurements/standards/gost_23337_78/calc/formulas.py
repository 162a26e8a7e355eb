"""The formulas and table look-ups of GOST 23337-78. Levels are in dB."""

import math
from collections.abc import Sequence
from itertools import pairwise

from measurements.acoustics.levels import arithmetic_mean, energy_mean, spread
from measurements.acoustics.rounding import round_half_up
from measurements.methods.base import Verdict
from measurements.standards.gost_23337_78.calc.tables import ADDITIONS_DB, PARTIAL_INDICES, TOTAL_INDICES

ARITHMETIC_SPREAD_DB = 7
CLASS_2_MARGIN_DB = 5
DEFAULT_K2_DB = -2.0
RATING_MINUTES = {"day": 480, "night": 30}
SAMPLE_COUNT = 360


def steady_mean(levels_db: Sequence[float]) -> tuple[float, str]:
    """Appendix 2: the mean and its kind, arithmetic (7) for a spread up to 7 dB and energy (6) above."""
    if round_half_up(spread(levels_db)) <= ARITHMETIC_SPREAD_DB:
        return arithmetic_mean(levels_db), "arithmetic"
    return energy_mean(levels_db), "energy"


def addition_db(difference_db: float) -> float:
    """Appendix 2, table 1, for a difference of 0 or more: linear between its columns, 0 from 20 dB."""
    for (left, at_left), (right, at_right) in pairwise(ADDITIONS_DB):
        if difference_db < right:
            return at_left + (at_right - at_left) * (difference_db - left) / (right - left)
    return 0.0


def step_correction_db(minutes: float, total_minutes: float) -> float:
    """Appendix 4, formula 9, rounded to a whole dB as in table 4."""
    return round_half_up(10 * math.log10(minutes / total_minutes), 0)


def partial_index(count: int, column: int) -> int:
    """Appendix 3, table 2, for 0…360 samples in the interval `INTERVALS[column]`."""
    return next(row[column] for most, row in PARTIAL_INDICES.items() if count <= most) if count else 0


def index_level_db(total_index: int) -> int:
    """Appendix 3, table 3: ΔLA of the nearest index; of the higher one where two are equally near."""
    return min(TOTAL_INDICES, key=lambda level: (abs(TOTAL_INDICES[level] - total_index), -level))


def standard_absorption_m2(volume_m3: float | None) -> float | None:
    """A₀ of 5.11, which gives none for a room over 150 m³."""
    if volume_m3 is None or volume_m3 > 150:
        return None
    return 10.0 if volume_m3 <= 60 else 25.0


def k2_db(absorption_m2: float, reference_m2: float) -> float:
    """5.11, formula 2. It is added to the level."""
    return 10 * math.log10(absorption_m2 / reference_m2)


def verdict(margin_db: float, accuracy_class: int) -> Verdict:
    """Table 2 of section 6, from the limit less the corrected level."""
    margin_db = round_half_up(margin_db)
    if accuracy_class == 2 and abs(margin_db) < CLASS_2_MARGIN_DB:
        return "undetermined"
    return "complies" if margin_db >= 0 else "exceeds"
