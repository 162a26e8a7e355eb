"""What was compared with which limit (8.10)."""

from collections.abc import Iterator

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.common.statements import OF_EVENTS, Assessed, in_points
from measurements.entry.engine.tables import Cell, Row, verdict
from measurements.standards.gost_23337_2014.calc import verdicts
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.result import (
    Figure,
    PointResult,
    Rated,
    Result,
    comparable,
    events_stand_for_total,
    k1_basis,
    rated_items,
)

FIGURES: dict[Figure, str] = {
    "largest_corrected": " (наибольший замер)",
    "largest_rating": " (наибольший замер + k·uB)",
}


def assessed(case: Case, result: Result) -> Iterator[Assessed]:
    for point in result["points"]:
        for quantity in (*WEIGHTED, *OCTAVES):
            if item := comparable(point, quantity):
                name = OF_EVENTS if quantity == "LAeq" and _only_events_comply(point) else _name(case, quantity)
                yield Assessed(point["name"], name, item["verdict"], k1_basis(item) == "table")


def _only_events_comply(point: PointResult) -> bool:
    return events_stand_for_total(point) and point["quantities"]["LAeq"]["verdict"] == "complies"


def remarks(case: Case, result: Result) -> Iterator[str]:
    """Why a limit may rightly have nothing to meet it, and what an excess by single events shows."""

    def idle(*quantities: str) -> bool:
        met = any(comparable(point, quantity) for point in result["points"] for quantity in quantities)
        return not met and any(quantity in case.limits for quantity in quantities)

    if case.noise.kind == "steady" and idle("LAmax"):
        yield "Для постоянного шума метод не требует измерять максимальный уровень (4.3 ГОСТ 23337-2014)."
    if case.noise.kind != "steady" and idle(*OCTAVES):
        yield "Для непостоянного шума метод не требует измерять октавные уровни (4.3 ГОСТ 23337-2014)."
    items = (item for point in result["points"] for item in rated_items(point))
    for_total = "LAeq" in case.limits and any(map(events_stand_for_total, result["points"]))
    if for_total or any(k1_basis(item) == "events" and item["verdict"] for item in items):
        yield "Уровень, рассчитанный по событиям, не включает фон между ними; общий шум не ниже этого уровня."
    if names := [point["name"] for point in result["points"] if _only_events_comply(point)]:
        yield f"Соблюдение допустимого эквивалентного уровня общим шумом {in_points(names)} не установлено."


def comparison(case: Case, result: Result) -> PrintTable | None:
    """For each limit the loudest point, and the loudest of the points that fail in another way."""
    rows = []
    for quantity in (*WEIGHTED, *OCTAVES):
        judged = [
            (point["name"], item)
            for point in result["points"]
            if (item := comparable(point, quantity)) and item["verdict"]
        ]
        shown: set[str | None] = set()
        for name, item in sorted(judged, key=lambda pair: -_deciding(case, pair[1])[0]):
            if item["verdict"] not in shown:
                shown |= {item["verdict"], "complies"}
                rows.append(_compared(case, quantity, name, item))
    if not rows:
        return None
    head = ("Результат", "Допустимый уровень", "Запас до допустимого")
    heads = [Head("Величина"), Head("Точка", 2), *map(Head, head), Head("Оценка", 2)]
    return PrintTable("Сопоставление с допустимыми уровнями", [heads], [rows], kind="brief")


def _name(case: Case, quantity: str) -> str:
    return "LA1" if quantity == "LAmax" and case.meter.maximum == "LA1" else quantity


def _deciding(case: Case, item: Rated) -> tuple[float, Figure]:
    """The highest of the figures that decide the verdict."""
    figures = [(level, key) for key in verdicts.compared(case, item) if (level := item[key]) is not None]
    return max(figures, key=lambda pair: round_half_up(pair[0]))


def _compared(case: Case, quantity: str, point: str, item: Rated) -> Row:
    level, key = _deciding(case, item)
    if quantity in WEIGHTED:
        label = f"{_name(case, quantity)}{FIGURES.get(key, '')}, дБА"
    else:
        label = f"Октава {format_given(float(quantity))} Гц, дБ"
    margin = None if item["limit"] is None else item["limit"] - round_half_up(level)
    numbers = (format_number(level), format_given(item["limit"]), format_number(margin, signed=True))
    return Row(label, [Cell(point, span=2), *map(Cell, numbers), verdict(item["verdict"])._replace(span=2)])
