"""For a site's history: the test result of each side (8.3)."""

from collections.abc import Iterator

from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.standards.gost_r_53695_2009.calc.result import QUANTITIES, typed
from measurements.standards.gost_r_53695_2009.sheet.tables import is_bounded


def levels(printed: PrintedSession) -> Iterator[Level]:
    for side in typed(printed.result or {})["sides"]:
        for quantity in QUANTITIES:
            if (level := side[quantity]["declared"]) is not None:
                yield Level(quantity, side["name"], level, is_upper_bound=is_bounded(side, quantity))
