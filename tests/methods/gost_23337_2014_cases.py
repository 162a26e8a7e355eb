"""Builders of GOST 23337-2014 cases for the tests."""

from measurements.methods.registry import calculate


def point(*levels, quantity="LAeq", background=(), **facts):
    return {
        "readings": [{quantity: level} for level in levels],
        "background": [{quantity: level} for level in background],
        **facts,
    }


def thrice(reading, **facts):
    return {"readings": [reading] * 3, **facts}


def case(*points, noise=None, **changes):
    return {
        "method": "gost-23337-2014",
        "period": "day",
        "noise": {"kind": "fluctuating", "origin": "road", "tonal": False, **(noise or {})},
        "meter": {"class": 1},
        "points": list(points) or [thrice({"LAeq": 50, "LAmax": 60})],
        **changes,
    }


def rated(given, quantity="LAeq"):
    return calculate(given)["points"][0]["quantities"][quantity]


def found(given, code):
    return [item for item in calculate(given)["findings"] if item["code"] == code]
