"""What the protocol of appendix 5 prints of a session."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from measurements.acoustics.rounding import format_given
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.common.statements import Assessed, Departure, in_points
from measurements.entry.engine.tables import Cell, Row
from measurements.standards.gost_23337_78.calc.case import QUANTITIES
from measurements.standards.gost_23337_78.calc.result import Form3, Form4, Measured, NoiseResult, Rated, typed
from measurements.standards.gost_23337_78.printing import working
from measurements.standards.gost_23337_78.sheet import forms, tables
from measurements.standards.gost_23337_78.sheet.histogram import histogram_svg

CORRECTIONS = {
    "measured": "Измеренный уровень",
    "exact": "Точное значение",
    "background": "Уровень помех",
    "difference": "Разность ΔL",
    "k1": "K1",
    "k2": "K2",
    "corrected": "Определяемый уровень Lk",
}
# The norms that 6.1 names.
OWN_NORMS = "12.1.036"
OTHER_NORMS = Departure(
    "6.1",
    "Результаты сопоставлены с допустимыми уровнями не из ГОСТ 12.1.036-82, "
    "а из документа, названного в разделе «Допустимые уровни».",
    "исполнитель выбрал для этого места названный документ; на измеренные уровни это не влияет.",
)
STANDING_REASONS = {"steady-maximum-missing": "шум постоянный; по максимальному уровню он не оценивался."}


class _Listed(NamedTuple):
    """A measurement with its point's index, its label, and the maximum that the meter held."""

    item: Measured
    point: int
    label: str
    began: str | None
    held_db: float | None

    @property
    def timed_label(self) -> str:
        return f"{self.label} (начало в {self.began})" if self.began else self.label


def session(printed: PrintedSession) -> dict[str, Any]:
    own = {"recommendations": printed.case.get("recommendations")}
    if not printed.result:
        return own
    result = typed(printed.result)
    heading = (
        f"Место проведения измерений: {printed.data['place']}",
        f"Дата и время проведения измерений: {printed.when}",
    )
    listed = list(_measurements(printed, result))
    steady = forms.form1_data(printed.result)
    stepped = [(entry, form) for entry in listed if (form := entry.item["form2"])]
    form2 = forms.form2([(entry.timed_label, form) for entry, form in stepped]) if stepped else None
    filled = [forms.form1(steady) if steady else None, form2]
    sums = working.sums([(entry.label, form) for entry, form in stepped])
    timed = _maxima(printed.case) if steady else _timed(result, listed)
    worked = (sums, timed, _background(printed.case), _corrections(result))
    unmeasured = [point["name"] for point in printed.case["points"] if not point.get("background")]
    return own | {
        "forms": [replace(form, lines=heading) for form in filled if form],
        "sampled": [
            _sampled(entry, grid, tally, heading)
            for entry in listed
            if (grid := entry.item["form3"]) and (tally := entry.item["form4"])
        ],
        "tables": [table for table in worked if table],
        "steady": bool(steady),
        "steady_maxima": bool(steady and timed),
        "energy_means": working.energy_means(result),
        "stepped": bool(stepped),
        "several": not steady and any(len(point["measurements"]) > 1 for point in result["points"]),
        "backgrounds": any(len(point.get("background", [])) > 1 for point in printed.case["points"]),
        "exact": any(entry.item["form2"] or entry.item["form3"] for entry in listed),
        "highest": _highest(result),
        "no_background": ", ".join(unmeasured),
        "room": result["room"] if result["room"]["k2_basis"] == "formula" else None,
        "reversed": _reversed(result),
        "departures": [
            *printed.as_departures(STANDING_REASONS),
            *([_without_background(unmeasured)] if unmeasured else []),
            *([OTHER_NORMS] if result["verdict"] and OWN_NORMS not in printed.limit_source else []),
        ],
        "assessed": list(_assessed(printed, result)),
    }


def _without_background(names: list[str]) -> Departure:
    reason = "вклад помех не выделялся: поправка K1 принята равной нулю, уровни относятся к общему шуму и не занижены."
    return Departure("2.14", f"Уровни помех {in_points(names)} не приведены.", reason)


def _assessed(printed: PrintedSession, result: NoiseResult) -> Iterator[Assessed]:
    names = {"LAmax": "LA1"} if printed.case.get("meter", {}).get("maximum") == "LA1" else {}
    for point in result["points"]:
        for quantity, row in point["quantities"].items():
            singled_out = row["background"] is not None and not row["total_noise"]
            yield Assessed(point["name"], names.get(quantity, quantity), row["verdict"], singled_out)


def _reversed(result: NoiseResult) -> str:
    """The points where the exact LAeq would give another verdict."""
    names = [
        point["name"]
        for point in result["points"]
        if (row := point["quantities"].get("LAeq")) and row["verdict"] != row.get("exact_verdict", row["verdict"])
    ]
    return in_points(names) if names and result["verdict"] else ""


def _measurements(printed: PrintedSession, result: NoiseResult) -> Iterator[_Listed]:
    """Those of non-steady noise that hold anything, each labelled with its point and its number there."""
    points = zip(result["points"], printed.data["points"], printed.case["points"], strict=True)
    for index, (point, row, given) in enumerate(points):
        own = [item for item in point["measurements"] if item["source"].startswith("measurements")]
        pairs = zip(own, given.get("measurements", []), strict=True)
        for number, (item, source) in enumerate(pairs, 1):
            if item["LAeq"] is not None or item["LAmax"] is not None:
                label = point["name"] if len(point["measurements"]) == 1 else f"{point['name']}, измерение {number}"
                began = printed.text.get(f"p{row['number']}.m{number}:began")
                yield _Listed(item, index, label, began, source.get("LAmax"))


def _sampled(entry: _Listed, grid: Form3, tally: Form4, heading: tuple[str, str]) -> dict[str, Any]:
    point = f"Номер точки измерений: {entry.timed_label}"
    held = [] if entry.held_db is None else [f"Максимальный уровень по прибору: {format_given(entry.held_db)} дБА"]
    return {
        "form3": replace(forms.form3(grid), lines=(*heading, point, *held)),
        "form4": replace(forms.form4("", tally), lines=(point,)),
        "histogram": histogram_svg(tally["rows"]),
        "caption": f"Распределение отсчётов в точке {entry.timed_label}",
    }


def _timed(result: NoiseResult, listed: list[_Listed]) -> PrintTable | None:
    groups = []
    for index in dict.fromkeys(entry.point for entry in listed):
        point = result["points"][index]
        *rows, total = tables.measurements("", tables.of_point(index, point)).rows
        rows = [Row(point["name"], [Cell(str(row.label)), *row.cells]) for row in rows]
        if len(rows) > 1:
            rows.append(Row(point["name"], [Cell("за время оценки"), *total.cells], strong=True))
        groups.append(rows)
    if not groups:
        return None
    head = [Head(text) for text in ("Точка", "Измерение", "Время, мин", "LAeq, дБА", "Точный LAeq, дБА", "LAmax, дБА")]
    return PrintTable("Эквивалентные и максимальные уровни звука", [head], groups, kind="by-point")


def _maxima(case: dict[str, Any]) -> PrintTable | None:
    """Form 1 has no column for them."""
    groups = [
        [
            Row(point["name"], [Cell(str(number)), Cell(format_given(reading["LAmax"]))])
            for number, reading in enumerate(point.get("readings", []), 1)
            if "LAmax" in reading
        ]
        for point in case["points"]
    ]
    head = [Head(text) for text in ("Точка", "Замер", "LAmax, дБА")]
    return PrintTable("Максимальные уровни звука (1.4)", [head], groups, kind="by-point") if any(groups) else None


def _background(case: dict[str, Any]) -> PrintTable | None:
    readings = [(point["name"], reading) for point in case["points"] for reading in point.get("background", [])]
    keys = [key for key in QUANTITIES if any(key in reading for _name, reading in readings)]
    rows = [Row(name, [Cell(format_given(reading.get(key))) for key in keys]) for name, reading in readings]
    head = [Head("Точка"), *(Head(tables.heading(key)) for key in keys)]
    return PrintTable("Измеренные уровни помех (2.14)", [head], [rows], kind="by-point") if rows else None


def _corrections(result: NoiseResult) -> PrintTable | None:
    points = [point for point in result["points"] if point["quantities"]]
    items = [item for point in points for item in point["quantities"].values()]
    keys = [key for key in CORRECTIONS if any(item.get(key) is not None for item in items)]

    def row(name: str, quantity: str, item: Rated) -> Row:
        decimals = working.decimals(item, result["accuracy_class"])
        return Row(
            name, [Cell(tables.heading(quantity)), *(tables.figure(k, "", item, decimals=decimals) for k in keys)]
        )

    groups = [[row(point["name"], *pair) for pair in point["quantities"].items()] for point in points]
    head = [Head(text) for text in ("Точка", "Величина", *(CORRECTIONS[key] for key in keys))]
    return PrintTable("Поправки и определяемые уровни (5.9)", [head], groups, kind="by-point") if groups else None


def _highest(result: NoiseResult) -> PrintTable | None:
    decimals = {
        name: working.decimals(result["points"][item["point"]]["quantities"][name], result["accuracy_class"])
        for name, item in result["highest"].items()
    }
    return PrintTable.of(tables.highest(result, decimals), "highest") if decimals else None
