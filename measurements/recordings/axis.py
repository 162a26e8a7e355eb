"""Times on a log's axis as people read and type them. `timing` is that of `LevelLog`."""

import math
import re
from datetime import datetime

import numpy as np
from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.meters import LevelLog
from measurements.meters.analysis import Span
from measurements.meters.analysis.spans import DAY_BEGINS_S, NIGHT_BEGINS_S
from measurements.meters.log import DAY_S, to_datetime, to_seconds

_TYPED = re.compile(
    r"(?:(\d\d?)\.(\d\d?)\.(\d{4}),?\s+)?(\d{1,5})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?(?:\s*\(\+(\d{1,4})\))?",
    re.ASCII,
)


def moment(timing: str, seconds: float, *, is_end: bool = False) -> str:
    """A list's readings are counted from 1. A clock with no date gets the days that have passed: `00:30:00 (+1)`."""
    if timing == "none":
        return str(round(seconds) + (not is_end))
    whole = round(seconds)
    if timing == "elapsed":
        return f"{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}"
    if timing == "dated":
        return f"{to_datetime(whole):%d.%m.%Y %H:%M:%S}"
    return f"{to_datetime(whole):%H:%M:%S}" + (f" (+{whole // DAY_S})" if whole >= DAY_S else "")


def period_at(seconds: float) -> str:
    return "day" if DAY_BEGINS_S <= seconds % DAY_S < NIGHT_BEGINS_S else "night"


def span_text(timing: str, start: float, end: float) -> str:
    first, last = moment(timing, start), moment(timing, end, is_end=True)
    if timing == "none":
        return _("reading No. %(numbers)s") % {"numbers": first if first == last else f"{first}–{last}"}
    if timing == "dated" and first[:10] == last[:10]:
        return f"{first}–{last[11:]}"
    return f"{first} – {last}"


def typed_span(log: LevelLog, first: str, last: str) -> Span:
    """An empty end is the log's own. A time with no date is its first occurrence."""
    low, high = log.span
    start = _typed(log, first, low, is_end=False) if first.strip() else low
    return start, _typed(log, last, max(start, low), is_end=True) if last.strip() else high


def _typed(log: LevelLog, text: str, after: float, *, is_end: bool) -> float:
    text = text.strip()
    if log.timing == "none" and text.isdecimal() and len(text) < 9:
        return int(text) - (not is_end)
    unreadable = Refused(
        _("“%(text)s” is not a time of this recording. Type it as %(example)s.")
        % {"text": text[:40], "example": moment(log.timing, log.span[0])}
    )
    if log.timing == "none" or not (found := _TYPED.fullmatch(text)):
        raise unreadable
    day, month, year, hours, minutes, seconds, days = found.groups()
    second = float((seconds or "0").replace(",", "."))
    clock = int(hours) * 3600 + int(minutes) * 60 + second
    if int(minutes) > 59 or second >= 60 or (log.timing != "elapsed" and clock > DAY_S):
        raise unreadable
    if year:
        try:
            return to_seconds(datetime(int(year), int(month), int(day))) + clock
        except ValueError:
            raise unreadable from None
    if log.timing == "elapsed" or days:
        return clock + int(days or 0) * DAY_S
    same_day = after // DAY_S * DAY_S + clock
    is_past = same_day <= after if is_end else same_day < after - 60
    return same_day + DAY_S if is_past and (is_end or same_day + DAY_S < log.span[1]) else same_day


def whole_rows(log: LevelLog, span: Span, *, outward: bool = False) -> Span:
    """The rows whose middles lie in the span or, `outward`, all that it touches: a row's level cannot be divided."""
    start, end = span
    if not (math.isfinite(start) and math.isfinite(end) and start < end):
        raise Refused(_("A stretch of the log must end after it starts."))
    ends = log.start_s + log.duration_s
    if outward:
        inside = (ends > start + 1e-3) & (log.start_s < end - 1e-3)
    else:
        middles = (log.start_s + ends) / 2
        inside = (middles >= start) & (middles < end)
    if not np.any(inside):
        raise Refused(_("The stretch %(span)s holds no whole row of the log.") % {"span": _within(log, span)})
    return float(log.start_s[inside][0]), float(ends[inside].max())


def _within(log: LevelLog, span: Span) -> str:
    return span_text(log.timing, *(min(max(edge, 0), 2**33) for edge in span))
