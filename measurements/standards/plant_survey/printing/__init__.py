"""What the protocol of appendix 3 prints, besides the parts that all methods share."""

from typing import Any

from django.utils.safestring import mark_safe

from measurements.acoustics.rounding import format_given
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.engine.tables import Cell, Row, Table
from measurements.methods.base import Result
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
    if result := printed.result:
        rows = [Row(point["name"], _form_1_cells(point)) for point in result["points"]]
        own |= {
            "form_1": PrintTable("Форма 1. Измеренные уровни звука", FORM_1_HEAD, [rows], kind="form-1"),
            "form_2": mark_safe(tables.form_2(tables.form_2_data(result), links=False)),
            "averages": {name: AVERAGES.get(item["kind"], "—") for name, item in result["averaging"].items()},
            "walk": PrintTable.of(_without_empty_columns(tables.walk(tables.walk_data(result))), "by-point"),
        }
    return own


def _without_empty_columns(table: Table) -> Table:
    kept = [n for n in range(len(table.head) - 1) if any(row.cells[n].text != "—" for row in table.rows)]
    rows = [Row(row.label, [row.cells[n] for n in kept]) for row in table.rows]
    return Table(table.caption, [table.head[0], *(table.head[n + 1] for n in kept)], rows)


def _places(printed: PrintedSession) -> list[dict[str, Any]]:
    """The points as the case has them, with their descriptions."""
    pairs = zip(printed.case["points"], printed.data["points"], strict=True)
    return [point | {"description": row.get("description", "")} for point, row in pairs]


def _form_1_cells(point: Result) -> list[Cell]:
    times = [Cell(point[key][:5] if point[key] else "—") for key in ("start", "end")]
    return [*times, Cell(format_given(point["LAeq"])), Cell(format_given(point["LAmax"]))]
