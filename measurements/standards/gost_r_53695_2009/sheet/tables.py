"""The computed figures of 9.3, for the sheet and the protocol."""

from collections.abc import Sequence
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table, number
from measurements.methods.base import Result

GRADES = {2: _("2 (engineering)"), 3: _("3 (survey)")}
RUN_HEAD = {
    "mean": _("Mean L′Aeq"),
    "background": _("Background L″Aeq"),
    "delta": "ΔLA",
    "k1": "K1A",
    "k2": "K2A",
    "emission": _("Emission level LAeq"),
    "LAmax": _("Maximum level LAmax"),
}
SAMPLE_HEAD = {
    "n": _("Runs, n"),
    "mean": _("Mean over the runs"),
    "s": _("Standard deviation s"),
    "u_s": _("From the sample, us"),
    "u": _("Uncertainty u"),
    "declared": _("Test result"),
}
UPPER_BOUND = _("≤ marks an upper bound: the background is missing, or less than 3 dBA below the noise (8.1.2).")


def side_label(name: object) -> str:
    return gettext("Side %(name)s") % {"name": name}


def _bounded(cell: Cell, upper_bound: bool) -> Cell:
    return cell._replace(text=f"≤ {cell.text}") if upper_bound and cell.path else cell


def runs(caption: Text, index: int, side: Result) -> Table:
    rows = []
    for place, run in enumerate(side["runs"]):
        cells = {key: number(run.get(key), f"sides.{index}.runs.{place}.{key}") for key in RUN_HEAD}
        cells["k2"] = number(side["k2"], f"sides.{index}.k2")
        cells["emission"] = _bounded(cells["emission"], run["upper_bound"])
        rows.append(Row(str(place + 1), list(cells.values())))
    return Table(caption, [gettext("Run"), *map(str, RUN_HEAD.values())], rows)


def _figure(index: int, side: Result, quantity: str, key: str) -> Cell:
    cell = number(side[quantity][key], f"sides.{index}.{quantity}.{key}", 0 if key == "n" else 1)
    cell = _bounded(cell, side["upper_bound"] and quantity == "LAeq" and key in ("mean", "declared"))
    return cell._replace(tone="declared") if key == "declared" else cell


def sample(caption: Text, index: int, side: Result) -> Table:
    rows = [Row(name, [_figure(index, side, name, key) for key in SAMPLE_HEAD]) for name in ("LAeq", "LAmax")]
    return Table(caption, [gettext("Quantity"), *map(str, SAMPLE_HEAD.values())], rows)


def reference(caption: Text, index: int, figures: Result) -> Table:
    path, rows = f"sides.{index}.reference", []
    for place, point in sorted(enumerate(figures["points"]), key=lambda pair: pair[1]["y_m"] or 0):
        computed = [number(point[key], f"{path}.points.{place}.{key}") for key in ("distance_m", "calculated")]
        y, *levels = (Cell(format_given(point[key])) for key in ("y_m", "LAeq", "background"))
        rows.append(Row(f"{index + 1}.{place + 1}", [y, *computed, *levels]))
    means = [number(figures[key], f"{path}.{key}") for key in ("calculated", "mean", "background")]
    rows.append(Row(gettext("Mean level"), [Cell(span=2), *means]))
    for label, key in (("K1A", "k1"), (gettext("Measured, less K1A"), "measured"), ("K2A", "k2")):
        rows.append(Row(label, [Cell(span=3), number(figures[key], f"{path}.{key}"), Cell()], strong=key == "k2"))
    head = [
        gettext("Point"),
        gettext("y, m"),
        gettext("R, m"),
        gettext("Calculated level"),
        gettext("Measured level"),
        gettext("Background"),
    ]
    return Table(caption, head, rows)


def side_html(data: tuple[int, Result]) -> str:
    index, side = data
    parts = (
        [reference(gettext("K2A by the reference source, dBA"), index, side["reference"])] if side["reference"] else []
    )
    if side["runs"]:
        parts += [
            runs(gettext("Levels by run, dBA"), index, side),
            sample(gettext("Result and uncertainty, dBA"), index, side),
        ]
    return "".join(table.html() for table in parts)


def grade(value: int | None, path: str) -> Cell:
    return Cell(str(GRADES[value]), path) if value else Cell("—")


def declared_data(result: Result) -> dict[str, Any]:
    keys = ("name", "LAeq", "LAmax", "k2", "min_delta", "upper_bound", "grade")
    return {"grade": result["grade"], "sides": [{key: side[key] for key in keys} for side in result["sides"]]}


def declared(caption: Text, data: dict[str, Any]) -> Table:
    """What goes into the site's technical documents (4.3), with a column for each side."""
    sides: Sequence[tuple[int, Result]] = list(enumerate(data["sides"]))
    figures = (
        (gettext("Runs, n"), "LAeq", "n"),
        (gettext("Mean equivalent emission level"), "LAeq", "mean"),
        (gettext("Its uncertainty u"), "LAeq", "u"),
        (gettext("Test result LAeq"), "LAeq", "declared"),
        (gettext("Mean maximum level"), "LAmax", "mean"),
        (gettext("Its uncertainty u"), "LAmax", "u"),
        (gettext("Test result LAmax"), "LAmax", "declared"),
    )
    rows = [
        Row(label, [_figure(index, side, quantity, key) for index, side in sides], strong=key == "declared")
        for label, quantity, key in figures
    ]
    for label, key in (
        (gettext("Smallest excess over the background"), "min_delta"),
        (gettext("Correction K2A"), "k2"),
    ):
        rows.append(Row(label, [number(side[key], f"sides.{index}.{key}") for index, side in sides]))
    rows.append(Row(gettext("Accuracy grade (8.4)"), [grade(side["grade"], f"sides.{i}.grade") for i, side in sides]))
    rows.append(Row(gettext("Grade for the whole site"), [grade(data["grade"], "grade")._replace(span=len(sides))]))
    return Table(caption, [gettext("Quantity"), *(side_label(side["name"]) for _index, side in sides)], rows)


def declared_html(data: dict[str, Any]) -> str:
    table = declared(gettext("Values for the site's technical documents, dBA"), data).html()
    bounded = any(side["upper_bound"] for side in data["sides"])
    return table + (format_html('<p class="form-text">{}</p>', UPPER_BOUND) if bounded else "")
