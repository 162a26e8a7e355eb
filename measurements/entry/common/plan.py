"""The plan section that every method shares: points, sources and outlines on a picture or a metre grid."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from measurements.drawing.plan_parts import (
    MAX_LABEL,
    Drawing,
    Marker,
    Picture,
    Shape,
    Style,
    default_meanings,
    marker,
    shape,
)
from measurements.entry.common import plan_room
from measurements.entry.common.plan_block import PlanEditor
from measurements.entry.common.plan_fields import (
    CORNER,
    POINT_AXES,
    SCALE,
    UNCHECKED,
    X,
    Y,
    polygon_field,
    write_coordinate,
    write_vertices,
)
from measurements.entry.common.plan_room import Room
from measurements.entry.engine.blocks import Button, Note
from measurements.entry.engine.fields import Field, Text, first_few
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.base import Result
from measurements.methods.outlines import XY

__all__ = [
    "POINT_AXES",
    "Overlay",
    "Plan",
    "Polygon",
    "Room",
    "X",
    "Y",
    "add",
    "marker",
    "polygon_field",
    "shape",
    "write_coordinate",
    "write_vertices",
]
Rows = Mapping[int, Mapping[str, Any]]


@dataclass(frozen=True)
class Polygon:
    """An outline that the engineer draws or pastes. Make `field` with `polygon_field`."""

    field: Field
    label: Text
    style: Style = "outline"


@dataclass(frozen=True)
class Overlay:
    """What a result adds to the plan. `flagged` holds the names of points to highlight; `meaning` says why."""

    shapes: Sequence[Shape] = ()
    markers: Sequence[Marker] = ()
    flagged: Collection[str] = ()
    meaning: Text = ""


@dataclass
class Plan:
    """What was read. `points` and `sources` hold the placed rows by number; `polygons` the vertices by field key.

    `in_metres` is False over a picture with no scale, where coordinates are pixels: keep those out of a case.
    """

    section: Section
    scale: float | None
    in_metres: bool
    points: dict[int, XY] = field(default_factory=dict)
    sources: dict[int, XY] = field(default_factory=dict)
    polygons: dict[str, list[XY]] = field(default_factory=dict)


def add(
    sheet: SessionSheet,
    *,
    points: Rows | None,
    sources: Rows | None = None,
    required: bool = True,
    scaled: bool = False,
    polygons: Sequence[Polygon] = (),
    inaccessible: str = "",
    shapes: Sequence[Shape] = (),
    markers: Sequence[Marker] = (),
    overlay: Callable[[Result], Overlay | None] | None = None,
    room: Room | None = None,
    indoors: bool = False,
) -> Plan:
    """Add the section `plan`. Call it after the grids of `points` and `sources`; None means that there is no such grid.

    `scaled` is for a method that calculates with the coordinates. `inaccessible` is the key of a flag column of the
    points. `shapes` and `markers` are the method's own, in metres, and cannot be edited. `overlay` runs on every save.
    A `room` is drawn where there is no picture, and places are proposed for its points. `indoors`
    with no `room` asks for its size.
    """
    section, cells, image = sheet.section("plan", _("Plan")), sheet.cells, _picture(sheet)
    scale = cells.read(SCALE)
    plan = Plan(section, scale if image else None, bool(scale or not image))
    plan.points = _places(sheet, "p", points or {}, _("Point"))
    plan.sources = _places(sheet, "s", sources or {}, _("Source"))
    walls = [room.walls] if room and not image else []
    offered = plan_room.proposed(room, points or {}, plan.points) if room and walls else {}

    def extras(result: Result) -> Overlay:
        return (overlay(result) if overlay and result else None) or Overlay()

    def fixed(added: Overlay) -> list[Marker]:
        own: list[Marker] = [{**item, "flagged": True} if item["label"] in added.flagged else item for item in markers]
        return [*own, *added.markers]

    def state(result: Result) -> dict[str, Any]:
        added = extras(result)
        return {
            "image": image,
            "shapes": [*walls, *shapes, *added.shapes],
            "markers": [*fixed(added), *(marker(*place, kind="proposed") for place in offered.values())],
            "flagged": sorted(added.flagged),
            "meanings": default_meanings() | _meanings(added),
        }

    def draw(result: Result) -> None:
        added = extras(result)
        own = [
            shape(plan.polygons[item.field.key], item.label, item.style)
            for item in polygons
            if plan.polygons[item.field.key]
        ]
        placed = _markers(plan, points or {}, sources or {}, inaccessible, added.flagged)
        drawing: Drawing = {
            "image": image,
            "scale": plan.scale,
            "shapes": [*([] if offered else walls), *shapes, *own, *added.shapes],
            "markers": [*placed, *fixed(added)],
            "meanings": _meanings(added),
        }
        sheet.printed["plan"] = drawing if image or drawing["shapes"] or drawing["markers"] else None

    # The method's own shapes are in metres, so a picture under them needs a scale too.
    scaled = scaled or bool(shapes or markers)
    options = {
        "points": points is not None,
        "sources": sources is not None,
        "scaled": scaled,
        "inaccessible": inaccessible,
        "polygons": [{"key": item.field.key, "label": str(item.label), "style": item.style} for item in polygons],
    }
    if room and offered:
        hint = _("The room is drawn from its size. Take the proposed places and drag any that differed, or click.")
        section.add(Note(hint))
        label = _("Place the points by %(clause)s") % {"clause": room.clause}
        section.add(Button("room-points", label, partial(plan_room.cells_of, offered, points or {})))
    if indoors and not room and not image:
        section.add(Note(_("Give the room's length, width and height above, and the room will be drawn here.")))
    section.add(PlanEditor(sheet.session.pk, options, state))
    plan.polygons = {key: value or [] for key, value in section.fields(*(item.field for item in polygons)).items()}
    draw({})
    sheet.finishers.append(draw)
    _check(sheet, plan, points or {}, required=required, scaled=scaled or bool(walls))
    if room and plan.in_metres:
        plan_room.check(sheet, room, points or {}, plan.points, drawn=bool(walls))
    elif indoors and plan.in_metres:
        plan_room.check_unsized(sheet, points or {}, plan.points)
    return plan


def _picture(sheet: SessionSheet) -> Picture | None:
    x, y = (sheet.cells.read(item) or 0.0 for item in CORNER)
    if not (file := sheet.session.plan):
        return None
    return {"id": file.pk, "sha256": file.sha256, "width": file.width or 1, "height": file.height or 1, "x": x, "y": y}


def _places(sheet: SessionSheet, prefix: str, rows: Rows, label: str) -> dict[int, XY]:
    places, cells = {}, sheet.cells
    for number, values in rows.items():
        row, context = f"{prefix}{number}", partial("{} {}".format, label, number)
        # Where the method's grid shows a coordinate, it has read it already, by its own field.
        x, y = (
            values.get(axis.key) if f"{row}:{axis.key}" in cells.seen else cells.read(axis, row, context)
            for axis in (X, Y)
        )
        if x is not None and y is not None:
            places[number] = x, y
    return places


def _meanings(overlay: Overlay) -> dict[str, str]:
    return {"flagged": str(overlay.meaning)} if overlay.meaning else {}


def _markers(plan: Plan, points: Rows, sources: Rows, inaccessible: str, flagged: Collection[str]) -> list[Marker]:
    found = []
    for number, (x, y) in plan.points.items():
        name = points[number].get("name", str(number))
        found.append(
            marker(x, y, name, "inaccessible" if points[number].get(inaccessible) else "point", flagged=name in flagged)
        )
        if len(name) > MAX_LABEL:
            found[-1].update({"label": f"[{number}]", "note": name})
    for number, (x, y) in plan.sources.items():
        label = _("S%(number)s") % {"number": number}
        found.append({**marker(x, y, label, "source"), "note": sources[number].get("name", "")})
    return found


def _check(sheet: SessionSheet, plan: Plan, points: Rows, *, required: bool, scaled: bool) -> None:
    drawing = sheet.printed["plan"]
    if sheet.cells.read(UNCHECKED) and drawing:
        sheet.problems.append(
            _("The plan's picture has changed. Check what is drawn on it, and confirm it above the plan.")
        )
    if scaled and not plan.in_metres:
        sheet.problems.append(_("Set the scale of the plan."))
    if not drawing:
        if required:
            sheet.problems.append(_("Add a plan: upload a picture, or draw on the grid."))
        return
    if unplaced := [row.get("name", str(number)) for number, row in points.items() if number not in plan.points]:
        names = first_few(unplaced, 10)
        (sheet.problems if required else sheet.warnings).append(
            _("Points not placed on the plan: %(names)s.") % {"names": names}
        )
    if not scaled and not drawing["image"]:
        sheet.warnings.append(_("The plan has no picture, so it will print on a grid in metres. Check the distances."))
