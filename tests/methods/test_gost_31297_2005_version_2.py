"""What version 2 of GOST 31297-2005 adds. The case is a square plant with 20 points, on a contour from −20 to 120 m."""

import pytest

from measurements.methods.registry import calculate
from tests.methods.plant_cases import power_case


def found(**keys):
    return {item["code"]: item for item in calculate(power_case() | keys)["findings"]}


def test_alike_tall_sources_add_up_apart_from_the_plant():
    result = calculate(power_case() | {"tall_sources": [{"LW": {"1000": 100}, "count": 4}]})
    assert (result["tall_sources"][0]["LWA"], result["tall_sources"][0]["total_LWA"]) == pytest.approx((100, 106.0206))
    assert result["LWA"] == calculate(power_case())["LWA"]


@pytest.mark.parametrize(
    ("method", "roles", "expected"),
    [
        ("acoustic", ["meter", "calibrator"], set()),
        ("acoustic", ["meter"], {"calibrator-missing"}),
        ("electrical", ["meter"], {"calibration-electrical"}),
        (None, ["calibrator"], {"meter-missing"}),
    ],
)
def test_only_an_electrical_calibration_needs_no_calibrator(method, roles, expected):
    facts = {"instruments": [{"role": role} for role in roles], "meter": {"filter_class": 1}}
    assert found(calibration_method=method, **facts).keys() - found() == expected


def test_the_calibration_level_and_the_length_of_the_visit():
    assert "calibration-level" not in found(calibration={"before_db": 93, "nominal_db": 94})
    assert "calibration-level" in found(calibration={"before_db": 90, "nominal_db": 94})
    # 20 points of 3 min, less 1 min each.
    visit = {"duration_s": 180, "started_at": "2026-06-01T10:00"}
    assert "readings-exceed-visit" not in found(**visit, ended_at="2026-06-01T10:40")
    assert "readings-exceed-visit" in found(**visit, ended_at="2026-06-01T10:39")
    assert "readings-exceed-visit" not in found(**visit, ended_at="2026-06-01T10:39", version=1)


@pytest.mark.parametrize(
    ("conditions", "x", "expected"),
    [
        ({"reflectors": False}, 125, {"reflector-on-plan"}),
        ({"reflectors": False}, 110, set()),
        ({"reflector_distance_m": 20}, 125, {"plan-distance"}),
        ({"reflector_distance_m": 20}, 139, set()),
        ({"reflector_distance_m": 20}, 190, set()),
    ],
)
def test_the_stated_reflectors_against_the_plan(conditions, x, expected):
    assert found(conditions=conditions, reflectors=[{"x": x, "y": 50}]).keys() - found() == expected


def test_table_3_is_set_against_the_measured_weather():
    points = [point | {"levels": {"2000": 70}, "background": {"2000": 50}} for point in power_case()["points"]]
    # 70 + 46.43 − 1.30 + 1.2, and 0.5 · 140 m · 34.6 dB/km at 0 °C and 20 %.
    note = found(points=points, weather={"temperature_c": 0, "humidity_pct": 20})["air-table"]
    assert note["message"].endswith("LWA = 118.8 dBA.")


def test_fog_is_noted_and_no_finding_faults_the_standard():
    assert found(weather={"fog": True})["fog"]["severity"] == "note"
    assert ["misprint" in found(version=v)["a-weighting-added"]["message"] for v in (1, 2)] == [True, False]
