"""The computed figures of 9.3, for the sheet and the protocol."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table, number
from measurements.standards.gost_r_53695_2009.calc import formulas
from measurements.standards.gost_r_53695_2009.calc.result import (
    QUANTITIES,
    Quantity,
    ReferenceFigures,
    RunFigures,
    SideFigures,
    SideSummary,
    SiteResult,
    Surroundings,
)

Statistic = Literal["n", "mean", "s", "u_s", "u", "declared"]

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
SAMPLE_HEAD: dict[Statistic, Text] = {
    "n": _("Runs, n"),
    "mean": _("Mean over the runs"),
    "s": _("Standard deviation s"),
    "u_s": _("From the sample, us"),
    "u": _("Uncertainty u"),
    "declared": _("Test result"),
}
UPPER_BOUND = _("≤ marks an upper bound: the background is missing, or less than 3 dBA below the noise (8.1.2).")


class Declared(TypedDict):
    grade: int | None
    sides: Sequence[SideSummary]


def side_label(name: object) -> str:
    return gettext("Side %(name)s") % {"name": name}


def _bounded(cell: Cell, upper_bound: bool) -> Cell:
    return cell._replace(text=f"≤ {cell.text}") if upper_bound and cell.path else cell


def _entered(level_db: float | None) -> Cell:
    """With every digit that it has, and at least one decimal."""
    return Cell(format_given(level_db) if level_db and level_db != round_half_up(level_db) else format_number(level_db))


def _decimals(run: RunFigures) -> int:
    """Two where the levels to one decimal would put ΔL on the other side of 3, 6 or 10 dBA."""
    if run["mean"] is None or run["background"] is None or run["delta"] is None:
        return 1

    def outcome(delta_db: float) -> tuple[int | None, bool]:
        return formulas.grade(delta_db, 0, 0), formulas.k1_db(delta_db) == 0

    return 1 if outcome(round_half_up(run["mean"]) - round_half_up(run["background"])) == outcome(run["delta"]) else 2


def runs(caption: Text, index: int, side: SideFigures) -> Table:
    rows = []
    for place, run in enumerate(side["runs"]):
        path, decimals = f"sides.{index}.runs.{place}", _decimals(run)
        cells = [
            number(run["mean"], f"{path}.mean", decimals),
            number(run["background"], f"{path}.background", decimals),
            number(run["delta"], f"{path}.delta"),
            number(run["k1"], f"{path}.k1"),
            number(side["k2"], f"sides.{index}.k2"),
            _bounded(number(run["emission"], f"{path}.emission"), run["upper_bound"]),
            _bounded(number(run["LAmax"], f"{path}.LAmax"), run.get("maximum_masked", False)),
        ]
        rows.append(Row(str(place + 1), cells))
    return Table(caption, [gettext("Run"), *map(str, RUN_HEAD.values())], rows)


def is_bounded(side: SideSummary, quantity: Quantity) -> bool:
    return side["upper_bound"] if quantity == "LAeq" else side.get("maximum_masked", False)


def _figure(index: int, side: SideSummary, quantity: Quantity, key: Statistic) -> Cell:
    cell = number(side[quantity][key], f"sides.{index}.{quantity}.{key}", 0 if key == "n" else 1)
    cell = _bounded(cell, is_bounded(side, quantity) and key in ("mean", "declared"))
    return cell._replace(tone="declared") if key == "declared" else cell


def sample(caption: Text, index: int, side: SideSummary) -> Table:
    rows = [Row(name, [_figure(index, side, name, key) for key in SAMPLE_HEAD]) for name in QUANTITIES]
    return Table(caption, [gettext("Quantity"), *map(str, SAMPLE_HEAD.values())], rows)


def reference(caption: Text, index: int, figures: ReferenceFigures) -> Table:
    path, rows = f"sides.{index}.reference", []
    for place, point in sorted(enumerate(figures["points"]), key=lambda pair: pair[1]["y_m"] or 0):
        y, levels = Cell(format_given(point["y_m"])), [_entered(point["LAeq"]), _entered(point["background"])]
        distance = number(point["distance_m"], f"{path}.points.{place}.distance_m")
        calculated = number(point["calculated"], f"{path}.points.{place}.calculated")
        rows.append(Row(f"{index + 1}.{place + 1}", [y, distance, calculated, *levels]))

    def cell(key: Literal["calculated", "mean", "background", "k1", "measured", "k2"]) -> Cell:
        return number(figures[key], f"{path}.{key}")

    rows.append(Row(gettext("Mean level"), [Cell(span=2), cell("calculated"), cell("mean"), cell("background")]))
    for label, last in (("K1A", cell("k1")), (gettext("Measured, less K1A"), cell("measured")), ("K2A", cell("k2"))):
        rows.append(Row(label, [Cell(span=3), last, Cell()], strong=label == "K2A"))
    head = [
        gettext("Point"),
        gettext("y, m"),
        gettext("R, m"),
        gettext("Calculated level"),
        gettext("Measured level"),
        gettext("Background"),
    ]
    return Table(caption, head, rows)


def buildings(around: Surroundings) -> Table:
    rows = [
        Row(
            gettext("Building %(number)s") % {"number": item["name"]},
            [
                number(item["distance_m"], f"surroundings.buildings.{place}.distance_m"),
                number(item["width_m"], f"surroundings.buildings.{place}.width_m"),
                Cell(gettext("yes") if item["reflects"] else gettext("no")),
            ],
        )
        for place, item in enumerate(around["buildings"])
    ]
    caption = gettext("Buildings on the plan, against the notes to 5.3: obstacles count within %(reach)s m")
    head = ["", gettext("From the boundary, m"), gettext("Largest dimension, m"), gettext("Can reflect sound")]
    return Table(caption % {"reach": format_number(around["reach_m"])}, head, rows)


def buildings_html(around: Surroundings) -> str:
    return buildings(around).html() if around["buildings"] else ""


def sample_html(data: tuple[int, SideFigures]) -> str:
    index, side = data
    if not side["runs"]:
        return ""
    rows = [
        Row(label, [_figure(index, side, name, key) for name in QUANTITIES], strong=key == "declared")
        for key, label in SAMPLE_HEAD.items()
    ]
    return Table(gettext("Result and uncertainty, dBA"), [gettext("Quantity"), *QUANTITIES], rows).html()


def side_html(data: tuple[int, SideFigures]) -> str:
    index, side = data
    parts = (
        [reference(gettext("K2A by the reference source, dBA"), index, side["reference"])] if side["reference"] else []
    )
    if side["runs"]:
        parts.append(runs(gettext("Levels by run, dBA"), index, side))
    return "".join(table.html() for table in parts)


def grade(value: int | None, path: str) -> Cell:
    return Cell(str(GRADES[value]), path) if value else Cell("—")


def declared_data(result: SiteResult) -> Declared:
    return {"grade": result["grade"], "sides": result["sides"]}


def declared(caption: Text, data: Declared) -> Table:
    """What goes into the site's technical documents (4.3), with a column for each side."""
    sides = list(enumerate(data["sides"]))
    figures: Sequence[tuple[str, Quantity, Statistic]] = (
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
    smallest = [number(side["min_delta"], f"sides.{index}.min_delta") for index, side in sides]
    rows.append(Row(gettext("Smallest excess over the background"), smallest))
    rows.append(Row(gettext("Correction K2A"), [number(side["k2"], f"sides.{index}.k2") for index, side in sides]))
    rows.append(Row(gettext("Accuracy grade (8.4)"), [grade(side["grade"], f"sides.{i}.grade") for i, side in sides]))
    rows.append(Row(gettext("Grade for the whole site"), [grade(data["grade"], "grade")._replace(span=len(sides))]))
    return Table(caption, [gettext("Quantity"), *(side_label(side["name"]) for _index, side in sides)], rows)


def declared_html(data: Declared) -> str:
    table = declared(gettext("Values for the site's technical documents, dBA"), data).html()
    bounded = any(is_bounded(side, quantity) for side in data["sides"] for quantity in QUANTITIES)
    return table + (format_html('<p class="form-text">{}</p>', UPPER_BOUND) if bounded else "")
