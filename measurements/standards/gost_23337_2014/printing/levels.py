"""For a site's history: the figures that meet the limits (8.10)."""

from collections.abc import Iterator
from typing import cast

from measurements.acoustics.bands import OCTAVES
from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.standards.gost_23337_2014.calc import verdicts
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED
from measurements.standards.gost_23337_2014.calc.result import Result, comparable
from measurements.standards.gost_23337_2014.printing.forms import case_of


def levels(printed: PrintedSession) -> Iterator[Level]:
    result = cast(Result, printed.result)
    case = case_of(printed, result)
    for point in result["points"]:
        for quantity in (*WEIGHTED, *OCTAVES):
            if item := comparable(point, quantity):
                level = max(figure for key in verdicts.compared(case, item) if (figure := item[key]) is not None)
                name = "LA1" if quantity == "LAmax" and case.meter.maximum == "LA1" else quantity
                yield Level(name, point["name"], level, item["limit"], item["verdict"])
