"""The plant's sound power. The interval of table 1 is not symmetric, so it goes into the quantity's name."""

from collections.abc import Iterator, Mapping
from typing import cast

from measurements.acoustics.rounding import format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import Value, in_band
from measurements.standards.gost_31297_2005.calc.result import PlantResult, Power


def values(printed: PrintedSession, _most_decimals: int) -> Iterator[Value]:
    result = cast(PlantResult, printed.result)
    plus, minus = result["uncertainty"]["plus"], result["uncertainty"]["minus"]
    bound = " (верхняя оценка)" if result["upper_bound"] else ""
    if result["LWA"] is not None:
        interval = f", неопределённость +{format_number(plus)}/−{format_number(minus)} дБ" if plus and minus else ""
        name = f"корректированный по А уровень звуковой мощности LWA, дБА{bound}{interval}"
        yield Value(name, format_number(result["LWA"]))
    spectra: list[tuple[str, Mapping[str, Power]]] = [
        (printed.case["bands"], result["bands"]),
        ("octave", result["octaves"]),
    ]
    for bands, powers in spectra:
        for band in sorted(powers, key=float):
            if (level := powers[band]["LW"]) is not None:
                yield Value(in_band("уровень звуковой мощности", band, bands) + bound, format_number(level))
