"""The corrections of 5.9 and the assessment of section 6, for the sheet and the protocol."""

from collections.abc import Collection, Iterator, Mapping
from typing import TypedDict

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import ABSENT, format_given
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table, number, verdict
from measurements.methods.base import Result, value_at
from measurements.standards.gost_23337_78.calc.case import Quantity
from measurements.standards.gost_23337_78.calc.result import Assessment, Judged, Levels, PointResult, Rated, typed
from measurements.standards.gost_23337_78.sheet.forms import EXACT, cell_html, minutes

LABELS = {
    "measured": _("Measured level"),
    "exact": EXACT,
    "background": _("Mean background"),
    "difference": _("Excess over the background"),
    "k1": _("K1, background"),
    "k2": _("K2, room"),
    "corrected": _("Determined level Lk"),
    "limit": _("Permissible level"),
    "margin": _("Margin to the limit"),
    "verdict": _("Verdict"),
}
WEIGHTED = {"LA": _("LA, dBA"), "LAeq": _("LAeq, dBA"), "LAmax": _("LAmax, dBA")}
# In the words of table 2 of section 6.
VERDICTS = {
    "complies": _("meets the norm"),
    "exceeds": _("does not meet the norm"),
    "undetermined": _("cannot be assessed"),
}
TIMED = ("minutes", "LAeq", "exact", "LAmax")


def heading(quantity: str) -> str:
    return str(WEIGHTED.get(quantity, "")) or gettext("%(band)s Hz, dB") % {"band": format_given(float(quantity))}


class Timed(Levels):
    minutes: float | None
    # What an integrating meter gave is typed, not computed, so it has no formula to open.
    typed: bool


class PointData(TypedDict):
    """A point without its forms, which have live parts of their own."""

    path: str
    quantities: dict[Quantity, Rated]
    total_minutes: float | None
    measurements: list[Timed]


def point_data(index: int, result: Result) -> PointData:
    return of_point(index, typed(result)["points"][index])


def of_point(index: int, point: PointResult) -> PointData:
    return {
        "path": f"points.{index}",
        "quantities": point["quantities"],
        "total_minutes": point["total_minutes"],
        "measurements": [
            Timed(
                typed=not (item["form2"] or item["form4"]),
                minutes=item["minutes"],
                LAeq=item["LAeq"],
                exact=item["exact"],
                LAmax=item["LAmax"],
            )
            for item in point["measurements"]
        ],
    }


def rated_rows(quantities: Collection[str], data: PointData) -> Iterator[Row]:
    """A row is left out while no column has a value for it."""
    found = {str(name): item for name, item in data["quantities"].items()}
    items = [(f"{data['path']}.quantities.{name}", found.get(name)) for name in quantities]
    for key, label in LABELS.items():
        if any(item and item.get(key) is not None for _path, item in items):
            yield Row(
                label,
                [figure(key, *pair, brief=len(items) > 2) for pair in items],
                strong=key == "corrected",
                beside=key in ("limit", "verdict"),
            )


def figure(key: str, path: str, item: Judged | None, *, brief: bool = False, decimals: int = 1) -> Cell:
    if not item or item.get(key) is None:
        return Cell(ABSENT)
    if key == "verdict" and (found := item["verdict"]):
        return verdict(found, brief=True) if brief else Cell(str(VERDICTS[found]), tone=found)
    if key == "limit":
        return Cell(format_given(item["limit"]))
    tone = item["verdict"] if key in ("corrected", "margin") else ""
    return number(value_at(item, key), f"{path}.{key}", decimals, signed=key in ("k1", "k2", "margin"), tone=tone)


def measurements(caption: Text, data: PointData) -> Table:
    """Each measurement of non-steady noise, and their level over the rating time (5.6)."""
    path, rows = data["path"], []
    for place, item in enumerate(data["measurements"]):
        if item["LAeq"] is not None or item["LAmax"] is not None:
            where = f"{path}.measurements.{place}"
            cells = [
                minutes(item["minutes"], f"{where}.minutes"),
                *(number(value_at(item, key), f"{where}.{key}") for key in TIMED[1:]),
            ]
            rows.append(Row(str(place + 1), [Cell(cell.text) for cell in cells] if item["typed"] else cells))
    totalled: tuple[tuple[Quantity, str], ...] = (("LAeq", "measured"), ("LAeq", "exact"), ("LAmax", "measured"))
    totals = [figure(key, f"{path}.quantities.{name}", data["quantities"].get(name)) for name, key in totalled]
    rows.append(
        Row(gettext("In the rating time"), [minutes(data["total_minutes"], f"{path}.total_minutes"), *totals], True)
    )
    head: list[Text] = [gettext("Measurement"), gettext("Duration, min"), WEIGHTED["LAeq"], EXACT, WEIGHTED["LAmax"]]
    return Table(caption, head, rows)


def measurements_html(data: PointData) -> str:
    several = data["quantities"] and len(data["measurements"]) > 1
    return measurements(gettext("Measurements in the rating time"), data).html() if several else ""


def point_html(data: PointData) -> str:
    if not data["quantities"]:
        return ""
    head = [gettext("Quantity"), *map(heading, data["quantities"])]
    return Table(gettext("Corrections and assessment"), head, list(rated_rows(data["quantities"], data))).html()


def assessment_data(result: Result) -> Assessment:
    found = typed(result)
    return {
        "highest": found["highest"],
        "accuracy_class": found["accuracy_class"],
        "recommendations_required": found["recommendations_required"],
    }


def highest(data: Assessment, decimals: Mapping[Quantity, int] | None = None) -> Table:
    items = data["highest"].values()
    keys = [key for key in LABELS if any(item.get(key) is not None for item in items)]
    rows = []
    for name, item in data["highest"].items():
        cells = [figure(key, f"highest.{name}", item, decimals=decimals[name] if decimals else 1) for key in keys]
        rows.append(Row(heading(name), [Cell(item["name"], tone="name"), *cells]))
    return Table(
        gettext("Highest levels among the points (6.1)"),
        [gettext("Quantity"), gettext("Point"), *(str(LABELS[key]) for key in keys)],
        rows,
    )


def assessment_html(data: Assessment) -> str:
    if not data["highest"]:
        return ""
    grade = cell_html(Cell(str(data["accuracy_class"]), "accuracy_class"))
    parts = [
        format_html('<p class="figure-line">{}: {}</p>', gettext("Accuracy class of the result"), grade),
        highest(data).html(),
    ]
    if data["recommendations_required"]:
        notice = gettext("A permissible level is exceeded, so the protocol needs recommendations.")
        parts.append(format_html('<p class="alert alert-warning py-2">{}</p>', notice))
    return "".join(parts)
