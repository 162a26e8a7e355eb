"""What the protocol of appendix 3 prints, besides the parts that all methods share."""

from typing import Any

from django.utils.safestring import mark_safe

from measurements.acoustics.rounding import format_given, format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.engine.tables import Cell, Row, Table
from measurements.methods.steps import place
from measurements.standards.plant_survey.calc.result import Averaging, PointResult, typed
from measurements.standards.plant_survey.sheet import tables

AVERAGES = {"arithmetic": "арифметическое, формула 5", "energy": "энергетическое, формула 4"}
FORM_1_HEAD = (
    (
        Head("Номера точек измерений", down=2),
        Head("Время проведения измерений", span=2),
        Head("Эквивалентный уровень звука LAeq, дБА", down=2),
        Head("Максимальный уровень звука LAmax, дБА", down=2),
    ),
    (Head("начало"), Head("окончание")),
)


def session(printed: PrintedSession) -> dict[str, Any]:
    own: dict[str, Any] = {"sources": printed.data["sources"], "points": _places(printed)}
    if printed.result:
        result = typed(printed.result)
        rows = [Row(point["name"], _form_1_cells(point)) for point in result["points"]]
        own |= {
            "form_1": PrintTable("Форма 1. Измеренные уровни звука", FORM_1_HEAD, [rows], kind="form-1"),
            "form_2": mark_safe(tables.form_2(tables.form_2_data(printed.result), links=False)),
            "vertices": ", ".join(map(place, printed.case["plant"])) if result["from_outline"] else "",
            "inside": any((point["distance_m"] or 0) < 0 for point in result["points"]),
            "averages": {name: _averaged(item) for name, item in result["averaging"].items()},
            "walk": PrintTable.of(_without_empty_columns(tables.walk(tables.walk_data(printed.result))), "by-point"),
        }
    return own


def _averaged(item: Averaging) -> str:
    if not item["kind"]:
        return "—"
    return f"{AVERAGES[item['kind']]} (число уровней {item['count']}, разброс {format_number(item['spread'])} дБА)"


def _without_empty_columns(table: Table) -> Table:
    kept = [n for n in range(len(table.head) - 1) if any(row.cells[n].text != "—" for row in table.rows)]
    rows = [Row(row.label, [row.cells[n] for n in kept]) for row in table.rows]
    return Table(table.caption, [table.head[0], *(table.head[n + 1] for n in kept)], rows)


def _places(printed: PrintedSession) -> list[dict[str, Any]]:
    """The points as the case has them, with their descriptions."""
    pairs = zip(printed.case["points"], printed.data["points"], strict=True)
    return [point | {"description": row.get("description", "")} for point, row in pairs]


def _form_1_cells(point: PointResult) -> list[Cell]:
    times = [Cell(clock[:5] if clock else "—") for clock in (point["start"], point["end"])]
    return [*times, Cell(format_given(point["LAeq"])), Cell(format_given(point["LAmax"]))]
