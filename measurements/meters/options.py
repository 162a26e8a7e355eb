"""The mapping: a user's answers to what a file leaves open, as plain JSON."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from measurements.i18n import gettext as _
from measurements.meters import lines
from measurements.meters.errors import MeterError
from measurements.meters.quantities import BROADBAND, is_level

UNIT_S = {"ms": 0.001, "s": 1, "min": 60, "h": 3600}
FLAG_ROLES = ("overload", "pause", "invalid", "exclude")
SPAN_ROLES = tuple(f"{role}{unit}" for role in ("duration", "elapsed") for unit in ("", *(f"_{u}" for u in UNIT_S)))
ROLES = ("ignore", "label", "date", "time", "clock", "end_date", "end_time", *SPAN_ROLES, *FLAG_ROLES)
CHOICES = {
    "date_order": ("dmy", "mdy"),
    "stamps": ("start", "end"),
    "band_weighting": ("Z", "A", "C"),
    "separator": (";", ",", "\t", "|", " "),
}


@dataclass(frozen=True)
class Options:
    columns: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    first_row: int | None = None
    date_order: str | None = None
    date: str | None = None
    stamps: str | None = None
    interval_s: float | None = None
    band_weighting: str | None = None
    roles: dict[str, str] = field(default_factory=dict)


def options_from(mapping: Mapping[str, Any] | None) -> Options:
    if not isinstance(mapping, Mapping | None):
        raise MeterError(_("The mapping must be a JSON object."))
    given = {key: value for key, value in (mapping or {}).items() if value is not None and value != ""}
    for key, value in given.items():
        if key not in {known.name for known in fields(Options)} or not _valid(key, value):
            raise MeterError(_("The mapping cannot have %(key)s = %(value)s.") % {"key": key, "value": repr(value)})
    for meaning in given.get("columns", {}).values():
        if meaning not in ROLES and not is_level(meaning):
            raise MeterError(
                _("“%(meaning)s” is not a known meaning. Use a band's centre, such as 1000, or: %(known)s.")
                % {"meaning": meaning, "known": ", ".join(BROADBAND + ROLES)}
            )
    for role in given.get("roles", {}).values():
        if role not in lines.ROLES:
            raise MeterError(
                _("“%(role)s” is not a known role. Use one of: %(known)s.")
                % {"role": role, "known": ", ".join(lines.ROLES)}
            )
    return Options(**given)


def _is_text(value: Any) -> bool:
    """JSON can spell a NUL or half a surrogate pair, but a database cannot keep either."""
    return isinstance(value, str) and not re.search("[\0\ud800-\udfff]", value)


def _valid(key: str, value: Any) -> bool:
    if key in {"columns", "roles"}:
        return isinstance(value, dict) and all(_is_text(text) for pair in value.items() for text in pair)
    if key == "first_row":
        return type(value) is int and value >= 1
    if key == "interval_s":
        return type(value) in {int, float} and 0.001 <= value <= 1e7
    if not _is_text(value):
        return False
    try:
        if key == "date":
            return 1971 <= date.fromisoformat(value).year < 2200
        if key == "encoding":
            b"text".decode(value, "replace")
            codecs.getincrementaldecoder(value)
    except (ValueError, LookupError):
        return False
    return key not in CHOICES or value in CHOICES[key]
