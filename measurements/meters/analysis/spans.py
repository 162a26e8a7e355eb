"""Levels of a stretch of a log, its chart, its parts, and other forms of its bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from measurements.acoustics.bands import A_WEIGHTING_DB
from measurements.i18n import gettext as _
from measurements.meters.errors import MeterError
from measurements.meters.log import DAY_S, Flag, LevelLog
from measurements.meters.quantities import CENTRES, MAXIMA, MINIMA, OCTAVE_CENTRES, centre_of

Span = tuple[float, float]

PERCENTS = (1, 10, 50, 90)
DAY_BEGINS_S, NIGHT_BEGINS_S = 7 * 3600, 23 * 3600
MAX_PARTS = 10_000
# Levels are held as float32; four decimals give back the figure that the file wrote.
DECIMALS = 4
_NEPERS = math.log(10) / 10
SLIVER_S = 1e-4


@dataclass(frozen=True)
class Summary:
    """`percentiles` are of the rows of `percentiles_of`, so they mean little unless the rows are short.

    `partial_rows` were only partly covered: they weigh by their overlap, but their maxima count in full.
    """

    start_s: float
    end_s: float
    duration_s: float
    rows: int
    partial_rows: int
    levels: dict[str, float]
    percentiles: dict[str, float]
    percentiles_of: str | None
    flags: Flag


def combine(quantity: str, levels_db: np.ndarray, seconds: np.ndarray) -> float | None:
    """The largest of maxima, the least of minima, and otherwise the energy mean weighted by duration."""
    known = ~np.isnan(levels_db)
    if not known.all():
        levels_db, seconds = levels_db[known], seconds[known]
    if not len(levels_db):
        return None
    if quantity in MAXIMA or quantity in MINIMA:
        return round(float(levels_db.max() if quantity in MAXIMA else levels_db.min()), DECIMALS)
    energy = np.einsum("i,i", np.exp(levels_db * _NEPERS), seconds, dtype=float)
    return round(10 * math.log10(energy / seconds.sum()), DECIMALS)


def covered(
    log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = ()
) -> tuple[slice | np.ndarray, np.ndarray]:
    """An index of the rows that the span less the exclusions touches, and the seconds of each that it covers."""
    if span is None and not exclusions:
        return slice(None), log.duration_s
    start, end = span or log.span
    if not (math.isfinite(start) and math.isfinite(end) and start < end):
        raise MeterError(_("A stretch of the log must end after it starts."))
    first = int(np.searchsorted(log.start_s, start - log.duration_s.max()))
    near = slice(first, int(np.searchsorted(log.start_s, end)))
    starts, durations = log.start_s[near], log.duration_s[near]
    # The seconds kept up to any moment are a piecewise linear function of it.
    edges, kept = [0.0], [0.0]
    for low, high in [*sorted(exclusions), (end, end + 1)]:
        low, high = min(low, end) - start, min(high, end + 1) - start
        if high > max(low, edges[-1]):
            kept += [kept[-1] + max(low - edges[-1], 0)] * 2
            edges += [max(low, edges[-1]), high]
    seconds = np.interp(starts - start + durations, edges, kept) - np.interp(starts - start, edges, kept)
    touched = seconds > SLIVER_S
    return near if touched.all() else first + np.flatnonzero(touched), seconds[touched]


def mean_levels(log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = ()) -> dict[str, float]:
    rows, seconds = covered(log, span, exclusions)
    found = {name: combine(name, values[rows], seconds) for name, values in log.levels.items()}
    return {name: level for name, level in found.items() if level is not None}


def summary(log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = ()) -> Summary:
    """The levels of a span less its exclusions. A span with no rows gives no levels."""
    rows, seconds = covered(log, span, exclusions)
    levels = mean_levels(log, span, exclusions)
    basis = next((name for name in ("LAeq", "LAS", "LAF", "LA") if name in levels), None)
    return Summary(
        *(span or log.span),
        duration_s=round(float(seconds.sum()), 3),
        rows=len(seconds),
        partial_rows=int((seconds < log.duration_s[rows] - SLIVER_S).sum()),
        levels=levels,
        percentiles=percentiles(log.levels[basis][rows], seconds) if basis else {},
        percentiles_of=basis,
        flags=Flag(int(np.bitwise_or.reduce(log.flags[rows]))),
    )


def percentiles(levels_db: np.ndarray, seconds: np.ndarray) -> dict[str, float]:
    """LN is the highest level that is reached or exceeded for at least N % of the time."""
    order = np.argsort(-levels_db)[: np.count_nonzero(~np.isnan(levels_db))]
    elapsed = np.cumsum(seconds[order])
    found = np.searchsorted(elapsed, np.array(PERCENTS) / 100 * elapsed[-1] * (1 - 1e-9))
    return {f"L{n}": round(float(levels_db[order[i]]), DECIMALS) for n, i in zip(PERCENTS, found, strict=True)}


def decimate(
    log: LevelLog, quantity: str, points: int, span: Span | None = None
) -> tuple[list[float], list[float | None]]:
    """At most `points` times and levels for a chart: the lowest and highest row of each equal slice of the span.

    A level of None breaks the line at a gap. The lists go straight into JSON.
    """
    if quantity not in log.levels:
        raise MeterError(_("The log has no %(quantity)s.") % {"quantity": quantity})
    start, end = span or log.span
    rows = covered(log, span)[0]
    times, values = log.start_s[rows], log.levels[quantity][rows]
    ends = times + log.duration_s[rows]
    slices = max(points // 3, 1)
    width = (end - start) / slices
    if len(times) > points // 2:
        bounds = np.unique(np.r_[0, np.searchsorted(times, start + width * np.arange(1, slices)), len(times)])
        shortest_gap = width
    else:
        bounds, shortest_gap = np.arange(len(times) + 1), 0.0
    chart: list[tuple[float, float | None]] = []
    for low, high in pairwise(bounds.tolist()):
        part = values[low:high]
        if chart and chart[-1][1] is not None:
            gap = times[low] - ends[low - 1] > max(shortest_gap, (ends[low - 1] - times[low - 1]) / 2)
            if gap or np.isnan(part).all():
                chart.append((float(min(ends[low - 1], times[low])), None))
        if not np.isnan(part).all():
            least, most = np.flatnonzero(part == np.fmin.reduce(part)), np.flatnonzero(part == np.fmax.reduce(part))
            chart += [(float(times[low + i]), round(float(part[i]), DECIMALS)) for i in sorted({least[0], most[0]})]
    return [time for time, _level in chart], [level for _time, level in chart]


def split(log: LevelLog, parts: int, span: Span | None = None) -> list[Span]:
    """Equal intervals that make up the span."""
    if not 1 <= parts <= MAX_PARTS:
        raise MeterError(_("A log splits into 1 to %(limit)s intervals.") % {"limit": MAX_PARTS})
    edges = np.linspace(*(span or log.span), parts + 1).tolist()
    return list(pairwise(edges))


def day_and_night(log: LevelLog, span: Span | None = None) -> list[tuple[str, Span]]:
    """Each "day" (07:00–23:00) and "night" of the span that holds rows, by the meter's clock, in order."""
    if log.timing not in {"dated", "clock"}:
        raise MeterError(_("The file has no time of day, so it cannot be split into day and night."))
    start, end = span or log.span
    days = np.unique(np.r_[log.start_s, log.start_s + log.duration_s] // DAY_S)
    long_rows = int(log.duration_s.max() // DAY_S)
    periods = []
    for midnight in (np.unique(days[:, None] + np.arange(-1, long_rows + 1)) * DAY_S).tolist():
        for name, begins, ends in (
            ("day", DAY_BEGINS_S, NIGHT_BEGINS_S),
            ("night", NIGHT_BEGINS_S, DAY_S + DAY_BEGINS_S),
        ):
            part = max(start, midnight + begins), min(end, midnight + ends)
            if part[0] < part[1] and len(covered(log, part)[1]):
                periods.append((name, part))
    return periods


def to_octaves(log: LevelLog) -> LevelLog:
    """The log with its third octaves summed, row by row, into those octaves whose three thirds it has."""
    if log.background is not None:
        log = replace(log, background=to_octaves(log.background))
    if log.bands != "third":
        return log
    levels = {name: values for name, values in log.levels.items() if not centre_of(name)}
    for prefix in ("", "A:", "C:"):
        for index, octave in enumerate(OCTAVE_CENTRES):
            thirds = [prefix + centre for centre in CENTRES[3 * index : 3 * index + 3]]
            if all(third in log.levels for third in thirds):
                levels[prefix + octave] = np.log(sum(np.exp(log.levels[name] * _NEPERS) for name in thirds)) / _NEPERS
    stated = {name: level for name, level in log.stated.items() if not centre_of(name)}
    return replace(log, levels=levels, stated=stated, bands="octave" if any(map(centre_of, levels)) else None)


def without_a_weighting(log: LevelLog) -> LevelLog:
    """The log with unweighted bands worked out from its A-weighted ones, by the weighting at each nominal centre."""
    converted = {
        centre: log.levels[f"A:{centre}"] - np.float32(weight_db)
        for centre, weight_db in A_WEIGHTING_DB.items()
        if f"A:{centre}" in log.levels
    }
    warnings = [
        replace(notice, code="bands_converted") if notice.values.get("weighting") == "A" else notice
        for notice in log.warnings
    ]
    background = log.background and without_a_weighting(log.background)
    return replace(log, levels=converted | log.levels, warnings=warnings, background=background)
