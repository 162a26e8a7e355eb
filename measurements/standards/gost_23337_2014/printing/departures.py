"""What departs from the text by a setting rather than by the conduct of the measurements."""

from collections.abc import Iterator, Mapping
from typing import Any

from measurements.acoustics.rounding import format_given
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.statements import Departure
from measurements.standards.gost_23337_2014.calc import formulas
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.corrections import has_character

BY_LAB = "так установлено лабораторией для этого метода."
BY_ENGINEER = "так решил исполнитель."
NOWHERE = "так решил исполнитель; в допустимых уровнях эта коррекция также не учтена."
BY_EVENTS = "исполнитель ввёл уровни звукового воздействия событий, а не эквивалентный уровень за весь замер."
IN_LIMIT = {
    "k4": "допустимые уровни уже снижены поправкой, которая учитывает характер шума или заменяет такую поправку; "
    "с коррекцией он был бы учтён дважды.",
    "k5": "допустимые уровни установлены для ночного времени и уже учитывают время суток; "
    "с коррекцией оно было бы учтено дважды.",
}


def departures_of(case: Case, printed: PrintedSession) -> Iterator[Departure]:
    options, limits = case.options, printed.data.get("limits")
    origin_db = formulas.ORIGIN_DB[case.noise.origin]
    if "k3" not in options.apply and origin_db and not has_character(case):
        message = f"Коррекция K3 = {format_given(origin_db)} дБ на происхождение шума не внесена."
        yield Departure("8.2", message, BY_ENGINEER)
    for name, due, message in (
        ("k4", has_character(case), "Коррекция K4 = 5 дБ на импульсность или тональность шума не внесена."),
        ("k5", case.period == "night", "Коррекция K5 = 10 дБ на ночное время не внесена."),
    ):
        if not due or name in options.apply:
            continue
        if _is_held(name, case, limits):
            for note in printed.as_departures({f"{name}-left-to-limit": IN_LIMIT[name]}):
                yield note._replace(clause="8.2")
        else:
            yield Departure("8.2", message, NOWHERE if limits else BY_ENGINEER)
    yield from printed.as_departures({"option-k1-table": BY_LAB, "option-coverage-factor": BY_LAB})
    yield from printed.as_departures({"events-not-total": BY_EVENTS})


def _is_held(name: str, case: Case, limits: Mapping[str, Any] | None) -> bool:
    if case.options.held_by_limit is not None:
        return name in case.options.held_by_limit
    # A case of release 1.0.0 does not say.
    return limits is not None and bool(limits["adjustments"] if name == "k4" else limits["period"] == "night")
