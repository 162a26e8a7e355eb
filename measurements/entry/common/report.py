"""A session's results as flat values, for the report to the accreditation service."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from measurements.acoustics.rounding import format_given
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.statements import NAMES

BAND_NAMES = {"octave": "октавной", "third": "третьоктавной"}
TOTAL_NOISE = " (общий шум, вместе с фоном)"


class Value(NamedTuple):
    """`figure` reads as the protocol prints it. `governs` marks what stays when a lab reports only the governing
    point: the values there, and those of the object as a whole."""

    quantity: str
    figure: str
    place: str = ""
    governs: bool = True


# Runs in Russian. It is given the session, and the most decimals that the issued PDF can have in a level.
Reporter = Callable[[PrintedSession, int], Iterable[Value]]


def in_band(what: str, band: str, bands: str) -> str:
    return f"{what} в {BAND_NAMES[bands]} полосе {format_given(float(band))} Гц, дБ"


def level_name(quantity: str, bands: str = "octave") -> str:
    """Of a weighted sound level, or of the sound pressure level in a band."""
    return f"{NAMES[quantity]}, дБА" if quantity in NAMES else in_band("уровень звукового давления", quantity, bands)
