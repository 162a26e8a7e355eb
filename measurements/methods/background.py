"""The correction K1 for background noise, by table 1 of GOST 23337 (both editions)."""

from collections.abc import Sequence

from measurements.acoustics.rounding import round_half_up

# (lowest difference, K1), in dB. Table 1 lists whole decibels, so a row starts where a difference rounds into it.
DEFAULT_K1_TABLE: tuple[tuple[float, float], ...] = ((3.0, -3.0), (3.5, -2.0), (5.5, -1.0), (9.5, 0.0))
MIN_DIFFERENCE_DB = 3.0


def is_total_noise(difference_db: float) -> bool:
    """Whether the source is too close to the background to be told from it (7.10): under 3 dB, rounded to 0.1."""
    return round_half_up(difference_db) < MIN_DIFFERENCE_DB


def k1_db(difference_db: float, table: Sequence[Sequence[float]] = DEFAULT_K1_TABLE) -> float:
    """K1, to be added: that of the last row starting at or below the difference, rounded to 0.1 dB.

    It is 0 under 3 dB, where the level stays total noise, and below the table's first row.
    """
    rounded = round_half_up(difference_db)
    if rounded < MIN_DIFFERENCE_DB:
        return 0.0
    return next((float(k1) for start, k1 in reversed(table) if start <= rounded), 0.0)
