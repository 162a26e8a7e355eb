"""A room's size, which is typed as text."""

import re

from measurements.entry.engine.fields import parse_number


def lengths_m(size: str | None) -> list[float] | None:
    """Three lengths in metres, apart by ×, * or a Latin or Cyrillic x. None for any other description."""
    parts = [part.strip().rstrip("мm. ") for part in re.split(r"[×*xх]", (size or "").lower())]
    lengths = [number for part in parts if (number := parse_number(part)) and 0.01 <= number < 1000]
    return lengths if len(parts) == len(lengths) == 3 else None
