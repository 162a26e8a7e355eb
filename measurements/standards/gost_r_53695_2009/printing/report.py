"""For each side, the means over the runs with their uncertainty, and the test results of 8.3.2."""

from collections.abc import Iterator
from typing import cast

from measurements.acoustics.rounding import format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import Value
from measurements.standards.gost_r_53695_2009.calc.result import QUANTITIES, SiteResult
from measurements.standards.gost_r_53695_2009.sheet.tables import is_bounded

NAMES = {"LAeq": "эквивалентный уровень звука излучения LAeq", "LAmax": "максимальный уровень звука LAmax"}


def values(printed: PrintedSession, _most_decimals: int) -> Iterator[Value]:
    sides = cast(SiteResult, printed.result)["sides"]
    loudest = max(sides, key=lambda side: side["LAeq"]["declared"] or 0, default=None)
    for side in sides:
        for quantity in QUANTITIES:
            sample, bound = side[quantity], "≤" if is_bounded(side, quantity) else ""
            where = f"сторона {side['name']}", side is loudest
            if sample["mean"] is not None:
                spread = "" if sample["u"] is None else f"±{format_number(sample['u'])}"
                yield Value(f"средний {NAMES[quantity]}, дБА", bound + format_number(sample["mean"]) + spread, *where)
            if sample["declared"] is not None:
                name = f"{NAMES[quantity]}, дБА (результат испытаний, с неопределённостью)"
                yield Value(name, bound + format_number(sample["declared"]), *where)
