"""What the judges of rows share."""

from collections.abc import Iterable

import numpy as np

from measurements.meters.names import level_name, split_name
from measurements.meters.roles import words
from measurements.meters.roles.structure import Entry

# A background is told from the readings by this much, and two unrelated places by twice as much.
QUIETER_DB = 3.0


def matrix_of(entries: Iterable[Entry]) -> np.ndarray:
    return np.array([entry.values for entry in entries])


def plain_rows(data: list[Entry]) -> list[Entry]:
    """The rows that nothing has set apart so far."""
    return [entry for entry in data if entry.role in {"", "reading"} and np.isfinite(entry.values).any()]


def set_role(entries: Iterable[Entry], role: str, why: str) -> None:
    for entry in entries:
        entry.role, entry.why = role, why


def says_measured(text: str) -> bool:
    level, rest = split_name(text)
    return words.is_measured(rest) or bool(not rest and (name := level_name(level)) and not name.centre)
