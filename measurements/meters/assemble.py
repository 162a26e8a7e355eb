"""From a described table to a log, with a warning for everything that was left out or looks wrong."""

from dataclasses import replace

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters.analysis import combine
from measurements.meters.body import OVERLOAD_WORD, Body, Progress, misaligned, non_readings, read_body, unnumbered
from measurements.meters.cells import clean
from measurements.meters.errors import AmbiguousError, MeterError
from measurements.meters.layout import Table
from measurements.meters.level_checks import blank_bad_levels, level_notices
from measurements.meters.log import Flag, LevelLog
from measurements.meters.names import is_status
from measurements.meters.notices import Notice, about
from measurements.meters.options import FLAG_ROLES, Options
from measurements.meters.quantities import band_width, centre_of, is_level
from measurements.meters.row_weighting import not_a_weighted
from measurements.meters.stamps import Times, read_times
from measurements.meters.timeline import Timeline, place

_MAX_LABELS = 5000


def assemble(table: Table, options: Options, progress: Progress | None) -> LevelLog:
    body = read_body(table, progress)
    row = body.row
    has_number = _any_value(body.levels)
    if not has_number.any():
        raise MeterError(_("The table has no rows with levels."))
    times = read_times(table, body, options, has_number)
    reading, summary, notices = _sort_out(table, body, times, has_number)
    marked = {role: np.zeros(len(row), bool) for role in FLAG_ROLES}
    for index, column in enumerate(table.columns):
        if column.meaning in marked:
            marked[column.meaning] |= body.is_set(index)
        elif index in body.texts and is_status(column.header):
            marked["overload"] |= body.matches(index, OVERLOAD_WORD)
    is_event = _events(table, body, marked) & ~has_number
    for role, rows in marked.items():
        notices += about("excluded" if role == "exclude" else role, row[rows & reading])
    notices += blank_bad_levels(body, reading & ~is_event & ~marked["exclude"])
    stated = table.stated | _stated(body, summary)

    usable = reading & _any_value(body.levels) & ~marked["exclude"]
    if not usable.any():
        raise MeterError(" ".join([_("The table has no rows with levels."), *(notice.message for notice in notices)]))
    order, line = _timeline(table, body, times, options, reading, usable, notices)
    keep = usable[order]
    order = order[keep]
    levels = {name: _take(values, order) for name, values in body.levels.items()}
    levels = {name: values for name, values in levels.items() if not np.isnan(values[0]) or not np.isnan(values).all()}
    widths = {column.name.width for column in table.columns if column.name and centre_of(column.meaning)}
    flags = sum(marked[role][order] * np.uint8(Flag[role.upper()]) for role in ("overload", "pause", "invalid"))
    label = next((index for index, column in enumerate(table.columns) if column.meaning == "label"), None)
    named = label is not None and len(order) <= _MAX_LABELS and table.format == "table"
    log = LevelLog(
        format=table.format,
        timing=times.timing,
        start_s=line.start_s[keep] if times.timing != "none" else np.arange(len(order), dtype=float),
        duration_s=line.duration_s[keep],
        levels=levels,
        flags=np.asarray(flags, np.uint8),
        row=row[order],
        bands=band_width(levels) and ("third" if "third" in widths else band_width(levels)),
        labels=[clean(text or "") for text in body.texts[label or 0].gather(order)] if named else [],
        serial_number=table.serial_number or None,
        utc_offset_s=times.utc_offset_s,
        stated=stated,
    )
    notices += line.notices + level_notices(log, row[summary])
    return replace(log, warnings=[replace(notice, turned=table.turned) for notice in notices])


def _take(values: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The chosen rows, moved to the front of the same memory: a month of bands is too large to hold twice."""
    if len(order) != len(values) or order[0] != 0 or not (order[1:] > order[:-1]).all():
        values[: len(order)] = values[order]
    return values[: len(order)]


def _any_value(levels: dict[str, np.ndarray]) -> np.ndarray:
    first, *others = levels.values()
    found = ~np.isnan(first)
    rows = np.flatnonzero(~found)
    for values in others:
        found[rows] |= ~np.isnan(values[rows])
    return found


def _sort_out(
    table: Table, body: Body, times: Times, has_number: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[Notice]]:
    """The rows that are readings, those that state a summary, and warnings about the rest."""
    row = body.row
    known = [np.isfinite(seconds) for seconds in (times.at, times.lasting) if seconds is not None]
    timed = np.logical_and.reduce(known) if known else np.ones(len(row), bool)
    kinds = non_readings(table, body, ~timed if known else timed)
    summary, other, background = (rows & has_number for rows in kinds)
    otherwise_weighted = not_a_weighted(table, body, has_number)
    if not (has_number & ~(summary | other | background)).any():
        # A file of nothing but background, or of nothing but means, is to be read for those.
        background[:] = False
        if table.format == "table" and not (has_number & ~(summary | other)).any():
            summary[:] = False
    ragged = misaligned(table, body) & has_number & ~(summary | other | background)
    reading = ~(summary | other | background | ragged | otherwise_weighted)
    _check_readable(table, body, has_number & reading, timed, ragged)
    notices = [*table.notices, *times.notices]
    notices += about("ragged_row", row[ragged])
    notices += about("totals_row", row[other if table.summary_follows else summary | other])
    notices += about("background_row", row[background])
    notices += about("other_weighting", row[otherwise_weighted])
    notices += about("unreadable_time", row[reading & has_number & ~timed])
    reading &= timed
    if table.format == "table" and table.sheet.is_short:
        rows = np.flatnonzero(reading & has_number)
        first_level = next(index for index, column in enumerate(table.columns) if is_level(column.meaning))
        notices += about("unnumbered_row", row[rows[unnumbered(body, first_level, rows)]]) if times.at is None else []
    if not (has_number | (timed & bool(known))).all():
        filled = np.logical_or.reduce([body.filled(index) for index in body.texts])
        if not known:
            subheading = kinds[2] & ~has_number
            notices += about("text_row", row[subheading])
            reading &= (has_number | filled) & ~subheading
        elif table.format == "table":
            among = row < row[has_number][-1]
            notices += about("text_row", row[filled & among & ~timed & ~has_number])
    return reading, summary, notices


def _check_readable(table: Table, body: Body, readings: np.ndarray, timed: np.ndarray, ragged: np.ndarray) -> None:
    if ragged.sum() > max(readings.sum(), 1) / 4 and ragged[:-1].any():
        raise MeterError(
            _("Row %(row)s does not have the header's number of cells. Check the separator and the decimal mark.")
            % {"row": body.row[ragged][0]}
        )
    bad = np.flatnonzero(readings & ~timed)
    if len(bad) > readings.sum() / 2:
        roles = ("date", "time", "end", "duration", "elapsed")
        texts = [body.texts[i][int(bad[0])] or "" for i, c in enumerate(table.columns) if c.meaning.startswith(roles)]
        raise AmbiguousError(
            "columns",
            _("The time “%(value)s” in row %(row)s cannot be read. Correct it, or have its column ignored.")
            % {"value": clean(" ".join(texts))[:80], "row": body.row[bad[0]]},
        )


def _events(table: Table, body: Body, marked: dict[str, np.ndarray]) -> np.ndarray:
    """Rows in which a meter notes that it was started, stopped or paused."""
    events = np.zeros(len(body.row), bool)
    for index, column in enumerate(table.columns):
        if column.meaning == "label" and table.format != "table":
            events |= body.matches(index, r"(?i)^\s*(run|start|stop|pause|resume|calib|mark)")
            marked["pause"] |= body.matches(index, r"(?i)^\s*pause")
    return events


def _stated(body: Body, summary: np.ndarray) -> dict[str, float]:
    rows = np.flatnonzero(summary)
    if len(rows) != 1:
        return {}
    return {name: round(float(v[rows[0]]), 4) for name, v in body.levels.items() if not np.isnan(v[rows[0]])}


def _timeline(
    table: Table,
    body: Body,
    times: Times,
    options: Options,
    reading: np.ndarray,
    usable: np.ndarray,
    notices: list[Notice],
) -> tuple[np.ndarray, Timeline]:
    """The rows in order of time, and their places. Rows with no level still hold a place, so they are not gaps."""
    order = np.flatnonzero(reading)
    interval_s = options.interval_s or table.interval_s
    if times.at is None or (
        times.lasting is None and not interval_s and np.ptp(times.at[order]) == 0 and len(order) > 1
    ):
        durations = np.full(len(order), interval_s or 1.0) if times.lasting is None else times.lasting[order]
        times.timing = "elapsed" if interval_s or times.lasting is not None else "none"
        return order, Timeline(np.cumsum(durations) - durations, durations, [])
    if not usable[order].all():
        order = order[usable[order] | ~np.isin(times.at[order], times.at[usable])]
    backwards = np.diff(times.at[order]) < 0
    if backwards.any():
        notices += about("unsorted_time", body.row[order[1:][backwards]])
        order = order[np.argsort(times.at[order], kind="stable")]
    at, lasting = times.at[order], None if times.lasting is None else times.lasting[order]
    marks = options.stamps or times.marks or table.stamps
    if times.marks == "start":
        marks = "start"
    line = place(at, lasting, body.row[order], marks, interval_s)
    if table.began_s is not None and marks == "end" and line.start_s[0] < table.began_s < at[0]:
        line.start_s[0], line.duration_s[0] = table.began_s, at[0] - table.began_s
    if marks is None and line.uneven:
        name, values = next(iter(body.levels.items()))
        by_start, by_end = (
            combine(name, values[order], timeline.duration_s)
            for timeline in (line, place(at, lasting, body.row[order], "end", interval_s))
        )
        if by_start is not None and by_end is not None and abs(by_start - by_end) > 0.1:
            raise AmbiguousError(
                "stamps",
                _("The rows differ in length. Say whether a stamp marks the start or the end of its row."),
            )
    return order, line
