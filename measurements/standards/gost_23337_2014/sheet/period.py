"""Day or night (7.14). The period follows the times; only daytime readings may be declared to stand for the other."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from django.utils.translation import gettext as _

from measurements.entry.common import visit
from measurements.entry.engine.fields import Text
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.standards.gost_23337_2014.sheet import fields as f

NIGHT = timedelta(hours=8)


def add(sheet: SessionSheet, section: Section) -> None:
    """Sets the case's `period`. Call it after the times."""
    case = sheet.case
    if not _is_at_night(sheet):
        case["period"] = "day"
        if section.field(f.PERIOD) == "night":
            section.field(f.DAY_FOR_NIGHT)
        return
    # A "day" chosen before the times were typed must neither count nor be printed.
    choices: dict[str, Text] = {**f.PERIODS, "day": _("night by the times, 23:00–07:00")}
    hint = _("The times lie in the night, so the night's limits apply.")
    section.field(replace(f.PERIOD, default="night", choices=choices, help=hint))
    case["period"] = "night"


def _is_at_night(sheet: SessionSheet) -> bool:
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
