"""Absorption of sound by the atmosphere, by ISO 9613-1 (GOST 31295.1)."""

import math

STANDARD_PRESSURE_KPA = 101.325
_REFERENCE_K = 293.15
_TRIPLE_POINT_K = 273.16


def exact_frequency_hz(band: str) -> float:
    """The base-ten mid-band frequency behind a nominal one: 7943.3 Hz for "8000"."""
    return 10 ** (round(10 * math.log10(float(band))) / 10)


def absorption_db_per_m(
    frequency_hz: float, temperature_c: float, humidity_pct: float, pressure_kpa: float = STANDARD_PRESSURE_KPA
) -> float:
    """The attenuation coefficient α of a pure tone, in dB/m. The standard tabulates it for −20…50 °C."""
    kelvin = temperature_c + 273.15
    temperature, pressure = kelvin / _REFERENCE_K, pressure_kpa / STANDARD_PRESSURE_KPA
    vapour_pct = humidity_pct * 10 ** (4.6151 - 6.8346 * (_TRIPLE_POINT_K / kelvin) ** 1.261) / pressure
    oxygen_hz = pressure * (24 + 4.04e4 * vapour_pct * (0.02 + vapour_pct) / (0.391 + vapour_pct))
    nitrogen_hz = pressure * temperature**-0.5 * (9 + 280 * vapour_pct * math.exp(4.17 * (1 - temperature ** (-1 / 3))))
    squared = frequency_hz**2
    classical = 1.84e-11 / pressure * temperature**0.5
    oxygen = 0.01275 * math.exp(-2239.1 / kelvin) / (oxygen_hz + squared / oxygen_hz)
    nitrogen = 0.1068 * math.exp(-3352.0 / kelvin) / (nitrogen_hz + squared / nitrogen_hz)
    return 8.686 * squared * (classical + temperature**-2.5 * (oxygen + nitrogen))
