"""What the protocol of appendix 5 prints of a session."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from measurements.acoustics.rounding import format_given
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.engine.tables import Cell, Row
from measurements.methods.base import Result
from measurements.standards.gost_23337_78.calc.case import QUANTITIES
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


def session(printed: PrintedSession) -> dict[str, Any]:
    own = {"recommendations": printed.case.get("recommendations")}
    if not (result := printed.result):
        return own
    heading = (
        f"Место проведения измерений: {printed.data['place']}",
        f"Дата и время проведения измерений: {printed.when}",
    )
    measurements = list(_measurements(printed, result))
    steady = forms.form1_data(result)
    stepped = [(item["label"], item["form2"]) for item in measurements if item["form2"]]
    filled = [forms.form1(steady)] * bool(steady) + [forms.form2(stepped)] * bool(stepped)
    return own | {
        "forms": [replace(form, lines=heading) for form in filled],
        "sampled": [_sampled(item, heading) for item in measurements if item["form3"]],
        "tables": [
            table for table in (_timed(result, measurements), _background(printed.case), _corrections(result)) if table
        ],
        "exact": any(item["form2"] or item["form3"] for item in measurements),
        "highest": PrintTable.of(tables.highest(result), "brief") if result["highest"] else None,
        "no_background": ", ".join(point["name"] for point in printed.case["points"] if not point.get("background")),
        "room": result["room"] if result["room"]["k2_basis"] == "formula" else None,
    }


def _measurements(printed: PrintedSession, result: Result) -> Iterator[Result]:
    """Those that hold anything, each with its point, its number there, and when it began."""
    for index, (point, row) in enumerate(zip(result["points"], printed.data["points"], strict=True)):
        for number, item in enumerate(point["measurements"], 1):
            if item["LAeq"] is not None or item["LAmax"] is not None:
                label = point["name"] + f", измерение {number}" * (len(point["measurements"]) > 1)
                began = printed.text.get(f"p{row['number']}.m{number}:began")
                yield {**item, "point": index, "label": label + f" (начало в {began})" * bool(began)}


def _sampled(item: Result, heading: tuple[str, str]) -> dict[str, Any]:
    point = f"Номер точки измерений: {item['label']}"
    return {
        "form3": replace(forms.form3(item["form3"]), lines=(*heading, point)),
        "form4": replace(forms.form4("", item["form4"]), lines=(point,)),
        "histogram": histogram_svg(item["form4"]["rows"]),
        "caption": f"Распределение отсчётов в точке {item['label']}",
    }


def _timed(result: Result, measurements: list[Result]) -> PrintTable | None:
    groups = []
    for index in dict.fromkeys(item["point"] for item in measurements):
        data, name = tables.point_data(index, result), result["points"][index]["name"]
        *rows, total = tables.measurements("", data).rows
        rows = [Row(name, [Cell(str(row.label)), *row.cells]) for row in rows]
        groups.append(rows + [Row(name, [Cell("за время оценки"), *total.cells], strong=True)] * (len(rows) > 1))
    if not groups:
        return None
    head = [Head(text) for text in ("Точка", "Измерение", "Время, мин", "LAeq, дБА", "Точный LAeq, дБА", "LAmax, дБА")]
    return PrintTable("Эквивалентные и максимальные уровни звука", [head], groups, kind="by-point")


def _background(case: dict[str, Any]) -> PrintTable | None:
    readings = [(point["name"], reading) for point in case["points"] for reading in point.get("background", [])]
    keys = [key for key in QUANTITIES if any(key in reading for _name, reading in readings)]
    rows = [Row(name, [Cell(format_given(reading.get(key))) for key in keys]) for name, reading in readings]
    head = [Head("Точка"), *(Head(tables.heading(key)) for key in keys)]
    return PrintTable("Измеренные уровни помех (2.14)", [head], [rows], kind="by-point") if rows else None


def _corrections(result: Result) -> PrintTable | None:
    points = [point for point in result["points"] if point["quantities"]]
    items = [item for point in points for item in point["quantities"].values()]
    keys = [key for key in CORRECTIONS if any(item.get(key) is not None for item in items)]
    groups = [
        [
            Row(point["name"], [Cell(tables.heading(name)), *(tables.figure(key, "", item) for key in keys)])
            for name, item in point["quantities"].items()
        ]
        for point in points
    ]
    head = [Head(text) for text in ("Точка", "Величина", *(CORRECTIONS[key] for key in keys))]
    return PrintTable("Поправки и определяемые уровни (5.9)", [head], groups, kind="by-point") if groups else None
