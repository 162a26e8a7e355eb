"""From the readings as entered to one series of levels per quantity."""

from collections.abc import Iterable, Mapping
from typing import Any

from measurements.standards.gost_23337_2014.calc import formulas


def derived_level(reading: Mapping[str, Any]) -> float | None:
    """The LAeq that a reading's events give, unless it states its own or lacks a duration."""
    if "LAeq" in reading or not reading.get("LEA") or "duration_s" not in reading:
        return None
    return formulas.equivalent_level(reading["LEA"], reading["duration_s"])


def series_of(readings: Iterable[Mapping[str, Any]], quantity: str) -> list[float]:
    if quantity == "LAeq":
        levels = [reading.get("LAeq", derived_level(reading)) for reading in readings]
        return [level for level in levels if level is not None]
    return [reading[quantity] for reading in readings if quantity in reading]
