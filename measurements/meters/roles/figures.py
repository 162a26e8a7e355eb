"""What the figures of a row or column suggest. Arrays are in dB, with NaN for an empty cell."""

from collections.abc import Sequence

import numpy as np

from measurements.acoustics.bands import A_WEIGHTING_DB
from measurements.meters.quantities import centre_of

_CALIBRATORS_DB = (94.0, 114.0)
_CALIBRATOR_TOLERANCE_DB = 0.75
# A total is rounded to 0.1 dB, and may have been worked out from unrounded readings.
_TOTAL_TOLERANCE_DB = 0.1001
_CURVE_TOLERANCE_DB = 0.55
_CORRECTION_TOLERANCE_DB = 0.15


def known(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values)]


def mean(rows: np.ndarray) -> np.ndarray:
    """The energy mean of each column."""
    count = np.isfinite(rows).sum(0)
    energy = np.nansum(10 ** (rows / 10), 0) / np.maximum(count, 1)
    return 10 * np.log10(np.where(count > 0, energy, np.nan))


def excess(values: np.ndarray, others: np.ndarray) -> float:
    """By how much the values typically exceed those beside them; NaN if none stand side by side."""
    differences = known(values - others)
    return float(np.median(differences)) if len(differences) else np.nan


def is_fractional(values: np.ndarray) -> bool:
    found = known(values)
    return bool(len(found) and np.mean(found % 1 != 0) >= 0.5)


def roundness(values: np.ndarray) -> int:
    """How unlikely such round figures are in readings to 0.1 dB: 0 not at all, 1 somewhat, 2 very."""
    found = known(values)
    if not len(found) or (found % 1).any():
        return 0
    return 2 if len(found) > 3 else 0 if (found % 5).any() else min(len(found), 2)


def is_small(values: np.ndarray, others: np.ndarray) -> bool:
    # Several rows of small figures must not make each other look like readings.
    found, rest = known(values), others[others >= 10]
    return bool(len(found) and len(rest) and found.max() < 10 and np.median(rest) >= 20)


def is_calibrator(rows: np.ndarray) -> bool:
    """Whether each row's highest level is a calibrator's."""
    tops = np.fmax.reduce(rows, axis=1)
    return bool((np.abs(tops[:, None] - _CALIBRATORS_DB).min(1) <= _CALIBRATOR_TOLERANCE_DB).all())


def sums_up(values: np.ndarray, rows: np.ndarray, extremes: bool = True) -> bool:
    """Whether each value is the energy or arithmetic mean of its column of `rows`, or else its sum or its extreme."""
    filled = np.isfinite(values) & np.isfinite(rows).any(0)
    if len(rows) < 2 or not filled.any():
        return False
    values, rows = values[filled], rows[:, filled]
    totals = [mean(rows), np.nanmean(rows, 0), np.nansum(rows, 0)]
    fits = (np.abs(values - np.array(totals)) <= _TOTAL_TOLERANCE_DB).any(0)
    highest = (values == np.nanmax(rows, 0)) & extremes
    return bool((fits | highest).all() and (fits.any() or len(values) > 1))


def follows_from(values: np.ndarray, others: np.ndarray) -> bool:
    """Whether the values are the others moved by one amount throughout, as by a correction or an uncertainty."""
    shifts = known(values - others)
    return len(shifts) > 2 and np.ptp(known(others)) > 0 and np.ptp(shifts) < _TOTAL_TOLERANCE_DB / 2 < abs(shifts[0])


def is_less(values: np.ndarray, whole: np.ndarray, background: np.ndarray) -> bool:
    """Whether the values are `whole` with the background's energy taken away."""
    misfit = known(10 * np.log10(10 ** (values / 10) + 10 ** (background / 10)) - whole)
    return len(misfit) > 0 and np.abs(misfit).max() <= _CORRECTION_TOLERANCE_DB and excess(whole, values) > 0


def is_difference(values: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the values are one of the rows minus another, as an excess over a limit or a background is."""
    filled = np.isfinite(values)
    misfit = np.abs(rows[:, None, filled] - rows[None, :, filled] - values[filled])
    return bool(filled.sum() > 1 and (misfit <= _TOTAL_TOLERANCE_DB).all(2).any())


def is_sum(values: np.ndarray, rows: np.ndarray, addends: np.ndarray) -> bool:
    """Whether the values are one of the rows plus one of the addends, as a level with its uncertainty is."""
    filled = np.isfinite(values)
    misfit = np.abs(rows[:, None, filled] + addends[None, :, filled] - values[filled])
    return bool(filled.sum() > 2 and (misfit <= _TOTAL_TOLERANCE_DB / 2).all(2).any())


def is_rating_curve(values: np.ndarray, quantities: Sequence[str]) -> bool:
    """Whether the spectrum is shaped as a limit's: whole, falling ever more slowly, and a multiple of 5 dB at 1 kHz."""
    bands = {float(c): v for name, v in zip(quantities, values, strict=True) if (c := centre_of(name)) and v > 0}
    levels = np.array([bands[hertz] for hertz in sorted(bands)])
    if len(levels) < 5 or (levels % 1).any() or bands.get(1000.0, 1) % 5:
        return False
    falls = -np.diff(levels)
    # Rounding to whole decibels may make one fall exceed the one before it by 1 dB.
    return bool(falls.min() > 0 and np.diff(falls).max() <= 1 and falls[0] >= 2 * falls[-1] and falls[0] > falls[2])


def is_weighted(values: np.ndarray, rows: np.ndarray, quantities: Sequence[str]) -> bool:
    """Whether the spectrum is one of `rows` with the A or the C weighting applied."""
    centres = [centre if (centre := centre_of(name)) in A_WEIGHTING_DB else "" for name in quantities]
    bands = np.flatnonzero([bool(centre) for centre in centres] & np.isfinite(values))
    if len(bands) < 3:
        return False
    hertz = np.array([float(centres[index]) for index in bands])
    # IEC 61672-1: the C weighting has poles at 20.6 Hz and 12 194 Hz, and is 0 dB at 1 kHz.
    c_curve = 20 * np.log10(12194**2 * hertz**2 / ((hertz**2 + 20.6**2) * (hertz**2 + 12194**2))) + 0.062
    for curve in (np.array([A_WEIGHTING_DB[centres[index]] for index in bands]), c_curve):
        misfit = np.abs(values[bands] - rows[:, bands] - curve).max(1)
        if (misfit <= min(_CURVE_TOLERANCE_DB, np.abs(curve).max() / 5)).any():
            return True
    return False
