"""The lists of measuring points (`p1`, `p2` …) and of noise sources (`s1`, `s2` …)."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.entry.engine.fields import RECORDED, Field
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import Site

MAX_POINTS = 200
# The rows under a point (`p1.r2`), and the list that they fill in the case.
NESTED_ROWS = {"r": "readings", "b": "background", "m": "measurements", "d": "measurements"}
NAME = Field("name", _("Label"), help=_("Without a label, a point goes by its number."), to="points.*.name")
DESCRIPTION = Field("description", _("Where it is"), wide=True, to=RECORDED)
HEIGHT = Field("height", _("Height, m"), "number", True, low=0, high=1000, to="points.*.height_m")
SOURCE_COLUMNS = (
    Field("name", _("Source"), required=True, wide=True, to=RECORDED),
    Field("mode", _("How it runs, and the character of its noise"), wide=True, to=RECORDED),
)


def site_points(site: Site) -> dict[str, str]:
    """The cells that a new session starts with."""
    values = {"plan_scale": site.plan_scale}
    for number, point in enumerate(site.points.all(), 1):
        cells = {
            "name": point.name,
            "description": point.description,
            "height": point.height_m,
            "x": point.x,
            "y": point.y,
        }
        values |= {f"p{number}:{column}": value for column, value in cells.items()}  # type: ignore[misc]
    return {key: str(value) for key, value in values.items() if value not in (None, "")}


def points(sheet: SessionSheet, section: Section, columns: Sequence[Field]) -> dict[int, dict[str, Any]]:
    """The grid of points, with NAME before `columns`. Each returned row has a `name`."""
    grid = section.grid("points", [NAME, *columns], title=_("Measuring points"))
    rows = grid.rows("p", _("Point"), minimum=1, maximum=MAX_POINTS, removable=True)
    for number, row in rows.items():
        row.setdefault("name", str(number))
    uses = Counter(row["name"] for row in rows.values())
    for number, row in rows.items():
        if uses[row["name"]] > 1:
            sheet.cells.errors[f"p{number}:name"] = gettext("Another point has this label.")
    if not rows:
        sheet.problems.append(gettext("Add at least one measuring point."))
    sheet.printed["points"] = [{"number": number, **row} for number, row in rows.items()]
    _name_rows(sheet, rows)
    return rows


def _name_rows(sheet: SessionSheet, rows: dict[int, dict[str, Any]]) -> None:
    """Tells the page what the points are called, and which rows hold each part of the case's `points`."""
    label = gettext("Point %(name)s")
    for index, (number, row) in enumerate(rows.items()):
        sheet.points[f"p{number}"] = label % {"name": row["name"]}
        sheet.rows[f"points.{index}"] = f"p{number}"
        for letter, part in NESTED_ROWS.items():
            for place, nested in enumerate(sheet.cells.numbers(f"p{number}.{letter}")):
                sheet.rows[f"points.{index}.{part}.{place}"] = f"p{number}.{letter}{nested}"
    sheet.takes_a_point = max(rows, default=0) < MAX_POINTS


def sources(
    sheet: SessionSheet, section: Section, columns: Sequence[Field] = SOURCE_COLUMNS
) -> dict[int, dict[str, Any]]:
    rows = section.grid("sources", columns, title=_("Noise sources")).rows("s", _("Source"), minimum=1, removable=True)
    if not rows:
        sheet.problems.append(gettext("Name at least one noise source."))
    sheet.printed["sources"] = [{"number": number, **row} for number, row in rows.items()]
    return rows
