"""For a site's history: the plant's sound power."""

from collections.abc import Iterator

from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.standards.gost_31297_2005.calc.result import typed


def levels(printed: PrintedSession) -> Iterator[Level]:
    result = typed(printed.result or {})
    if result["LWA"] is not None:
        yield Level("LWA", "", result["LWA"], is_upper_bound=result["upper_bound"])
