"""Made-up cases for the two plant methods that pass every check, and helpers to alter and read them."""

import copy

from measurements.methods.base import value_at
from measurements.methods.registry import calculate

OCTAVES = ("63", "125", "250", "500", "1000", "2000", "4000")
LAPSED = {
    "started_at": "2026-03-02T10:00",
    "instruments": [{"role": "meter", "verifications": [{"valid_from": "2025-03-02", "valid_until": "2026-03-01"}]}],
}


def square(low, high):
    return [[low, low], [high, low], [high, high], [low, high]]


def around(offsets, low, high):
    """Places on the sides of a square, anticlockwise."""
    back = offsets[::-1]
    sides = (
        [(a, low) for a in offsets],
        [(high, a) for a in offsets],
        [(a, high) for a in back],
        [(low, a) for a in back],
    )
    return [{"x": x, "y": y} for side in sides for x, y in side]


def power_case(gap=20):
    """A 100 m square with 20 points, each `gap` from it. At 20 m the spacing round a corner is exactly 40 m."""
    readings = {"levels": dict.fromkeys(OCTAVES, 70), "background": dict.fromkeys(OCTAVES, 50)}
    return {
        "method": "gost-31297-2005",
        "plant": square(0, 100),
        "contour": square(-gap, 100 + gap),
        "source_heights_m": [2, 4, 9],
        "points": [place | copy.deepcopy(readings) for place in around([0, 25, 50, 75, 100], -gap, 100 + gap)],
    }


def survey_case():
    """A 50 m square with 8 points, each 10 m from it."""
    points = [place | {"LAeq": 60, "LAmax": 70} for place in around([0, 50], -10, 60)]
    return {"method": "plant-survey", "layout": "contour", "plant": square(0, 50), "points": points}


def changed(case, changes):
    case = copy.deepcopy(case)
    for path, value in changes.items():
        parent, _, key = path.rpartition(".")
        if parent and "." not in parent:
            case.setdefault(parent, {})
        (value_at(case, parent) if parent else case)[key] = value
    return case


def found(case):
    return {item["code"]: item for item in calculate(case)["findings"]}


def numbers(node, path=""):
    """The dotted path of every number in a result."""
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers(value, f"{path}.{key}" if path else key)
    elif type(node) in (int, float) and path != "version":
        yield path
