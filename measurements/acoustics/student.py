"""Student's distribution for a whole number of degrees of freedom, where it has a closed form."""

import math

# Each halves the range of the angle, and 64 leave less than a float can tell apart.
HALVINGS = 64


def quantile(probability: float, freedom: int) -> float:
    """The t that a Student variable stays below with this probability, from 0.5 up to 1."""
    if freedom < 1 or not 0.5 <= probability < 1:
        raise ValueError(f"No quantile of {probability} at {freedom} degrees of freedom.")
    low, high = 0.0, math.pi / 2
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _within(middle, freedom) < 2 * probability - 1 else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


def _within(angle: float, freedom: int) -> float:
    """P(|T| < √freedom · tan angle): the share of ∫ cos^(freedom − 1) that lies below the angle, taken by parts."""
    sin, cos = math.sin(angle), math.cos(angle)
    odd = freedom % 2
    term, total = (cos if odd else 1.0), 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cos * cos * (power + 1) / (power + 2)
    return (angle + sin * total) * 2 / math.pi if odd else sin * total
