"""The names under which a log keeps its levels.

Broadband levels go by their symbols. Unweighted band Leq goes by nominal centre (`"1000"`), and a weighted band has
its weighting in front (`"A:1000"`), so that it cannot be taken for a sound pressure level.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from measurements.acoustics.bands import A_WEIGHTING_DB

CENTRES: tuple[str, ...] = ("6.3", "8", *A_WEIGHTING_DB)
OCTAVE_CENTRES = CENTRES[1::3]

# Without S, F or I in the name, the file did not state the time weighting.
MAXIMA = ("LASmax", "LAFmax", "LAImax", "LAmax")
MINIMA = ("LASmin", "LAFmin", "LAImin", "LAmin")
INSTANTANEOUS = ("LAS", "LAF", "LAI", "LA")
BROADBAND = ("LAeq", "LCeq", "LZeq", *MAXIMA, *MINIMA, *INSTANTANEOUS)


def band_name(centre: str, weighting: str) -> str:
    return centre if weighting in {"", "Z"} else f"{weighting}:{centre}"


def centre_of(quantity: str) -> str:
    """The nominal centre of a band, or "" for anything else."""
    centre = quantity.removeprefix("A:").removeprefix("C:")
    return centre if centre in CENTRES else ""


def is_level(meaning: str) -> bool:
    return meaning in BROADBAND or bool(centre_of(meaning))


def band_width(quantities: Iterable[str]) -> str | None:
    """ "octave" or "third", as the centres show; None where there are no bands."""
    centres = {centre_of(quantity) for quantity in quantities} - {""}
    if not centres:
        return None
    return "octave" if centres <= set(OCTAVE_CENTRES) else "third"


def is_spectrum(centres: Sequence[str]) -> bool:
    """Levels and row numbers also fall on centres now and then, but they do not climb from band to band."""
    places = [CENTRES.index(centre) for centre in centres]
    climbs = sum(abs(after - before) in {1, 3} for before, after in pairwise(places))
    return climbs > (len(places) - 1) / 2 > 0 and (max(places) >= CENTRES.index("250") or climbs == len(places) - 1 > 2)


def nominal_centre(frequency_hz: float) -> str:
    """The nominal centre within 3 % of a frequency (1259 gives "1250"), or ""."""
    index = round(10 * math.log10(frequency_hz)) - 8 if 0 < frequency_hz < math.inf else -1
    return CENTRES[index] if 0 <= index < len(CENTRES) and abs(frequency_hz / float(CENTRES[index]) - 1) < 0.03 else ""
