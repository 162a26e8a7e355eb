"""The figures that the standard prints, beside the same figures from the whole calculation."""

from collections.abc import Iterator
from typing import Any, Literal

from measurements.acoustics.levels import energy_sum
from measurements.i18n import gettext as _
from measurements.methods.base import ConformanceRow
from measurements.standards.gost_23337_2014.calc.calculation import calculate
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.result import Rated, measured

_TABLE_V1 = (68, 70, 69, 71, 73, 70, 74, 73)
_TABLE_1 = {3: -3, 4: -2, 5: -2, 6: -1, 7: -1, 8: -1, 9: -1, 10: 0, 15: 0}
_TABLE_B1 = {0: 3, 1: 2.5, 2: 2, 3: 1.8, 4: 1.5, 5: 1.2, 6: 1, 7: 0.8, 8: 0.6, 9: 0.5, 10: 0.4, 15: 0.2, 20: 0}
# 10 lg(1 + 10^−0.2) and 10 lg(1 + 10^−1.5)
_TABLE_B1_EXACT = {2: 2.124, 15: 0.135}


def rows() -> list[ConformanceRow]:
    return [*_appendix_v(), *_table_1(), *_table_2(), *_table_b1()]


def _rated(levels: tuple[float, ...] = (60,), background: tuple[float, ...] = (), **changes: Any) -> Rated:
    point = {"readings": [{"LAeq": x} for x in levels], "background": [{"LAeq": x} for x in background]}
    case = {
        "method": "gost-23337-2014",
        "period": "day",
        "meter": {"class": 1, "error_db": 0.7},
        "points": [point],
        **changes,
        "noise": {"kind": "fluctuating", "origin": "road", **changes.get("noise", {})},
    }
    return measured(calculate(Case.model_validate(case))["points"][0]["quantities"])["LAeq"]


def _appendix_v() -> Iterator[ConformanceRow]:
    item = _rated(_TABLE_V1, options={"mean": "arithmetic"})
    cells: tuple[tuple[Literal["mean", "u_a", "u_b", "expanded", "rating"], str, float, float], ...] = (
        ("mean", _("Arithmetic mean of the readings"), 71, 0.05),
        ("u_a", _("Standard uncertainty of type A"), 0.756, 0.0005),
        ("u_b", _("Standard uncertainty of type B"), 0.404, 0.0005),
        ("expanded", _("Expanded uncertainty"), 1.7, 0.05),
        ("rating", _("Upper bound of the coverage interval"), 72.7, 0.05),
    )
    for key, subject, printed, tolerance in cells:
        yield ConformanceRow("В.1", subject, printed, item[key], tolerance)
    item = _rated(_TABLE_V1)
    why = _("The example cites formula Б.1 but goes on with 71, the arithmetic mean; the energy mean is 71.46.")
    yield ConformanceRow("В.1", _("Energy mean of the readings"), 71, item["mean"], 0.005, why, 71.456)
    yield ConformanceRow("В.1", _("Upper bound from the energy mean"), 72.7, item["rating"], 0.005, why, 73.205)


def _table_1() -> Iterator[ConformanceRow]:
    for difference, printed in _TABLE_1.items():
        subject = _("Table 1: K1 at a difference of %(difference)s dB") % {"difference": difference}
        yield ConformanceRow("8.4", subject, printed, _rated(background=(60 - difference,))["k1"], 0)


def _table_2() -> Iterator[ConformanceRow]:
    cells: tuple[tuple[Literal["k3", "k4", "k5"], str, float, dict[str, Any]], ...] = (
        ("k3", _("road traffic"), 0, {"noise": {"origin": "road"}}),
        ("k3", _("air traffic"), 3, {"noise": {"origin": "air"}}),
        ("k3", _("rail traffic"), -3, {"noise": {"origin": "rail"}}),
        ("k3", _("long diesel trains or trains over 250 km/h"), 0, {"noise": {"origin": "rail_exempt"}}),
        ("k3", _("industrial noise"), 0, {"noise": {"origin": "industrial"}}),
        ("k4", _("impulsive noise"), 5, {"noise": {"kind": "impulsive"}}),
        ("k4", _("tonal noise"), 5, {"noise": {"tonal": True}}),
        ("k5", "07:00–23:00", 0, {"period": "day"}),
        ("k5", "23:00–07:00", 10, {"period": "night"}),
    )
    for key, name, printed, changes in cells:
        subject = _("Table 2: %(correction)s, %(category)s") % {"correction": key.upper(), "category": name}
        yield ConformanceRow("8.4", subject, printed, _rated(**changes)[key], 0)


def _table_b1() -> Iterator[ConformanceRow]:
    for difference, printed in _TABLE_B1.items():
        subject = _("Table Б.1: addition at a difference of %(difference)s dB") % {"difference": difference}
        computed = energy_sum([0, -difference])
        if exact := _TABLE_B1_EXACT.get(difference):
            why = _("The table is a coarse aid for adding by hand; the calculation uses the exact sum.")
            yield ConformanceRow("Б.2.3", subject, printed, computed, 0.0005, why, exact)
        else:
            yield ConformanceRow("Б.2.3", subject, printed, computed, 0.05)
