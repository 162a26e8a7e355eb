"""From a described table to a log, with a warning for everything that was left out or looks wrong."""

from dataclasses import dataclass, replace

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters.analysis import combine
from measurements.meters.body import OVERLOAD_WORD, Body, Progress, read_body
from measurements.meters.cells import clean
from measurements.meters.errors import AmbiguousError, MeterError
from measurements.meters.layout import Table
from measurements.meters.level_checks import blank_bad_levels, level_notices
from measurements.meters.log import Flag, Group, LevelLog
from measurements.meters.names import is_status
from measurements.meters.notices import about, no_levels
from measurements.meters.options import FLAG_ROLES, Options
from measurements.meters.quantities import band_width, centre_of, is_level
from measurements.meters.sorting import sort_out, timed_rows
from measurements.meters.stamps import Times, read_times
from measurements.meters.timeline import Timeline, place, step_among

_MAX_LABELS = 5000


@dataclass
class _Rows:
    """What is known of each row of the body. `group` is its place in `groups`, or None if there is one group."""

    table: Table
    body: Body
    options: Options
    flags: dict[str, np.ndarray]
    usable: np.ndarray
    groups: list[Group]
    group: np.ndarray | None


def assemble(table: Table, options: Options, progress: Progress | None) -> LevelLog:
    body = read_body(table, progress)
    row = body.row
    has_number = _any_value(body.levels)
    if not has_number.any():
        raise _no_levels(table)
    times = read_times(table, body, options, has_number)
    kinds = sort_out(table, body, times, options, has_number)
    reading, notices = kinds.reading, kinds.notices
    marked = _marks(table, body)
    is_event = _events(table, body, marked) & ~has_number
    for role, mask in marked.items():
        notices += about("excluded" if role == "exclude" else role, row[mask & reading])
    counted = (reading | kinds.background) & ~is_event & ~marked["exclude"]
    marked["below_range"] = np.zeros(len(row), bool)
    marked["below_range"][body.bounds["<"]] = True
    notices += about("below_range", row[marked["below_range"] & counted])
    notices += blank_bad_levels(body, counted, table.sparse)
    usable = counted & _any_value(body.levels)
    if not (usable & reading).any():
        raise no_levels(notices)
    rows = _Rows(table, body, options, marked, usable, *kinds.tags.numbered(usable))
    is_mixed = sum(group.role == "reading" for group in rows.groups) > 1
    stated = table.stated | ({} if is_mixed else _stated(body, kinds.summary))
    background = None
    if (quiet := usable & kinds.background).any():
        own_times = replace(times) if timed_rows(times, len(row))[quiet].all() else Times()
        background = _log(rows, own_times, quiet, quiet, is_main=False)
    log = replace(_log(rows, times, reading, usable, is_main=True), stated=stated, background=background)
    notices += log.warnings + level_notices(log, row[kinds.summary])
    # A notice that is turned already is about the table's columns.
    return replace(log, warnings=[replace(notice, turned=notice.turned != table.turned) for notice in notices])


def _no_levels(table: Table) -> MeterError:
    for index, column in enumerate(table.columns):
        if is_level(column.meaning) and (sample := table.sample(index)):
            return MeterError(
                _("The column “%(column)s” holds “%(value)s”, which is not a level. Give one number in each cell.")
                % {"column": column.header[:60], "value": sample[0][:60]}
            )
    return no_levels(about("struck_cells", np.array(table.sheet.struck_rows)))


def _marks(table: Table, body: Body) -> dict[str, np.ndarray]:
    marked = {role: np.zeros(len(body.row), bool) for role in FLAG_ROLES}
    marked["overload"][body.bounds[">"]] = True
    for index, column in enumerate(table.columns):
        if column.meaning in marked:
            marked[column.meaning] |= body.is_set(index)
        elif index in body.texts and is_status(column.header):
            marked["overload"] |= body.matches(index, OVERLOAD_WORD)
    return marked


def _log(rows: _Rows, times: Times, chosen: np.ndarray, usable: np.ndarray, is_main: bool) -> LevelLog:
    """The chosen rows as a log. The main one, of the readings, takes over the body's memory, so it is made last."""
    table, body = rows.table, rows.body
    order, line = _placed(rows, times, chosen, usable, asks=is_main)
    keep = usable[order]
    order = order[keep]
    levels = {name: _take(values, order) if is_main else values[order] for name, values in body.levels.items()}
    levels = {name: values for name, values in levels.items() if not np.isnan(values[0]) or not np.isnan(values).all()}
    widths = {column.name.width for column in table.columns if column.name and centre_of(column.meaning)}
    flags = sum(rows.flags[name.lower()][order] * np.uint8(flag) for name, flag in Flag.__members__.items())
    label = next((index for index, column in enumerate(table.columns) if column.meaning == "label"), None)
    named = label is not None and len(order) <= _MAX_LABELS and table.format == "table"
    return LevelLog(
        format=table.format,
        timing=times.timing,
        start_s=line.start_s[keep] if times.timing != "none" else np.arange(len(order), dtype=float),
        duration_s=line.duration_s[keep],
        levels=levels,
        flags=np.asarray(flags, np.uint8),
        row=body.row[order],
        bands=band_width(levels) and ("third" if "third" in widths else band_width(levels)),
        labels=[clean(text or "") for text in body.texts[label or 0].gather(order)] if named else [],
        serial_number=table.serial_number or None,
        utc_offset_s=times.utc_offset_s,
        warnings=[notice for notice in line.notices if not (table.unfolded and notice.code == "repeated_time")],
        groups=rows.groups,
        group=None if rows.group is None else rows.group[order],
    )


def _placed(
    rows: _Rows, times: Times, chosen: np.ndarray, usable: np.ndarray, asks: bool
) -> tuple[np.ndarray, Timeline]:
    """Each point's series of times is placed by itself: the walk to the next point is no part of its last reading."""
    parts = [chosen]
    if rows.group is not None and times.at is not None:
        numbers = rows.group[chosen & usable]
        sizes = np.bincount(numbers)
        moments = [np.ptp(times.at[chosen & usable & (rows.group == number)]) for number in np.flatnonzero(sizes)]
        if np.count_nonzero(np.diff(numbers)) + 1 == len(moments) > 1:
            if min(moments) > 0:
                parts = [chosen & (rows.group == number) for number in np.flatnonzero(sizes)]
            # With one time to a point, how long each lasts changes no point's level.
            asks &= max(moments) > 0
    placed = [_timeline(rows, times, part, usable, asks) for part in parts]
    if len(placed) == 1:
        return placed[0]
    orders, lines = zip(*placed, strict=True)
    starts, durations = (
        np.concatenate([line.start_s for line in lines]),
        np.concatenate([line.duration_s for line in lines]),
    )
    by_time = np.argsort(starts, kind="stable")
    notices = [notice for line in lines for notice in line.notices]
    return np.concatenate(orders)[by_time], Timeline(starts[by_time], durations[by_time], notices)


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
    rows: _Rows, times: Times, reading: np.ndarray, usable: np.ndarray, asks: bool
) -> tuple[np.ndarray, Timeline]:
    """The rows in order of time, and their places. Rows with no level still hold a place, so they are not gaps."""
    table, body, options = rows.table, rows.body, rows.options
    order, notices = np.flatnonzero(reading), []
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
    is_untold = lasting is None and not interval_s and marks != "end" and table.sheet.is_short
    if is_untold and (step := step_among(at, times.at[rows.usable & np.isfinite(times.at)])):
        lasting = np.full(len(at), step)
    line = place(at, lasting, body.row[order], marks, interval_s)
    line.notices[:0] = notices
    if table.began_s is not None and marks == "end" and line.start_s[0] < table.began_s < at[0]:
        line.start_s[0], line.duration_s[0] = table.began_s, at[0] - table.began_s
    if asks and marks is None and line.uneven:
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
