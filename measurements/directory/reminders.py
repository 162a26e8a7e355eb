"""Telling the staff that a verification is about to lapse."""

from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_noop

from labs.models import STAFF, Member, writing
from labs.services.notifications import notify
from measurements.directory.standing import WARNING_DAYS, verifications_due
from measurements.models.instrument import VerificationReminder

# Days before the last valid day; -1 is the day after it.
STAGES = (-1, 7, 30, WARNING_DAYS)
ENDS = gettext_noop("The verification of %(instrument)s ends on %(date)s.")
ENDED = gettext_noop("The verification of %(instrument)s ended on %(date)s.")


def send_reminders(today: date) -> None:
    """Send what the lab in scope is due. Stages that have been overtaken by a later one are not sent."""
    with writing():
        for item in verifications_due(today):
            if item.until is None or item.days_left is None:
                continue
            stage = next(days for days in STAGES if item.days_left <= days)
            _, is_new = VerificationReminder.objects.get_or_create(
                instrument=item.instrument, valid_until=item.until, days_before=stage
            )
            if is_new:
                notify(
                    Member.objects.filter(role__in=STAFF),
                    ENDED if item.state == "lapsed" else ENDS,
                    reverse("instrument", args=[item.instrument.pk]),
                    instrument=item.instrument,
                    date=f"{item.until:%d.%m.%Y}",
                )
