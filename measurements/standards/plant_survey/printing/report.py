"""The plant's characteristics of form 2, then the levels of form 1."""

from collections.abc import Iterator
from typing import cast

from measurements.acoustics.rounding import format_given, format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import Value, level_name
from measurements.standards.plant_survey.calc.result import SurveyResult


def values(printed: PrintedSession, _most_decimals: int) -> Iterator[Value]:
    result = cast(SurveyResult, printed.result)
    along = "измерительный контур" if result["layout"] == "contour" else "измерительная линия"
    for name, level, place in (
        (f"средний {level_name('LAeq')}", result["mean_LAeq"], along),
        (f"средний {level_name('LAmax')}", result["mean_LAmax"], along),
        ("средний корректированный уровень звуковой мощности LPA, дБА", result["LWA"], ""),
        ("максимальный корректированный уровень звуковой мощности LPA, дБА", result["LWA_max"], ""),
    ):
        if level is not None:
            yield Value(name, format_number(level), place)
    loudest = max(result["points"], key=lambda point: point["LAeq"] or 0, default=None)
    for point in result["points"]:
        where = f"точка {point['name']}", point is loudest
        for quantity, level in (("LAeq", point["LAeq"]), ("LAmax", point["LAmax"])):
            if level is not None:
                yield Value(level_name(quantity), format_given(level), *where)
        if point["directivity"] is not None:
            yield Value("показатель направленности G, дБА", format_number(point["directivity"], signed=True), *where)
