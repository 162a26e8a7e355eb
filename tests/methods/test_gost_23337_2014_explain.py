import pytest

from measurements.methods.registry import METHODS
from measurements.standards.gost_23337_2014.calc import Case, calculate
from measurements.standards.gost_23337_2014.calc.explain import explain
from tests.methods.gost_23337_2014_cases import case, point, thrice

EVENTS = {"LEA": [80, 80], "duration_s": 2000}
READING = {"25": 50, "31.5": 50, "40": 50, "LAmax": 60, **EVENTS}
FULL = case(
    thrice(READING, background=[{"25": 44, "31.5": 44, "40": 44, "LAImax": 40, **EVENTS}]),
    point(49, 50, 51),
    point(60),
    bands="third",
    period="night",
    meter={"class": 1, "error_db": 0.7},
    room={"furnished": False, "volume_m3": 125, "reverberation_s": {"500": 1}},
    options={"mean": "arithmetic"},
    limits={"31.5": 60, "LAeq": 55, "LAmax": 70},
)


def numbers(value, path=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, f"{path}.{key}".lstrip("."))
    elif type(value) in (int, float) and not path.endswith(".limit"):
        yield path


@pytest.mark.parametrize("data", [FULL, case(point(50, 60), noise={"tonal": True, "origin": "air"})])
def test_every_computed_number_is_explained(data):
    parsed = Case.model_validate(data)
    result = calculate(parsed)
    paths = list(numbers(result))
    assert len(paths) > 12
    for path in paths:
        told = explain(parsed, result, path)
        assert told and told.title and told.clause and told.formula and told.substituted, path


@pytest.mark.parametrize(
    ("path", "substituted"),
    [
        ("points.0.quantities.31.5.k1", "50 − 44 = 6.0 → K1 = −1"),
        ("points.0.quantities.31.5.corrected", "50 + (−1) + (−2) + 0 + 0 + 10 = 57.0"),
        ("points.0.quantities.LAmax.k2", "10 lg(0.16·125 / 1 / 10) = 3.0"),
        ("points.0.octaves.31.5.rating", "61.771 + 0.808 = 62.6"),
        ("points.0.octaves.31.5.margin", "60 − 62.6 = −2.6"),
        ("points.0.octaves.31.5.verdict", "62.6 > 60"),
        ("points.0.octave_background.0.31.5", "10 lg(10^(0.1·44) + 10^(0.1·44) + 10^(0.1·44)) = 48.8"),
        ("points.0.derived_LAeq.0", "10 lg((10^(0.1·80) + 10^(0.1·80)) / 2000) = 50.0"),
        ("points.1.quantities.LAeq.mean", "(49 + 50 + 51) / 3 = 50.0"),
        ("points.1.quantities.LAeq.u_a", "√(((49 − 50)² + (50 − 50)² + (51 − 50)²) / (3·2)) = 0.577"),
        ("points.1.quantities.LAeq.expanded", "2·√(0.577² + 0.404²) = 1.4"),
    ],
)
def test_the_values_are_put_in(path, substituted):
    assert METHODS["gost-23337-2014"].explain(FULL, path).substituted == substituted


@pytest.mark.parametrize("path", ["", "points.9.quantities.LAeq.mean", "points.0.quantities.LAImax.mean", "findings"])
def test_a_path_to_no_number_has_no_explanation(path):
    assert METHODS["gost-23337-2014"].explain(FULL, path) is None
