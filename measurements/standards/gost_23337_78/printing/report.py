"""The determined levels Lk of 5.9. The standard gives an accuracy class, and no uncertainty."""

from collections.abc import Iterator
from typing import cast

from measurements.acoustics.rounding import format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import TOTAL_NOISE, Value, level_name
from measurements.standards.gost_23337_78.calc.case import QUANTITIES
from measurements.standards.gost_23337_78.calc.result import NoiseResult
from measurements.standards.gost_23337_78.printing import working


def values(printed: PrintedSession, most_decimals: int) -> Iterator[Value]:
    result = cast(NoiseResult, printed.result)
    names = {"LAmax": "LA1"} if printed.case.get("meter", {}).get("maximum") == "LA1" else {}
    highest = result["highest"]
    loudest = highest.get("LAeq") or highest.get("LA") or next(iter(highest.values()), None)
    for index, point in enumerate(result["points"]):
        for key in QUANTITIES:
            if row := point["quantities"].get(key):
                name = level_name(names.get(key, key))
                decimals = min(working.decimals(row, result["accuracy_class"]), most_decimals)
                yield Value(
                    name + TOTAL_NOISE if row["total_noise"] else name,
                    format_number(row["corrected"], decimals),
                    f"точка {point['name']}",
                    not loudest or loudest["point"] == index,
                )
