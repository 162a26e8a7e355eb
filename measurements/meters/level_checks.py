"""Checks of the levels themselves."""

from collections.abc import Collection
from functools import reduce

import numpy as np

from measurements.acoustics.levels import MAX_LEVEL_DB, MIN_LEVEL_DB
from measurements.meters.analysis import combine
from measurements.meters.body import Body
from measurements.meters.log import LevelLog
from measurements.meters.notices import Notice, about
from measurements.meters.quantities import INSTANTANEOUS, MINIMA, centre_of

# Weighted low bands do go far below zero; the markers of no value are -99.9 and beyond.
_MIN_BAND_DB = -90.0
_BAND_ZERO_RUN = 5
# Rows and summary are each rounded to 0.1 dB.
_SUMMARY_TOLERANCE_DB = 0.15
# Bounds of belief, not of any standard: they only raise a warning.
_PLAUSIBLE_DB = (10.0, 140.0)
# How far over the median a row stands out: in a list, at the start of a log, and within a log.
_OUT_OF_LIST_DB, _OUT_AT_EDGE_DB, _OUT_OF_LOG_DB = 15.0, 20.0, 30.0
_LIST_ROWS, _EDGE_ROWS, _START_UP_S = 30, 10, 10
_DECIDING_DB = 1.0


def blank_bad_levels(body: Body, counted: np.ndarray, sparse: Collection[str] = ()) -> list[Notice]:
    """Replace markers of no value, and the zeros of a meter that logged nothing, by NaN.

    An empty cell of a `sparse` level is not worth a warning.
    """
    rows = {code: np.zeros(len(counted), bool) for code in ("no_value", "zero_run")}
    names: dict[str, list[str]] = {code: [] for code in rows}
    all_zero = None
    for name, values in body.levels.items():
        floor = _MIN_BAND_DB if centre_of(name) else MIN_LEVEL_DB
        if values.min() > 0 and values.max() <= MAX_LEVEL_DB:
            continue
        missing, zero = ~((values >= floor) & (values <= MAX_LEVEL_DB)), values == 0
        if centre_of(name) and zero.any():
            if all_zero is None:
                all_zero = np.logical_and.reduce([(other == 0) | np.isnan(other) for other in body.levels.values()])
            edges = np.flatnonzero(np.diff(zero, prepend=False, append=False))
            lengths = edges[1::2] - edges[::2]
            zero[zero] = np.repeat(lengths >= _BAND_ZERO_RUN, lengths) | all_zero[zero]
        absent = np.isnan(values) & (name in sparse)
        values[missing | zero] = np.nan
        for code, found in (("no_value", missing & counted & ~absent), ("zero_run", zero & counted)):
            if found.any():
                rows[code] |= found
                names[code].append(name)
    return [
        notice
        for code in rows
        for notice in about(
            code, body.row[rows[code]], quantities=", ".join(names[code][:8]) + ("…" if len(names[code]) > 8 else "")
        )
    ]


def level_notices(log: LevelLog, summary_rows: np.ndarray) -> list[Notice]:
    weightings = sorted({name[0] for name in log.levels if ":" in name})
    notices = [Notice("weighted_bands", {"weighting": weighting}) for weighting in weightings]
    if "LAmax" in log.levels:
        notices.append(Notice("time_weighting_unknown"))
    readings = [group for group in log.groups if group.role == "reading"]
    if len(readings) > 1:
        names = ", ".join(f"«{group.name}»" for group in readings[:6]) + (" …" if len(readings) > 6 else "")
        notices.append(Notice("mixed_groups", {"groups": names}))
    notices += about(
        "implausible_level", np.concatenate([_implausible(part) for part in (log, log.background) if part])
    )
    notices += about("outlier_rows", np.concatenate([_outliers(log.part(group)) for group in log.groups]))
    differences = []
    for name, stated in log.stated.items():
        # In a row of means, the cell under a maximum is as often the maxima's mean.
        comparable = name not in INSTANTANEOUS and (log.format != "table" or not name.endswith(("max", "min")))
        computed = combine(name, log.levels[name], log.duration_s) if comparable and name in log.levels else None
        if computed is not None and abs(computed - stated) > _SUMMARY_TOLERANCE_DB:
            differences.append((name == "LAeq", abs(computed - stated), name, stated, round(computed, 1)))
    if differences:
        name, stated, computed = max(differences)[2:]
        rows = summary_rows if len(summary_rows) else log.row
        notices += about("summary_mismatch", rows, quantity=name, stated=stated, computed=computed)
    return notices


def _implausible(log: LevelLog) -> np.ndarray:
    """Rows with a broadband level, or with nothing but bands, that no sound level meter would show."""
    low, high = _PLAUSIBLE_DB
    broadband = [values for name, values in log.levels.items() if not centre_of(name) and name not in MINIMA]
    found = np.zeros(len(log), bool)
    for values in broadband or [reduce(np.fmax, log.levels.values())]:
        found |= (values < low) | (values > high)
    return log.row[found]


def _outliers(log: LevelLog) -> np.ndarray:
    """The few rows that stand far above the rest and decide the mean."""
    name = next((name for name in ("LAeq", *INSTANTANEOUS, "1000") if name in log.levels), None)
    if name is None or len(log) < 3:
        return log.row[:0]
    values = log.levels[name]
    known = values[~np.isnan(values)]
    over = values - np.median(known[:: len(known) // 10_000 + 1])
    if log.format == "table" and len(log) <= _LIST_ROWS:
        found = over >= _OUT_OF_LIST_DB
    else:
        # Loud events are what a log is kept for, so only a few, far louder, or its first seconds are doubted.
        found = (over >= _OUT_OF_LOG_DB) & (log.format == "table")
        found &= found.sum() <= _EDGE_ROWS
        is_early = log.start_s[:_EDGE_ROWS] + log.duration_s[:_EDGE_ROWS] - log.start_s[0] <= _START_UP_S
        later = np.fmax.reduce(over[_EDGE_ROWS:], initial=0)
        is_start = is_early & (over[:_EDGE_ROWS] >= max(_OUT_AT_EDGE_DB, later + _OUT_OF_LIST_DB / 2))
        found[:_EDGE_ROWS] |= is_start & (log.format == "table" or bool(is_start[0]))
    if not found.any() or found.sum() > len(known) / 3:
        return log.row[:0]
    whole, rest = combine(name, values, log.duration_s), combine(name, values[~found], log.duration_s[~found])
    return log.row[found] if whole is not None and rest is not None and whole - rest >= _DECIDING_DB else log.row[:0]
