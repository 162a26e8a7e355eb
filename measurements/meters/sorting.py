"""Sorts a table's rows into readings, background and the rest, with a warning for each kind that is left out."""

from dataclasses import dataclass, replace

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters.body import Body, misaligned, non_readings, unnumbered
from measurements.meters.cells import clean
from measurements.meters.errors import AmbiguousError, MeterError
from measurements.meters.layout import Table
from measurements.meters.lines import COUNTED, Tag
from measurements.meters.log import Group
from measurements.meters.notices import Notice, about
from measurements.meters.options import Options
from measurements.meters.quantities import is_level
from measurements.meters.roles.structure import clock_columns
from measurements.meters.roles.unfold import Tagged, tagged
from measurements.meters.row_weighting import not_a_weighted
from measurements.meters.stamps import Times

# The warning for an ignored row, by the reason.
_IGNORED = {
    "other_weighting": ("other_weighting",),
    "unreadable_time": ("untimed",),
    "excluded": ("discarded", "answered", "remembered"),
    "totals_row": ("named", "outside"),
}


@dataclass
class Sorted:
    """Masks over the body's rows. `summary` rows state a level for the whole table."""

    reading: np.ndarray
    background: np.ndarray
    summary: np.ndarray
    tags: Tagged
    notices: list[Notice]


def sort_out(table: Table, body: Body, times: Times, options: Options, has_number: np.ndarray) -> Sorted:
    row, is_free = body.row, table.format == "table"
    if is_free:
        tags = tagged(table, body, options, has_number)
    else:
        tags = Tagged([Tag("reading")], [Group()], np.zeros(len(row), np.int8))
    answered = tags.rows(why=("answered",))
    hidden = np.zeros(len(row), bool)
    if numbers := table.hidden_columns if table.turned else table.hidden_rows:
        hidden = np.isin(row, list(numbers)) & ~answered
    shown = has_number & ~hidden
    if table.tags is not None:
        _forget_sparse_times(table, body, times, shown & tags.rows("reading"))
    timed, has_times = timed_rows(times, len(row)), times.at is not None or times.lasting is not None
    summary = tags.rows("total", why=("summary",)) & shown
    other = tags.rows("total", "limit", "calibration", "uncertainty", "header") & shown & ~summary
    if table.tags is None:
        sums, others, _background = non_readings(table, body, ~timed if has_times else timed)
        summary, other = summary | (sums & shown & ~answered), other | (others & shown & ~answered)
        summary &= ~other
    counted = tags.rows(*COUNTED, "") & ~(summary | other | hidden)
    otherwise_weighted = not_a_weighted(table, body, has_number) & counted
    ragged = misaligned(table, body) & shown & counted
    counted &= ~(ragged | otherwise_weighted)
    background = counted & tags.rows("background") & shown
    reading = counted & ~tags.rows("background")
    _check_readable(table, body, shown & reading, timed, ragged)
    left_out = {
        "hidden_rows": hidden & has_number,
        "ragged_row": ragged,
        "totals_row": other if table.summary_follows else summary | other,
        "background_row": background,
        "other_weighting": otherwise_weighted,
        "unreadable_time": reading & shown & ~timed,
    }
    if any(tag.role == "ignore" for tag in tags.tags):
        for code, reasons in _IGNORED.items():
            left_out[code] = left_out.get(code, False) | (tags.rows("ignore", why=reasons) & shown)
    notices = [*table.notices, *times.notices, *_hidden_columns(table)]
    notices += [notice for code, rows in left_out.items() for notice in about(code, row[rows])]
    if not (has_number | (timed & has_times)).all():
        filled = np.logical_or.reduce([body.filled(index) for index in body.texts])
        if not has_times:
            reading &= (has_number | filled) & ~tags.rows(why=("heading", "note"))
        elif is_free:
            text = filled & (row < row[has_number][-1]) & ~timed & ~has_number & ~hidden
            notices += about("text_row", row[text & ~tags.rows(why=("heading",)) & ~tags.rows("header")])
    if table.tags is not None and not has_times:
        notices += _unnumbered(table, body, reading & shown, tags)
    return Sorted(reading & timed, background, summary, tags, notices)


def timed_rows(times: Times, count: int) -> np.ndarray:
    known = [np.isfinite(seconds) for seconds in (times.at, times.lasting) if seconds is not None]
    return np.logical_and.reduce(known) if known else np.ones(count, bool)


def _forget_sparse_times(table: Table, body: Body, times: Times, readings: np.ndarray) -> None:
    """Where only the first reading of each point is timed, all are a list with no times, and none is lost."""
    untimed = readings & ~timed_rows(times, len(readings))
    clocks = [
        index for index in clock_columns(table) if index in body.texts and "date" not in table.columns[index].meaning
    ]
    if untimed.any() and clocks and np.logical_or.reduce([~body.matches(i, r"\d") for i in clocks])[untimed].all():
        if times.at is not None and np.isnan(times.at[readings]).any():
            times.at, times.timing = None, "none"
        if times.lasting is not None and np.isnan(times.lasting[readings]).any():
            times.lasting = None


def _hidden_columns(table: Table) -> list[Notice]:
    numbers = [column.origin or index + 1 for index, column in enumerate(table.columns) if column.tag.why == "hidden"]
    return [replace(notice, turned=True) for notice in about("hidden_rows", np.array(numbers))]


def _unnumbered(table: Table, body: Body, readings: np.ndarray, tags: Tagged) -> list[Notice]:
    rows = np.flatnonzero(readings)
    first_level = next(index for index, column in enumerate(table.columns) if is_level(column.meaning))
    rows = rows[unnumbered(body, first_level, rows) & tags.rows(why=("listed",))[rows]]
    return about("unnumbered_row", body.row[rows])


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
