"""The forms of the report date, the working calendar and the year's first number."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from measurements.directory.fields import DayField
from protocols.services.numbering import MAX_FIRST_SERIAL
from protocols.services.reporting import MAX_CALENDAR_DAYS

DAY = r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{2,4}"
SPAN = re.compile(rf"({DAY})(?:[-–—]({DAY}))?")


class DaysField(forms.CharField):
    """Dates and ranges of dates, set apart by lines, spaces, commas or semicolons."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=30_000, widget=forms.Textarea({"rows": 8}), **options)

    def prepare_value(self, value: str | Iterable[date] | None) -> str | None:
        return value if value is None or isinstance(value, str) else "\n".join(f"{day:%d.%m.%Y}" for day in value)

    def clean(self, value: Any) -> set[date]:
        days: set[date] = set()
        text = " ".join(re.split(r"[\s,;]+", super().clean(value)))
        for item in re.sub(" ?([-–—]) ?", r"\1", text).split():
            first, last = _span(item)
            if len(days) + (last - first).days >= MAX_CALENDAR_DAYS:
                message = _("The calendar holds at most %(count)s days.")
                raise forms.ValidationError(message, params={"count": MAX_CALENDAR_DAYS})
            days.update(first + timedelta(offset) for offset in range((last - first).days + 1))
        return days


def _span(item: str) -> tuple[date, date]:
    message = _("“%(text)s” is neither a date, such as 31.12.2026, nor a range from an earlier date to a later one.")
    error = forms.ValidationError(message, params={"text": item[:40]})
    if not (match := SPAN.fullmatch(item)):
        raise error
    try:
        first, last = (DayField().clean(text) for text in (match[1], match[2] or match[1]))
    except forms.ValidationError:
        raise error from None
    if last < first:
        raise error
    return first, last


class CalendarForm(forms.Form):
    days_off = DaysField(label=_("Days off"), help_text=_("One date or range a line: 01.01.2027–08.01.2027."))
    working_days = DaysField(label=_("Saturdays and Sundays that are worked"))


class ReportForm(forms.Form):
    reported_on = DayField(label=_("Date of the report"))


class NextSerialForm(forms.Form):
    serial = forms.IntegerField(label=_("Serial number of the next protocol"), min_value=1, max_value=MAX_FIRST_SERIAL)
