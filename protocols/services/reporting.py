"""Reporting protocols to the accreditation service: the deadline, and the note that it was done."""

from collections.abc import Collection
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, writing
from labs.scope import current_lab_id
from protocols.models import CalendarDay, Protocol, State
from protocols.workdays import Deadlines, is_weekday

MAX_AT_ONCE = 200
MAX_CALENDAR_DAYS = 2000
# One that was withdrawn before the client saw it never left the lab.
NEVER_LEFT = Q(state=State.WITHDRAWN, released=False)
UNREPORTED = Q(issued_on__isnull=False, reported_on=None) & ~NEVER_LEFT


def deadlines(lab: Lab) -> Deadlines | None:
    """None while the lab has set no term."""
    if lab.reporting_days is None:
        return None
    return Deadlines(lab.reporting_days, dict(CalendarDay.objects.values_list("day", "is_working")))


def overdue(terms: Deadlines | None, today: date) -> Q:
    return UNREPORTED & Q(issued_on__lt=terms.overdue_before(today)) if terms else Q(pk__in=[])


def last_day(terms: Deadlines | None, issued_on: date | None, state: str, released: bool) -> date | None:
    never_left = state == State.WITHDRAWN and not released
    return terms.last_day(issued_on) if terms and issued_on and not never_left else None


def set_reported(ids: Collection[int], day: date | None) -> int:
    """Note the day on which these protocols were reported, or with None clear it: for all of them, or for none."""
    ids = set(ids)
    if not 0 < len(ids) <= MAX_AT_ONCE:
        raise Refused(_("Choose from 1 to %(count)s protocols.") % {"count": MAX_AT_ONCE})
    with writing():
        if day and day > Lab.objects.get(pk=current_lab_id()).today():
            raise Refused(_("The date of the report cannot be in the future."))
        protocols = list(Protocol.objects.filter(pk__in=ids).order_by("pk"))
        if len(protocols) < len(ids):
            raise Refused(_("A chosen protocol does not exist."))
        for protocol in protocols:
            if not protocol.issued_on:
                raise Refused(_("%(protocol)s has not been issued, so it cannot be reported.") % {"protocol": protocol})
            if day and day < protocol.issued_on:
                message = _("%(protocol)s was issued on %(date)s, so it cannot have been reported before that.")
                raise Refused(message % {"protocol": protocol, "date": f"{protocol.issued_on:%d.%m.%Y}"})
            protocol.reported_on = day
            protocol.save(update_fields=["reported_on"])
    return len(protocols)


def set_calendar(days_off: Collection[date], working_days: Collection[date]) -> None:
    """Replace the lab's lists. A day that Monday to Friday gives anyway is not kept."""
    if both := set(days_off) & set(working_days):
        raise Refused(
            _("%(date)s is listed both as a day off and as a working day.") % {"date": f"{min(both):%d.%m.%Y}"}
        )
    listed = dict.fromkeys(days_off, False) | dict.fromkeys(working_days, True)
    wanted = {day: worked for day, worked in listed.items() if worked != is_weekday(day)}
    if len(wanted) > MAX_CALENDAR_DAYS:
        raise Refused(_("The calendar holds at most %(count)s days.") % {"count": MAX_CALENDAR_DAYS})
    with writing():
        for row in CalendarDay.objects.all():
            if wanted.pop(row.day, None) is None:
                row.delete()
        for day, worked in sorted(wanted.items()):
            CalendarDay.objects.create(day=day, is_working=worked)
