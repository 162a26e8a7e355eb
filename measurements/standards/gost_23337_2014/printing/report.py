"""The corrected levels of forms А.1 and А.2, each with its expanded uncertainty."""

from collections.abc import Iterator
from typing import cast

from measurements.acoustics.bands import BANDS, OCTAVES
from measurements.acoustics.rounding import format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import TOTAL_NOISE, Value, level_name
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED
from measurements.standards.gost_23337_2014.calc.result import Result, is_rated
from measurements.standards.gost_23337_2014.printing import precision
from measurements.standards.gost_23337_2014.printing.forms import case_of


def values(printed: PrintedSession, most_decimals: int) -> Iterator[Value]:
    result = cast(Result, printed.result)
    case = case_of(printed, result)
    steady = case.noise.kind == "steady"
    for index, point in enumerate(result["points"]):
        own = [*(("LA",) if steady else WEIGHTED), *BANDS[case.bands]]
        listed = [(key, case.bands, point["quantities"].get(key)) for key in own]
        listed += [(key, "octave", point.get("octaves", {}).get(key)) for key in OCTAVES]
        for key, bands, item in listed:
            if is_rated(item):
                name = level_name("LA1" if key == "LAmax" and case.meter.maximum == "LA1" else key, bands)
                if not steady and key not in WEIGHTED:
                    name = f"эквивалентный {name}"
                decimals = min(precision.decimals(case, item), most_decimals)
                yield Value(
                    name + TOTAL_NOISE if item["total_noise"] else name,
                    f"{format_number(item['corrected'], decimals)}±{format_number(item['expanded'], decimals)}",
                    f"точка {point['name']}",
                    result["governing_point"] in (index, None),
                )
