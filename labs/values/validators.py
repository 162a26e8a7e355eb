import re
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# {n}, or {n:4} for leading zeros; {year}; {yy}.
NUMBER_PART = re.compile(r"\{(n(?::[1-9])?|year|yy)\}")


def validate_inn(value: str) -> None:
    if not re.fullmatch(r"[0-9]{10}|[0-9]{12}", value):
        raise ValidationError(_("A taxpayer number has 10 or 12 digits."))


def validate_ogrn(value: str) -> None:
    if not re.fullmatch(r"[0-9]{13}|[0-9]{15}", value):
        raise ValidationError(_("A registration number has 13 or 15 digits."))


def validate_time_zone(value: str) -> None:
    if value not in available_timezones():
        raise ValidationError(_("Unknown time zone."))


def validate_number_pattern(value: str) -> None:
    """The counter restarts each year, so a pattern without the year would repeat numbers."""
    parts = {part[0] for part in NUMBER_PART.findall(value)}
    if parts != {"n", "y"} or re.search("[{}]", NUMBER_PART.sub("", value)):
        raise ValidationError(
            _("The pattern needs the counter, {n}, and the year, {year} or {yy}, and no other braces.")
        )
