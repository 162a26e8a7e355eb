"""A visit over several days, each with its own calibration and weather."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from typing import TypeVar

from measurements.acoustics.rounding import format_day
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, finding
from measurements.methods.facts import Calibration, Facts, Weather

C = TypeVar("C", bound=Facts)
Part = TypeVar("Part", Calibration, Weather)
DAILY = ("calibration", "weather")
# What a further day takes from the first unless it gives its own.
STANDING = {"nominal_db", "source", "windscreen"}


def each_day(case: C, checks: Callable[[C], Iterable[Finding]]) -> Iterator[Finding]:
    """All that `checks` finds, then what it finds at `calibration` or `weather` with each further day's in their place.

    With further days, a finding about one day begins with its date.
    """
    if not case.days:
        yield from checks(case)
        return
    first = format_day(case.started_at.date()) if case.started_at else _("First day")
    for item in checks(case):
        yield _dated(item, first, "") if item.get("where") in DAILY else item
    for index, day in enumerate(case.days):
        own = {"calibration": _over(case.calibration, day.calibration), "weather": _over(case.weather, day.weather)}
        for item in checks(case.model_copy(update=own)):
            if item.get("where") in DAILY and own[item["where"]]:
                yield _dated(item, format_day(day.date), f"days.{index}.")


def unrecorded(case: Facts, clause: str) -> Iterator[Finding]:
    """A note where the visit ran on for over 24 hours from its last recorded day. A night is one day's work."""
    if not (case.started_at and case.ended_at):
        return
    last = max([case.started_at.date(), *(day.date for day in case.days)])
    if case.ended_at - datetime.combine(last, case.started_at.time()) > timedelta(days=1):
        message = _("The visit lasted several days; calibration and weather are not stated for each of them.")
        yield finding("days-not-stated", clause, "note", message, "days")


def _over(first: Part | None, own: Part | None) -> Part | None:
    if not first or not own:
        return own
    return own.model_copy(update=first.model_dump(include=STANDING - own.model_fields_set))


def _dated(item: Finding, label: str, prefix: str) -> Finding:
    message = f"{label}. {item['message']}"
    return finding(item["code"], item["clause"], item["severity"], message, prefix + item["where"])
