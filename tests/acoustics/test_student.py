import math

import numpy as np
import pytest

from measurements.acoustics.student import quantile


def test_one_and_two_degrees_have_formulas_of_their_own():
    assert quantile(0.95, 1) == pytest.approx(math.tan(math.pi * 0.45), rel=1e-13)
    assert quantile(0.95, 2) == pytest.approx(0.9 * math.sqrt(2 / (1 - 0.9**2)), rel=1e-13)


@pytest.mark.parametrize("probability", [0.5, 0.9, 0.95, 0.975])
@pytest.mark.parametrize("freedom", [3, 4, 5, 10, 29, 200, 1001])
def test_the_density_integrates_to_the_probability(freedom, probability):
    half = quantile(probability, freedom) / 2
    nodes, weights = np.polynomial.legendre.leggauss(60)
    scale = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(freedom * math.pi)
    density = scale * (1 + (half * (nodes + 1)) ** 2 / freedom) ** (-(freedom + 1) / 2)
    assert 0.5 + half * weights @ density == pytest.approx(probability, abs=1e-11)


@pytest.mark.parametrize(("probability", "freedom"), [(0.95, 0), (1, 3), (0.4, 3), (math.nan, 3)])
def test_what_has_no_quantile_is_refused(probability, freedom):
    with pytest.raises(ValueError, match="No quantile"):
        quantile(probability, freedom)
