"""Reads a table's date, time and duration columns into seconds."""

import re
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.body import Body
from measurements.meters.errors import AmbiguousError
from measurements.meters.layout import Table
from measurements.meters.log import DAY_S
from measurements.meters.notices import Notice
from measurements.meters.options import UNIT_S, Options

_EITHER_ORDER = r"^\s*\d\d?[/-]\d\d?[/-]\d\d"
_DOTTED_CLOCK = r"(\d\d?)[.-](\d\d)[.-](\d\d)"
_TYPED_CLOCK = r"([01]?\d|2[0-4])[.,][0-5]\d"
_LOOSE_CLOCK = re.compile(r"([01]?\d|2[0-4])(?:([.,-]| ?ч ?)([0-5]\d?)(?: ?мин\.?)?)?", re.ASCII)
_LAST_SECOND = 7.25e9
_MAX_DURATION_S = 1e8
_FEW_ROWS = 8
_COMMON = re.compile(r"(?:(\d{4}-\d\d-\d\d)|\d\d([./])\d\d[./]\d{4})([ T])\d\d:\d\d:\d\d(\.\d+)?")


@dataclass
class Times:
    """Per row, NaN where unreadable. `at` is None for a table with no stamps, and `lasting` with no durations."""

    timing: str = "none"
    at: np.ndarray | None = None
    lasting: np.ndarray | None = None
    marks: str | None = None
    utc_offset_s: int | None = None
    notices: list[Notice] = field(default_factory=list)


def read_times(table: Table, body: Body, options: Options, has_level: np.ndarray) -> Times:
    where = {c.meaning: i for i, c in enumerate(table.columns) if i in body.texts and body.texts[i].count()}
    texts = {meaning: body.texts[index] for meaning, index in where.items()}
    times = Times()
    if "elapsed_h" in texts and "time" not in texts and not options.columns and _ticks_as_a_clock(texts["elapsed_h"]):
        texts["time"], where["time"] = texts.pop("elapsed_h"), where.pop("elapsed_h")
    for meaning in {"time", "end_time"} & set(texts):
        texts[meaning] = _with_colons(texts[meaning], "date" in texts, "clock" in options.columns.values())
    sample = [cells.clean(text) for text in texts["time"].head(50) if text and text.strip()] if "time" in texts else []
    if _holds_counts(sample):
        raise _unit_question(table, where["time"])
    if "end_time" not in where and any(map(cells.time_range, sample[:5])):
        ends = [cells.time_range(cells.clean(text or "")) or (None, None) for text in texts["time"]]
        texts["time"], texts["end_time"] = (pl.Series(side, dtype=pl.String) for side in zip(*ends, strict=True))
    if "date" in texts and "time" in texts and re.fullmatch(_DOTTED_CLOCK, "".join(table.sample(where["time"])[:1])):
        texts["time"] = texts["time"].str.replace(rf"^\s*{_DOTTED_CLOCK}\s*$", "${1}:${2}:${3}")
    order = options.date_order or _date_order(table, texts, times)
    start = _moments(texts.get("date"), texts.get("time"), order, has_level)
    end = _moments(
        texts.get("end_date", texts.get("date")), texts.get("end_time"), order, has_level, "end_time" in texts
    )
    if start is not None and end is not None:
        lasting = end.at - start.at
        times.lasting = (
            lasting % DAY_S if start.dated != end.dated or ("end_date" not in texts and not end.own_date) else lasting
        )
    if moments := start or end:
        times.at, times.timing = moments.at, "dated" if moments.dated else "clock"
        times.marks = "end" if start is None else "start" if end else None
        times.utc_offset_s = moments.offset
        if not moments.dated and table.day_s is not None:
            times.at, times.timing = moments.at + table.day_s, "dated"
        if moments.offset is not None:
            hours, minutes = divmod(abs(moments.offset) // 60, 60)
            sign = "-" if moments.offset < 0 else "+"
            times.notices.append(Notice("utc_offset", {"offset": f"{sign}{hours:02}:{minutes:02}"}))
    for meaning in sorted(where):
        kind, _mark, unit = meaning.partition("_")
        if kind not in {"duration", "elapsed"} or (kind == "elapsed" and times.lasting is not None):
            continue
        seconds = _spans(table, where[meaning], texts[meaning], UNIT_S.get(unit), times.at)
        known = seconds[has_level & np.isfinite(seconds)]
        if kind == "elapsed" and len(known) > 1 and np.mean(np.diff(known) > 0) > 0.8:
            if times.at is None:
                if table.format == "table" and not options.columns and _may_be_durations(known):
                    raise AmbiguousError(
                        "columns",
                        _("The column “%(column)s” could hold durations or the time from the start. Say which.")
                        % {"column": table.columns[where[meaning]].header},
                    )
                times.at, times.timing = seconds, "elapsed"
            elif _are_the_steps(seconds[has_level], times.at[has_level]):
                times.lasting = seconds
        elif len(known) and not (kind == "elapsed" and known.max() == 0):
            times.lasting = seconds
    if times.lasting is not None:
        times.lasting = np.where((times.lasting > 0) & (times.lasting < _MAX_DURATION_S), times.lasting, np.nan)
    return times


def _with_colons(series: pl.Series, is_dated: bool, is_answered: bool) -> pl.Series:
    """Clock times typed as 10.15, 10-15 or 10 ч 15 мин. A spreadsheet keeps 10.30 and 11.00 as 10.3 and 11."""
    sample = [text.strip() for text in series.head(200) if text and text.strip()[:1].isdigit()]
    if not sample or any(":" in text for text in sample):
        return series
    if all(re.fullmatch(r"(?i)\d\d?\.[0-5]\d ?[ap]\.?m\.?", text) for text in sample):
        return series.str.replace(".", ":", literal=True)
    if all(re.fullmatch(rf"\S{{8,10}} {_TYPED_CLOCK}", text) for text in sample):
        return series.str.replace(r"(\s\d\d?)[.,](\d\d)\s*$", "${1}:${2}")
    found = [match for text in sample if (match := _LOOSE_CLOCK.fullmatch(text))]
    if len(found) < len(sample) or not (is_answered or _are_clocks(found, is_dated)):
        return series
    typed = {text: _LOOSE_CLOCK.fullmatch(text.strip()) for text in series.drop_nulls().unique()}
    return series.replace({text: f"{m[1]}:{(m[3] or '').ljust(2, '0')}" for text, m in typed.items() if m})


def _are_clocks(found: list[re.Match[str]], is_dated: bool) -> bool:
    """Not fractions of a day, seconds from the start, decimal hours, or ranges of hours such as 10-11."""
    hours = np.array([int(match[1]) for match in found])
    minutes = np.array([int((match[3] or "").ljust(2, "0")) for match in found])
    marks = {(match[2] or "").strip() for match in found}
    if "ч" in marks or "-" in marks:
        return "ч" in marks or bool((minutes > 24).any())
    is_even = [len(set(np.diff(hours * base + minutes))) < 2 for base in (100, 60)]
    is_padded = found[0][1].startswith("0") and len(found[0][1]) == 2
    has_minutes = any(len(match[3] or "") == 2 for match in found) or ((is_dated or is_even[1]) and not is_even[0])
    is_daytime = is_padded or (hours.any() and (is_dated or hours[0] >= 5 or not is_even[0]))
    return bool(has_minutes and is_daytime and (is_even[1] or not is_even[0]))


def _ticks_as_a_clock(series: pl.Series) -> bool:
    """Whether hours such as 10.00, 10.30, 11.00 step evenly as a clock's, and not as decimals."""
    found = [_LOOSE_CLOCK.fullmatch(text.strip()) for text in series.head(200) if text and text.strip()[:1].isdigit()]
    clocks = [match for match in found if match]
    minutes = np.array([int(match[1]) * 60 + int((match[3] or "").ljust(2, "0")) for match in clocks])
    decimals = minutes // 60 * 100 + minutes % 60
    is_even = len(set(np.diff(minutes) % (24 * 60))) == 1 < len(set(np.diff(decimals) % 2400))
    return len(clocks) == len(found) and is_even and _are_clocks(clocks, is_dated=False)


def _may_be_durations(rising: np.ndarray) -> bool:
    """A few figures that rise by uneven steps, and not from zero, may rise by chance."""
    steps = np.diff(rising) if len(rising) > 2 else np.diff(rising, prepend=0)
    return bool(len(rising) <= _FEW_ROWS and rising[0] > 0 and not np.allclose(steps, steps[0], rtol=0.2))


def _are_the_steps(seconds: np.ndarray, at: np.ndarray) -> bool:
    """Whether rising figures fit between the stamps as durations, and do not keep pace with them as a timer would."""
    steps = np.diff(at)
    return not np.allclose(steps, np.diff(seconds), atol=1) and bool((seconds[:-1] <= steps + 1).all())


def _holds_counts(sample: list[str]) -> bool:
    numbers = [value for value in map(cells.number, sample) if value is not None]
    return len(numbers) > len(sample) / 2 and any(cells.numeric_stamp(value) is cells.NO_STAMP for value in numbers)


def _unit_question(table: Table, index: int) -> AmbiguousError:
    return AmbiguousError(
        "columns",
        _(
            "The column “%(column)s” holds “%(value)s”, with no unit. "
            "Say whether it is a clock, or in seconds, minutes or hours."
        )
        % {"column": table.columns[index].header, "value": next(iter(table.sample(index)), "")},
    )


def _spans(table: Table, index: int, series: pl.Series, unit_s: float | None, at: np.ndarray | None) -> np.ndarray:
    def parsed(unit: float | None) -> np.ndarray:
        words = series.drop_nulls().unique()
        values = pl.Series([cells.duration(cells.clean(word), unit) for word in words], dtype=pl.Float64)
        seconds = series.replace_strict(words, values, default=None).to_numpy()
        return np.where(np.abs(seconds) < _MAX_DURATION_S, seconds, np.nan)

    seconds = parsed(unit_s)
    if unit_s or np.isfinite(parsed(1)).sum() <= 2 * np.isfinite(seconds).sum():
        return seconds
    # The stamps tell the unit if the rows then follow one another.
    steps = np.zeros(0) if at is None else np.diff(at)
    for unit in (1, 60, 3600) if len(steps) else ():
        seconds = parsed(unit)
        fitting = max(
            np.isclose(steps, span, rtol=0.02).sum() for span in (seconds[:-1], seconds[1:], np.diff(seconds))
        )
        if fitting > np.isfinite(steps).sum() / 2:
            return seconds
    raise _unit_question(table, index)


def _date_order(table: Table, texts: dict[str, pl.Series], times: Times) -> str:
    """Day or month first: by a figure over 12, else by which keeps the log unbroken at midnight, else asked."""
    columns = [texts[meaning] for meaning in ("date", "time", "end_date", "end_time") if meaning in texts]
    columns = [series for series in columns if series.head(100).str.contains(_EITHER_ORDER).any()]
    if not columns:
        return "dmy"
    words = pl.concat(columns).str.extract(rf"({_EITHER_ORDER}\d*)").drop_nulls().unique().sort().str.strip_chars()
    days = {order: np.array([cells.stamp(word, order).day for word in words]) for order in ("dmy", "mdy")}
    readable = {order: np.isfinite(found).sum() for order, found in days.items()}
    if readable["dmy"] != readable["mdy"] or np.array_equal(days["dmy"], days["mdy"], equal_nan=True):
        return max(readable, key=lambda order: readable[order])
    for order in days if len(words) > 1 else ():
        moments = _moments(texts.get("date"), texts.get("time"), order, np.ones(len(columns[0]), bool))
        if moments and np.diff(np.sort(moments.at[np.isfinite(moments.at)])).max(initial=0) <= DAY_S / 4:
            return order
    if table.day_first and not any(series.head(100).str.contains(r"(?i)[ap]m\s*$").any() for series in texts.values()):
        times.notices.append(Notice("date_order_assumed"))
        return "dmy"
    raise AmbiguousError(
        "date_order", _("The date %(value)s could be day first or month first. Choose the order.") % {"value": words[0]}
    )


@dataclass
class _Moments:
    at: np.ndarray
    dated: bool
    own_date: bool
    offset: int | None


def _moments(
    dates: pl.Series | None, clocks: pl.Series | None, order: str, has_level: np.ndarray, wanted: bool = True
) -> _Moments | None:
    first = clocks if clocks is not None else dates
    if first is None or not wanted:
        return None
    day, clock, offset = _parse(first, order)
    own_date = bool(np.isfinite(day).any())
    if np.isnan(clock).all() and own_date:
        return None
    if dates is not None and clocks is not None and not own_date:
        day = _parse(dates, order)[0]
        if np.isfinite(day).any():
            # Only an empty cell repeats the date above it.
            clock[np.isnan(day) & (dates.str.strip_chars().str.len_bytes() > 0).fill_null(False).to_numpy()] = np.nan
    elif own_date:
        # Spreadsheets write midnight as a bare date.
        clock[np.isnan(clock) & np.isfinite(day)] = 0
    dated = bool(np.isfinite(day).any())
    at = day + clock
    if np.isnan(day[np.isfinite(clock)]).any() or not own_date:
        rows = np.flatnonzero(np.isfinite(clock))
        at[rows] = _past_midnight(day[rows], clock[rows])
    zones = offset[np.isfinite(offset) & has_level]
    if len(zones):
        at -= np.nan_to_num(offset - zones[0])
    return _Moments(at, dated, own_date, int(zones[0]) if len(zones) else None)


def _past_midnight(day: np.ndarray, clock: np.ndarray) -> np.ndarray:
    """Rows take the last date written above them, plus a day each time the clock has wrapped since."""
    if not len(clock):
        return clock
    steps = np.diff(clock, prepend=clock[0])
    wraps = np.cumsum((steps < -DAY_S / 2).astype(int) - (steps > DAY_S * 23 / 24))
    written = np.flatnonzero(np.isfinite(day))
    if not len(written):
        return clock + (wraps - wraps.min()) * DAY_S
    if np.ptp(day[written]) == 0 and np.abs(steps).max() > DAY_S * 23 / 24:
        # One date on every row, though the clock runs through midnight: it is the date of the start.
        return day[written[0]] + clock + (wraps - wraps.min()) * DAY_S
    source = np.maximum.accumulate(np.where(np.isfinite(day), np.arange(len(day)), written[0]))
    return day[source] + clock + (wraps - wraps[source]) * DAY_S


def _parse(series: pl.Series, order: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Day, clock and offset of each cell: the commonest forms in bulk, and the rest once for each distinct text."""
    day, clock, offset = (np.full(len(series), np.nan) for _part in range(3))
    example = next((text for text in series.head(20) if text and text.strip()), "")
    if example != example.strip():
        series, example = series.str.strip_chars(), example.strip()
    if found := _COMMON.fullmatch(example):
        date = (
            "%Y-%m-%d" if found[1] else "%d.%m.%Y" if found[2] == "." else "%d/%m/%Y" if order == "dmy" else "%m/%d/%Y"
        )
        form = f"{date}{found[3]}%H:%M:%S{'%.f' if found[4] else ''}"
        seconds = (
            series.str.to_datetime(form, time_unit="ms", strict=False, cache=False).to_physical().to_numpy() / 1000
        )
        whole = (series.str.len_bytes() == len(example)).fill_null(False).to_numpy()
        seconds[~whole | (seconds < 0) | (seconds > _LAST_SECOND)] = np.nan
        day = np.floor(seconds / DAY_S) * DAY_S
        clock = seconds - day
    elif re.fullmatch(r"\d\d:\d\d:\d\d", example):
        exact = series.str.contains(r"^\d\d:\d\d:[0-5]\d$").fill_null(False).to_numpy()
        clock = np.where(exact, series.str.to_time("%H:%M:%S", strict=False).to_physical().to_numpy() / 1e9, np.nan)
    rows = np.flatnonzero(np.isnan(clock) & series.is_not_null().to_numpy())
    if len(rows):
        rest = series.gather(rows)
        words = rest.unique()
        stamps = np.array([_stamp(cells.clean(word), order) for word in words])
        positions = rest.replace_strict(words, pl.Series(np.arange(len(words)))).to_numpy()
        day[rows], clock[rows], offset[rows] = stamps[positions].T
    return day, clock, offset


def _stamp(text: str, order: str) -> cells.Stamp:
    found = cells.stamp(text, order)
    value = cells.number(text) if found is cells.NO_STAMP else None
    return found if value is None else cells.numeric_stamp(value)
