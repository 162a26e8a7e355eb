import math
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.acoustics.bands import A_WEIGHTING_DB, OCTAVES, THIRDS, thirds_to_octaves
from measurements.acoustics.levels import energy_mean, energy_sum, time_weighted_mean
from measurements.acoustics.rounding import format_given, format_number, round_half_up


@pytest.mark.parametrize(
    ("value", "rounded"),
    [(64.1 - 58.1, 6.0), (3.4499999999999957, 3.5), (3.4499, 3.4), (0.25, 0.3), (-0.25, -0.3), (-0.04, 0.0)],
)
def test_rounding(value, rounded):
    assert round_half_up(value) == rounded


@settings(derandomize=True)
@given(st.integers(-200_000, 200_000), st.integers(-200_000, 200_000))
def test_a_float_difference_rounds_as_the_exact_one(a, b):
    exact = (Decimal(a - b) / 1000).quantize(Decimal("0.1"), ROUND_HALF_UP)
    assert round_half_up(a / 1000 - b / 1000) == float(exact)


def test_formatting():
    assert [format_number(v) for v in (54.25, -0.04, -2, None)] == ["54.3", "0.0", "−2.0", "—"]
    assert [format_given(v) for v in (100, 31.5, 0)] == ["100", "31.5", "0"]


def test_sums_and_means():
    assert energy_sum([60, 60]) == pytest.approx(63.0103, abs=1e-4)
    assert energy_mean([60, 70]) == pytest.approx(67.4036, abs=1e-4)  # 10 lg 5.5e6
    assert time_weighted_mean([60, 70], [9, 1]) == pytest.approx(62.7875, abs=1e-4)  # 10 lg 1.9e6


def test_an_octave_needs_all_three_thirds():
    assert (len(OCTAVES), len(THIRDS), OCTAVES[0], OCTAVES[-1]) == (9, 27, "31.5", "8000")
    assert thirds_to_octaves({"25": 50, "31.5": 50, "40": 50, "63": 1}) == {"31.5": pytest.approx(54.7712, abs=1e-4)}


def test_a_weighting_follows_the_analytic_curve():
    for index, weight in enumerate(A_WEIGHTING_DB.values()):
        f2 = (10 * 10 ** (index / 10)) ** 2
        gain = 12194**2 * f2**2 / ((f2 + 20.6**2) * math.sqrt((f2 + 107.7**2) * (f2 + 737.9**2)) * (f2 + 12194**2))
        assert weight == pytest.approx(20 * math.log10(gain) + 2, abs=0.06)
