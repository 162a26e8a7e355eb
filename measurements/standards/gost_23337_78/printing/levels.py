"""For a site's history: the corrected levels (5.9)."""

from collections.abc import Iterator

from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.standards.gost_23337_78.calc.result import typed
from measurements.standards.gost_23337_78.printing.working import decimals


def levels(printed: PrintedSession) -> Iterator[Level]:
    result = typed(printed.result or {})
    names = {"LAmax": "LA1"} if printed.case.get("meter", {}).get("maximum") == "LA1" else {}
    for point in result["points"]:
        for quantity, row in point["quantities"].items():
            name, places = names.get(quantity, quantity), decimals(row, result["accuracy_class"])
            yield Level(name, point["name"], row["corrected"], row["limit"], row["verdict"], places)
