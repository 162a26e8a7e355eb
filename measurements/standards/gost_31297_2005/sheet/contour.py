"""The plan, the contour and its points: drawn, pasted or proposed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.acoustics.rounding import format_number
from measurements.entry.common import plan, points
from measurements.entry.engine.blocks import Block, Button, View
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.base import Result
from measurements.methods.outlines import XY
from measurements.methods.registry import calculate
from measurements.standards.gost_31297_2005.calc.proposal import propose
from measurements.standards.gost_31297_2005.calc.result import typed
from measurements.standards.gost_31297_2005.sheet import fields as f
from measurements.standards.gost_31297_2005.sheet import tables

Rows = dict[int, dict[str, Any]]
COLUMNS = (*plan.POINT_AXES, f.INACCESSIBLE, f.REASON)
POINT_CELL = re.compile(r"p[0-9]+:(.+)")
PLACE_COLUMNS = {points.NAME.key, *(column.key for column in COLUMNS)}


@dataclass
class FieldSheetLink(Block):
    session_id: int

    def shape(self) -> Any:
        return self.session_id

    def html(self, view: View) -> str:
        markup = '<a class="btn btn-sm btn-outline-secondary action" href="{}">{}</a>'
        return format_html(markup, reverse("session-field-sheet", args=[self.session_id]), _("Field sheet (PDF)"))


def add(sheet: SessionSheet, case: dict[str, Any], sources: Rows) -> tuple[Rows, dict[int, XY]]:
    """Returns the rows of the points, which are also in the case, and the places of the sources in metres."""
    # The plan needs the points' rows, but they are shown after it.
    listed = Section(sheet.cells, "points", _("Measuring points"))
    rows = points.points(sheet, listed, COLUMNS)
    drawn = plan.add(
        sheet,
        points=rows,
        sources={number: _named_with_role(row) for number, row in sources.items()},
        scaled=True,
        polygons=(f.PLANT, f.CONTOUR),
        inaccessible=f.INACCESSIBLE.key,
        overlay=_overlay,
    )
    sheet.finishers.append(partial(_name_the_symbol, sheet))
    case |= drawn.polygons if drawn.in_metres else {}
    places = drawn.points if drawn.in_metres else {}
    case["points"] = [_point(row, places.get(number)) for number, row in rows.items()]
    _controls(sheet, case, drawn)
    listed.add(tables.points_live())
    sheet.sections.append(listed)

    outside = {number: row for number, row in sources.items() if row.get("role") in ("background", "reflector")}
    if unplaced := [row.get("name", str(number)) for number, row in outside.items() if number not in drawn.sources]:
        sheet.problems.append(_("Section 12 asks for these on the plan: %(names)s.") % {"names": ", ".join(unplaced)})
    return rows, drawn.sources if drawn.in_metres else {}


def _named_with_role(row: dict[str, Any]) -> dict[str, Any]:
    role = row.get("role", "plant")
    return row if role == "plant" else {**row, "name": f"{row.get('name', '')}: {f.ROLES[role]}"}


def _name_the_symbol(sheet: SessionSheet, _result: Result) -> None:
    if drawing := sheet.printed["plan"]:
        drawing["meanings"]["source"] = _("Source or object")


def _overlay(result: Result) -> plan.Overlay:
    failing = [row["name"] for row in typed(result)["points"] if row["faults"]]
    return plan.Overlay(flagged=failing, meaning=_("Point that fails 9.1.1"))


def _point(row: dict[str, Any], place: XY | None) -> dict[str, Any]:
    point = {"name": row["name"], **dict(zip("xy", place or (), strict=False))}
    return point | ({"inaccessible": True, "reason": row.get("reason", "")} if row.get("inaccessible") else {})


def _controls(sheet: SessionSheet, case: dict[str, Any], drawn: plan.Plan) -> None:
    section = sheet.section("contour", _("Contour and microphone height"))
    values = section.fields(f.WANTED_DISTANCE, f.MICROPHONE_HEIGHT)
    act = partial(_proposal, sheet, case, drawn, values["wanted_distance"])
    label = _("Propose the contour and points")
    if sheet.cells.values.get("contour") or case["points"]:
        section.add(
            Button("propose-again", label, act, _("Replace the present contour, points and microphone height?"))
        )
    else:
        section.add(Button("propose", label, act))
    section.add(Button("height", _("Take the calculated height"), partial(_calculated_height, sheet, case)))
    section.add(FieldSheetLink(sheet.session.pk))
    section.add(tables.geometry_live())


def _proposal(sheet: SessionSheet, case: dict[str, Any], drawn: plan.Plan, wanted_m: float | None) -> Mapping[str, str]:
    cells = sheet.cells
    old = {key: match[1] for key in cells.values if (match := POINT_CELL.fullmatch(key))}
    if not PLACE_COLUMNS.issuperset(old.values()):
        raise Refused(
            _(
                "The points hold readings, which belong to their present places. "
                "Clear the readings first, or copy the session without them."
            )
        )
    if not drawn.in_metres:
        raise Refused(_("Set the scale of the plan."))
    for key in cells.errors:
        if key in ("plant", "wanted_distance", "low_sources") or re.fullmatch(r"s[0-9]+:(height|count|role)", key):
            raise Refused(f"{cells.label(key)}: {cells.errors[key]}")
    found = propose(case["plant"], case["source_heights_m"], low_sources=case["low_sources"], mean_distance_m=wanted_m)
    if not found["contour"]:
        raise Refused(*(item["message"] for item in found["findings"] if item["severity"] == "error"))
    if len(found["points"]) > points.MAX_POINTS:
        message = _("This contour needs %(count)s points, and a session holds at most %(most)s.")
        raise Refused(message % {"count": len(found["points"]), "most": points.MAX_POINTS})

    changes = dict.fromkeys(old, "") | {"contour": plan.write_vertices(found["contour"])}
    for number, point in enumerate(found["points"], 1):
        changes[f"p{number}:name"] = point["name"]
        changes |= {
            f"p{number}:x": plan.write_coordinate(point["x"]),
            f"p{number}:y": plan.write_coordinate(point["y"]),
        }
    height_m = found["microphone"].get("height_m")
    return changes | {f.MICROPHONE_HEIGHT.key: "" if height_m is None else format_number(height_m)}


def _calculated_height(sheet: SessionSheet, case: dict[str, Any]) -> Mapping[str, str]:
    known = {key: case.get(key) for key in ("contour", "source_heights_m", "low_sources")}
    height_m = typed(calculate({"method": sheet.session.job.method, **known}))["geometry"][
        "required_microphone_height_m"
    ]
    if height_m is None:
        raise Refused(_("The height follows from the contour and the heights of the sources. Give them first."))
    return {f.MICROPHONE_HEIGHT.key: format_number(height_m)}
