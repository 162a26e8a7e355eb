"""How each computed number of a result came about, with the values put in."""

import re

from measurements.acoustics.bands import THIRDS_OF_OCTAVE
from measurements.acoustics.rounding import format_number
from measurements.i18n import gettext as _
from measurements.methods.base import Explanation, value_at
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.explain_quantity import Subject, explain_quantity, powers, term
from measurements.standards.gost_23337_2014.calc.result import Result, comparable, figure
from measurements.standards.gost_23337_2014.calc.series import series_of

_QUANTITY = re.compile(r"points\.(\d+)\.(quantities|octaves)\.(.+)\.(\w+)")
_DERIVED = re.compile(r"points\.(\d+)\.derived_(background_)?LAeq\.(\d+)")
_SUMMED = re.compile(r"points\.(\d+)\.octave_(readings|background)\.(\d+)\.(.+)")


def explain(case: Case, result: Result, path: str) -> Explanation | None:
    """None for a path that leads to no computed number."""
    try:
        value = value_at(result, path)
    except KeyError:
        return None
    if value is None or isinstance(value, dict | list):
        return None
    if match := _QUANTITY.fullmatch(path):
        return explain_quantity(_subject(case, result, int(match[1]), match[2], match[3]), match[4])
    if match := _DERIVED.fullmatch(path):
        point = case.points[int(match[1])]
        reading = (point.background if match[2] else point.readings)[int(match[3])]
        return Explanation(
            _("Equivalent level from sound exposure levels"),
            "3.22, 7.20",
            f"LAeq = 10 lg(Σ 10^({term(0.1)}·LEA) / T)",
            f"10 lg(({powers(reading['LEA'])}) / {term(reading['duration_s'])}) = {format_number(value)}",
        )
    if match := _SUMMED.fullmatch(path):
        reading = getattr(case.points[int(match[1])], match[2])[int(match[3])]
        return Explanation(
            _("Octave level from its three thirds"),
            "Б.2",
            f"L = 10 lg Σ 10^({term(0.1)}·Li)",
            f"10 lg({powers([reading[third] for third in THIRDS_OF_OCTAVE[match[4]]])}) = {format_number(value)}",
        )
    if path == "grade":
        formula = _("The grade is the class of the sound level meter.")
        return Explanation(_("Accuracy grade of the results"), "8.8, 8.9", formula, str(value))
    if path == "governing_point":
        quantity = case.main_quantity if case.main_quantity in result["governing"] else next(iter(result["governing"]))
        return _governing(case, result, quantity)
    if path.startswith("governing."):
        return _governing(case, result, path.removeprefix("governing."))
    return None


def _subject(case: Case, result: Result, index: int, group: str, quantity: str) -> Subject:
    point = result["points"][index]
    readings, background = case.points[index].readings, case.points[index].background
    rated = point["quantities"]
    if group == "octaves":
        rated, readings, background = point["octaves"], point["octave_readings"], point["octave_background"]
    return Subject(case, quantity, rated[quantity], series_of(readings, quantity), series_of(background, quantity))


def _governing(case: Case, result: Result, quantity: str) -> Explanation:
    ratings = "; ".join(
        f"{point['name']}: {format_number(figure(comparable(point, quantity), 'rating'))}" for point in result["points"]
    )
    return Explanation(
        _("Point compared with the limit"),
        "8.10",
        _("The point with the highest rating level."),
        f"{ratings} → {case.point_name(result['governing'][quantity])}",
    )
