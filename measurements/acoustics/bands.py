"""Octave and third-octave bands, named by nominal centre frequency in Hz."""

from collections.abc import Mapping

from measurements.acoustics.levels import energy_sum

# The A frequency weighting of IEC 61672-1 at the nominal third-octave centres, in dB.
A_WEIGHTING_DB: dict[str, float] = {
    "10": -70.4, "12.5": -63.4, "16": -56.7, "20": -50.5, "25": -44.7, "31.5": -39.4, "40": -34.6, "50": -30.2,
    "63": -26.2, "80": -22.5, "100": -19.1, "125": -16.1, "160": -13.4, "200": -10.9, "250": -8.6, "315": -6.6,
    "400": -4.8, "500": -3.2, "630": -1.9, "800": -0.8, "1000": 0.0, "1250": 0.6, "1600": 1.0, "2000": 1.2,
    "2500": 1.3, "3150": 1.2, "4000": 1.0, "5000": 0.5, "6300": -0.1, "8000": -1.1, "10000": -2.5, "12500": -4.3,
    "16000": -6.6, "20000": -9.3,
}  # fmt: skip

# The measurement range of GOST 23337-2014, 3.12.
THIRDS: tuple[str, ...] = tuple(band for band in A_WEIGHTING_DB if 25 <= float(band) <= 10000)
OCTAVES: tuple[str, ...] = THIRDS[1::3]
THIRDS_OF_OCTAVE: dict[str, tuple[str, ...]] = {octave: THIRDS[3 * i : 3 * i + 3] for i, octave in enumerate(OCTAVES)}
BANDS: dict[str, tuple[str, ...]] = {"octave": OCTAVES, "third": THIRDS}


def thirds_to_octaves(levels_db: Mapping[str, float]) -> dict[str, float]:
    """Octave levels, for those octaves whose three thirds are all given."""
    return {
        octave: energy_sum([levels_db[third] for third in thirds])
        for octave, thirds in THIRDS_OF_OCTAVE.items()
        if all(third in levels_db for third in thirds)
    }
