"""Whether a visit was made at night, by its times. Call these after `visit.times`."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from measurements.entry.common import visit
from measurements.entry.engine.fields import Field
from measurements.entry.session_sheet import SessionSheet

NIGHT = timedelta(hours=8)


def by_the_times(sheet: SessionSheet, period: Field) -> Field:
    """The field of the period, which follows the times until the engineer chooses."""
    return replace(period, default="night") if is_at_night(sheet) else period


def is_at_night(sheet: SessionSheet) -> bool:
    """Whether the visit began as the night did, or lay mostly in it."""
    start: time | None = sheet.cells.read(visit.START)
    if start and start.hour == 23:
        return True
    if "started_at" not in sheet.case:
        return start is not None and start.hour < 7
    began, ended = (datetime.fromisoformat(sheet.case[key]) for key in ("started_at", "ended_at"))
    return _nights_until(ended) - _nights_until(began) > (ended - began) / 2


def _nights_until(moment: datetime) -> timedelta:
    """All the night-time before a moment. On a clock set an hour on, each night runs from midnight to 08:00."""
    moment += timedelta(hours=1)
    return moment.toordinal() * NIGHT + min(moment - datetime.combine(moment, time()), NIGHT)
