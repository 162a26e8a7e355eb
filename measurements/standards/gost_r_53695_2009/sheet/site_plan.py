"""The site, its points and the buildings around it, on the shared plan (9.3 а)."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from measurements.drawing.plan_parts import Marker, Shape, marker, shape
from measurements.entry.common import plan
from measurements.entry.engine.blocks import Live
from measurements.entry.engine.fields import Via
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.outlines import XY
from measurements.standards.gost_r_53695_2009.calc.result import Layout, typed
from measurements.standards.gost_r_53695_2009.sheet import fields as f
from measurements.standards.gost_r_53695_2009.sheet import tables

MAX_BUILDINGS = 30


def add(sheet: SessionSheet, laid_out: Layout | None, sources: dict[int, dict[str, Any]]) -> None:
    """`laid_out` is the calculation's layout, or None while the site has no dimensions."""
    x, y, degrees = (sheet.cells.read(field) or 0.0 for field in f.PLACEMENT)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def placed(along: float, across: float) -> XY:
        return round(x + along * cos - across * sin, 3), round(y + along * sin + across * cos, 3)

    def on_site(east: float, north: float) -> list[float]:
        return [round((east - x) * cos + (north - y) * sin, 3), round((north - y) * cos - (east - x) * sin, 3)]

    shapes, markers = _drawn(laid_out, placed) if laid_out else ([], [])
    buildings = _buildings(sheet)
    for building in buildings:
        if corners := sheet.cells.read(building.field):
            xs, ys = zip(*corners, strict=True)
            markers.append(marker(fmean(xs), fmean(ys), building.label, "text"))
    added = plan.add(
        sheet, points=None, sources=sources, scaled=True, polygons=buildings, shapes=shapes, markers=markers
    )
    added.section.fields(*f.PLACEMENT)
    sheet.case["buildings"] = [
        {"name": key.removeprefix("building"), "outline": [on_site(*corner) for corner in outline]}
        for key, outline in added.polygons.items()
        if outline and added.in_metres
    ]
    added.section.add(Live("buildings", lambda result: typed(result)["surroundings"], tables.buildings_html))
    if laid_out and not sheet.session.plan_id and not any(added.polygons.values()):
        sheet.warnings.append(_("The plan shows no buildings (9.3 а). Upload a picture, or draw them."))


def _buildings(sheet: SessionSheet) -> list[plan.Polygon]:
    """There is always one more outline than the last one drawn."""
    last = max((n for n in range(1, MAX_BUILDINGS) if f"building{n}" in sheet.cells.values), default=0)
    labels = {n: _("Building %(number)s") % {"number": n} for n in range(1, last + 2)}
    return [
        plan.Polygon(plan.polygon_field(f"building{n}", label, to=Via("buildings")), label, "area")
        for n, label in labels.items()
    ]


def _drawn(laid_out: Layout, placed: Callable[[float, float], XY]) -> tuple[list[Shape], list[Marker]]:
    markers = []
    for side in laid_out["sides"]:
        apart = {number for gap in side["intermediate"] for number in gap["between"]}
        for number, point in enumerate(side["points"], 1):
            markers.append(marker(*placed(point["x"], point["y"]), point["name"], flagged=number in apart))
        taken = {point["position_m"] for point in side["points"]}
        wanted = [gap for gap in side["intermediate"] if round(gap["position_m"], 3) not in taken]
        markers += [marker(*placed(gap["x"], gap["y"]), kind="proposed") for gap in wanted]
    return [
        shape([placed(*corner) for corner in laid_out["boundary"]], _("Boundary of the construction site"))
    ], markers
