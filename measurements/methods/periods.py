"""Day and night on the site's clock, for the methods whose texts name no hours. They are the sanitary rules'."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta

from measurements.i18n import gettext as _
from measurements.methods.base import Finding, Rule, finding
from measurements.methods.facts import Facts

STATED_PERIOD = Rule(since=2)
# The hour at which a period starts, and its length in hours.
PERIODS = {"day": (7, 16), "night": (23, 8)}


def hours(period: str) -> str:
    first, length = PERIODS[period]
    return f"{first:02}:00–{(first + length) % 24:02}:00"


def _seconds_into(period: str, clock: time) -> int:
    return (3600 * (clock.hour - PERIODS[period][0]) + 60 * clock.minute + clock.second) % 86400


def holds(period: str, clocks: Sequence[time]) -> bool:
    """Whether each time of day lies in the period, both its ends included."""
    return all(_seconds_into(period, clock) <= 3600 * PERIODS[period][1] for clock in clocks)


def visit_within(case: Facts, period: str | None, clause: str) -> Iterator[Finding]:
    """The visit lies in one stretch of the period. One of several days need only start and end in it."""
    start, end = case.started_at or case.ended_at, case.ended_at or case.started_at
    if not case.follows(STATED_PERIOD) or not period or not start or not end:
        return
    last_s = _seconds_into(period, start.time()) + (end - start).total_seconds()
    if not holds(period, [start.time(), end.time()]) or (not case.days and last_s > 3600 * PERIODS[period][1]):
        message = _("The measurements (%(start)s – %(end)s) are not within the stated period, %(period)s.")
        message %= {"start": f"{start:%d.%m.%Y %H:%M}", "end": f"{end:%d.%m.%Y %H:%M}", "period": hours(period)}
        yield finding("outside-period", clause, "deviation", message, "period")


def outside_visit(case: Facts, clock: time) -> bool:
    """The visit's times are whole minutes, so it runs to the end of its last one."""
    if not (case.started_at and case.ended_at):
        return False
    first = case.started_at.replace(second=0, microsecond=0)
    since_start = (datetime.combine(first, clock, tzinfo=None) - first) % timedelta(days=1)
    return since_start >= case.ended_at - first + timedelta(minutes=1)
