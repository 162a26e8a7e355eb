"""A room's state, and its size, which is typed as text."""

import re

from django.utils.translation import gettext_lazy as _

from measurements.entry.common.visit import YES_NO
from measurements.entry.engine.fields import Field, parse_number

_QUESTIONS = {
    "furnished": _("The room is furnished"),
    "windows_closed": _("Windows and doors are closed"),
    "vents_open": _("Vents are open"),
    "forced_ventilation": _("There is forced ventilation"),
}
STATE = tuple(Field(key, label, "choice", True, choices=YES_NO, to=f"room.{key}") for key, label in _QUESTIONS.items())


def lengths_m(size: str | None) -> list[float] | None:
    """Three lengths in metres, apart by ×, * or a Latin or Cyrillic x. None for any other description."""
    parts = [part.strip().rstrip("мm. ") for part in re.split(r"[×*xх]", (size or "").lower())]
    lengths = [number for part in parts if (number := parse_number(part)) and 0.01 <= number < 1000]
    return lengths if len(parts) == len(lengths) == 3 else None
