"""Form 2 and the tables about the points, for the sheet and the protocol. Each takes only the part that it shows."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TypedDict

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.blocks import Live
from measurements.entry.engine.tables import Cell, Row, Table, number
from measurements.methods.base import Result, value_at
from measurements.standards.plant_survey.calc.case import QUANTITIES
from measurements.standards.plant_survey.calc.result import Gap, Means, Walk, typed

REASONS = {"spacing": _("over 50 m apart"), "level-step": _("levels differ by over 5 dBA")}
DIMENSIONS = {"area_m2": _("Plant area, m²"), "size_m": _("Largest dimension of the plant, m")}
FORM_2 = ("mean_LAeq", "mean_LAmax", "LWA", "LWA_max")


class Index(TypedDict):
    index: int
    name: str
    value: float


class Form2(TypedDict):
    layout: str
    mean_LAeq: float | None
    mean_LAmax: float | None
    LWA: float | None
    LWA_max: float | None
    error_db: float
    directivity: list[Index]


def means(result: Result) -> Means:
    found = typed(result)
    return Means(averaging=found["averaging"], mean_LAeq=found["mean_LAeq"], mean_LAmax=found["mean_LAmax"])


def mean_rows(data: Means) -> Iterator[Row]:
    """The rows under Form 1, whose first two columns are times."""
    times, averaging = Cell(span=2), data["averaging"]
    spreads = [number(averaging[name]["spread"], f"averaging.{name}.spread") for name in QUANTITIES]
    yield Row(gettext("Spread of levels"), [times, *spreads])
    levels = [number(data["mean_LAeq"], "mean_LAeq"), number(data["mean_LAmax"], "mean_LAmax")]
    yield Row(gettext("Mean level"), [times, *levels], True)


def form_2_data(result: Result) -> Form2:
    found = typed(result)
    return Form2(
        layout=found["layout"],
        mean_LAeq=found["mean_LAeq"],
        mean_LAmax=found["mean_LAmax"],
        LWA=found["LWA"],
        LWA_max=found["LWA_max"],
        error_db=found["error_db"],
        directivity=[
            Index(index=index, name=point["name"], value=point["directivity"])
            for index, point in enumerate(found["points"])
            if point["directivity"] is not None
        ],
    )


def form_2(data: Form2, *, links: bool = True) -> str:
    values = {key: number(value_at(data, key), key) for key in FORM_2}
    indices = [
        (item["name"], number(item["value"], f"points.{item['index']}.directivity", signed=True))
        for item in data["directivity"]
    ]
    context = {
        "links": links,
        "contour": data["layout"] == "contour",
        "values": values,
        "indices": indices,
        "error": format_given(data["error_db"]),
    }
    return render_to_string("methods/plant_survey/form_2.html", context)


def walk_data(result: Result) -> Walk:
    """`from_outline` says whether the distances from the boundary are calculated or typed."""
    found = typed(result)
    return Walk(
        points=found["points"], order=found["order"], segments=found["segments"], from_outline=found["from_outline"]
    )


def walk(data: Walk) -> Table:
    """The points in walking order, each with the step to the next."""
    segments = {segment["from"]: (index, segment) for index, segment in enumerate(data["segments"])}
    rows = []
    for index in data["order"]:
        point, path = data["points"][index], f"points.{index}"
        measured = data["from_outline"] and point["x"] is not None
        cells = [
            number(point["distance_m"], f"{path}.distance_m" if measured else ""),
            number(point["duration_min"], f"{path}.duration_min", 0),
            number(point["background_difference"], f"{path}.background_difference"),
            number(point["deviation"], f"{path}.deviation", signed=True),
        ]
        if index in segments:
            position, segment = segments[index]
            cells.append(Cell(data["points"][segment["to"]]["name"], tone="names"))
            cells += [
                number(segment[key], f"segments.{position}.{key}") for key in ("spacing_m", "step_LAeq", "step_LAmax")
            ]
        else:
            cells += [Cell("—")] * 4
        rows.append(Row(point["name"], cells))
    head = [
        *(gettext("Point"), gettext("From the boundary, m"), gettext("Minutes"), gettext("Above other noise, dBA")),
        *(gettext("LAeq less the mean, dBA"), gettext("Next point"), gettext("To the next point, m")),
        *(gettext("Step in LAeq, dBA"), gettext("Step in LAmax, dBA")),
    ]
    return Table(gettext("The points in walking order (2.5, 2.6, 2.9, 2.13)"), head, rows)


def _gaps_html(gaps: Sequence[Gap]) -> str:
    if not gaps:
        return format_html("<p>{}</p>", gettext("No points need to be added."))
    rows = []
    for index, gap in enumerate(gaps):
        why = Cell("; ".join(str(REASONS[reason]) for reason in gap["reasons"]), tone="names")
        rows.append(Row(f"{gap['after']}–{gap['before']}", [why, number(gap["count"], f"add_points.{index}.count", 0)]))
    head = [gettext("Between points"), gettext("Why"), gettext("Number of points to add")]
    return Table(gettext("Points to add (2.6); the plan shows their places"), head, rows).html()


def _dimensions_html(values: Mapping[str, float]) -> str:
    rows = [Row(DIMENSIONS[key], [number(value, key)]) for key, value in values.items()]
    return Table(gettext("From the outline"), [gettext("Quantity"), gettext("Value")], rows).html()


def dimensions_live(typed: Collection[str]) -> Live:
    """What the outline gives in place of the dimensions that were not `typed`."""
    keys = [key for key in DIMENSIONS if key not in typed]
    return Live(
        "dimensions", lambda result: {key: result[key] for key in keys if result[key]} or None, _dimensions_html
    )


def gaps_live() -> Live:
    return Live("gaps", lambda result: typed(result)["add_points"], _gaps_html)


def walk_live() -> Live:
    return Live("walk", walk_data, lambda data: walk(data).html() if data["points"] else "")


def form_2_live() -> Live:
    return Live("form2", form_2_data, form_2)
