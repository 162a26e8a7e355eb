"""What the protocol of appendix А prints of a session."""

from collections.abc import Iterator
from typing import Any

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given, format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable, as_typed
from measurements.entry.engine.tables import Cell, Row, verdict
from measurements.methods.base import Result
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED
from measurements.standards.gost_23337_2014.printing.forms import Forms
from measurements.standards.gost_23337_2014.sheet import tables

BANDS_PER_TABLE = 14
VERDICT_FINDINGS = ("largest-exceeds", "maximum-undetermined")


def session(printed: PrintedSession) -> dict[str, Any]:
    if not (result := printed.result):
        return {}
    forms = Forms(printed, result)
    events = list(forms.events())
    return {
        "exceeded": printed.verdict == "exceeds",
        "events": bool(events),
        "total_noise": any(item["total_noise"] for point in result["points"] for item in _items(point)),
        "tables": [*events, *forms.weighted(), *forms.octaves()],
        "thirds": list(forms.thirds()),
        "reverberation": list(_reverberation(printed.case)),
        "chart": _chart(result, printed.conformity),
        "uncertainty": _uncertainty(printed.case, result),
        "comparison": _comparison(result),
        "points_by_verdict": {
            name: _in_points([point["name"] for point in result["points"] if point["verdict"] == name])
            for name in ("complies", "exceeds", "undetermined")
        },
    }


def _in_points(names: list[str]) -> str:
    return f"{'точках' if len(names) > 1 else 'точке'} {', '.join(names)}" if names else ""


def _reverberation(case: dict[str, Any]) -> Iterator[PrintTable]:
    times = case.get("room", {}).get("reverberation_s", {})
    bands = sorted(times, key=float)
    name = "третьоктавных" if case["bands"] == "third" else "октавных"
    for start in range(0, len(bands), BANDS_PER_TABLE):
        part = bands[start : start + BANDS_PER_TABLE]
        rows = [Row("Время реверберации, с", [as_typed(times[band]) for band in part])]
        yield PrintTable.by_band("Время реверберации помещения", part, [rows], {}, kind="brief", bands_name=name)


def _chart(result: Result, conformity: bool) -> dict[str, str] | None:
    """The spectrum of the point that is the loudest in most bands. Bars over a limit would be a verdict."""
    loudest = [index for band, index in result["governing"].items() if band in OCTAVES]
    if not loudest:
        return None
    data = tables.spectrum(result["points"][max(sorted(loudest), key=loudest.count)])
    if not conformity:
        data["limit"] = [None] * len(OCTAVES)
    return {"svg": tables.chart_svg(data), "caption": f"Октавный спектр шума в точке {data['name']}"}


def _items(point: Result) -> Iterator[Result]:
    return (item for group in ("quantities", "octaves") for item in point.get(group, {}).values() if item["n"])


def _uncertainty(case: dict[str, Any], result: Result) -> dict[str, Any] | None:
    items = [item for point in result["points"] for item in _items(point)]
    if not items:
        return None
    return {
        "factor": case["options"].get("coverage_factor", 2),
        "u_b": items[0]["u_b"],
        "error_db": case["meter"].get("error_db"),
        "grade": result["grade"],
    }


def _comparison(result: Result) -> PrintTable | None:
    """For each limit the loudest point (8.10), and the loudest of the points that fail in another way."""
    rows = []
    for quantity in (*WEIGHTED, *OCTAVES):
        rated = [
            (point["name"], item)
            for point in result["points"]
            if (
                item := point.get("octaves" if quantity in OCTAVES and "octaves" in point else "quantities").get(
                    quantity
                )
            )
            and item["verdict"]
        ]
        shown: set[str] = set()
        for name, item in sorted(rated, key=lambda pair: -pair[1]["rating"]):
            if item["verdict"] not in shown:
                shown |= {item["verdict"], "complies"}
                rows.append(_compared(quantity, name, item))
    head = ("Оценочный уровень", "Допустимый уровень", "Запас до допустимого")
    if not rows:
        return None
    heads = [Head("Величина"), Head("Точка", 2), *map(Head, head), Head("Оценка", 2)]
    return PrintTable("Сопоставление с допустимыми уровнями", [heads], [rows], kind="brief")


def _compared(quantity: str, point: str, item: Result) -> Row:
    label = f"{quantity}, дБА" if quantity in WEIGHTED else f"Октава {format_given(float(quantity))} Гц, дБ"
    numbers = (format_number(item["rating"]), format_given(item["limit"]), format_number(item["margin"], signed=True))
    return Row(label, [Cell(point, span=2), *map(Cell, numbers), verdict(item["verdict"])._replace(span=2)])
