"""Form fields that take numbers and dates as people type them, whatever the interface language."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.fields import parse_number

FIRST_YEAR, LAST_YEAR = 1950, 2100


class NumberField(forms.Field):
    def __init__(self, low: float, high: float, *, required: bool = False, **options: Any) -> None:
        self.low, self.high = low, high
        # A phone's decimal keypad has no minus.
        widget = forms.TextInput({"inputmode": "decimal" if low >= 0 else "text", "autocomplete": "off"})
        super().__init__(required=required, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        return format_given(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> float | None:
        if value is None or not str(value).strip():
            return None
        number = parse_number(str(value))
        if number is None or not self.low <= number <= self.high:
            limits = {"low": format_given(self.low), "high": format_given(self.high)}
            raise ValidationError(_("Enter a number from %(low)s to %(high)s."), params=limits)
        return number


class DayField(forms.DateField):
    """ISO dates, and dotted ones with the day first. 01/02/2026 could be either, so it is refused."""

    input_formats = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y"]
    default_error_messages = {"invalid": _("Enter a date as day.month.year, such as 31.12.2026.")}

    def __init__(self, **options: Any) -> None:
        span = {"type": "date", "min": f"{FIRST_YEAR}-01-01", "max": f"{LAST_YEAR}-12-31"}
        super().__init__(**{**options, "widget": forms.DateInput(span, format="%Y-%m-%d")})

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            message = _("The year must be from %(first)s to %(last)s.")
            raise ValidationError(message, params={"first": FIRST_YEAR, "last": LAST_YEAR})


def label_of(model: type[models.Model], name: str) -> Any:
    return model._meta.get_field(name).verbose_name  # type: ignore[union-attr]


def check_order(form: forms.BaseForm, first: str, last: str) -> None:
    """Of two fields that bound a range, the second is not below the first."""
    low, high = form.cleaned_data.get(first), form.cleaned_data.get(last)
    if low is not None and high is not None and high < low:
        message = (
            _("This date cannot be before “%(other)s”.")
            if isinstance(low, date)
            else _("This value cannot be below “%(other)s”.")
        )
        form.add_error(last, message % {"other": form.fields[first].label})
