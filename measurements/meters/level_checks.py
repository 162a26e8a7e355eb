"""Checks of the levels themselves."""

import numpy as np

from measurements.acoustics.levels import MAX_LEVEL_DB, MIN_LEVEL_DB
from measurements.meters.analysis import combine
from measurements.meters.body import Body
from measurements.meters.log import LevelLog
from measurements.meters.notices import Notice, about
from measurements.meters.quantities import INSTANTANEOUS, centre_of

# Weighted low bands do go far below zero; the markers of no value are -99.9 and beyond.
_MIN_BAND_DB = -90.0
_BAND_ZERO_RUN = 5
# Rows and summary are each rounded to 0.1 dB.
_SUMMARY_TOLERANCE_DB = 0.15


def blank_bad_levels(body: Body, counted: np.ndarray) -> list[Notice]:
    """Replace markers of no value, and the zeros of a meter that logged nothing, by NaN."""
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
        values[missing | zero] = np.nan
        for code, found in (("no_value", missing & counted), ("zero_run", zero & counted)):
            if found.any():
                rows[code] |= found
                names[code].append(name)
    return [
        notice
        for code in rows
        for notice in about(
            code, body.row[rows[code]], quantities=", ".join(names[code][:8]) + "…" * (len(names[code]) > 8)
        )
    ]


def level_notices(log: LevelLog, summary_rows: np.ndarray) -> list[Notice]:
    weightings = sorted({name[0] for name in log.levels if ":" in name})
    notices = [Notice("weighted_bands", {"weighting": weighting}) for weighting in weightings]
    if "LAmax" in log.levels:
        notices.append(Notice("time_weighting_unknown"))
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
