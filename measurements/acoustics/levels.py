"""Sums and means of levels in decibels."""

import math
from collections.abc import Iterable, Sequence

MIN_LEVEL_DB = -20.0
MAX_LEVEL_DB = 160.0


def energy_sum(levels_db: Iterable[float]) -> float:
    """10 lg Σ 10^(0.1 L), in dB, for one level or more."""
    return 10 * math.log10(math.fsum([10 ** (0.1 * level) for level in levels_db]))


def energy_mean(levels_db: Sequence[float]) -> float:
    """10 lg (mean of 10^(0.1 L)), in dB, for one level or more."""
    return energy_sum(levels_db) - 10 * math.log10(len(levels_db))


def time_weighted_mean(levels_db: Sequence[float], durations: Sequence[float]) -> float:
    """The equivalent level, in dB, of intervals of unequal length. Durations share one unit and are positive."""
    energy = math.fsum(time * 10 ** (0.1 * level) for level, time in zip(levels_db, durations, strict=True))
    return 10 * math.log10(energy / math.fsum(durations))


def arithmetic_mean(levels_db: Sequence[float]) -> float:
    return math.fsum(levels_db) / len(levels_db)


def spread(levels_db: Sequence[float]) -> float:
    """The highest level less the lowest, in dB, unrounded."""
    return max(levels_db) - min(levels_db)
