"""What a result adds to the plan: the contour or line, the directivity diagram and the places of points to add."""

import math

from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_number
from measurements.drawing.plan_parts import Marker, Shape, marker, shape
from measurements.entry.common.plan import Overlay
from measurements.methods.base import Result
from measurements.standards.plant_survey.calc.result import Diagram, SurveyResult, typed

CIRCLE = [(math.cos(math.tau * step / 48), math.sin(math.tau * step / 48)) for step in range(48)]
MAX_RINGS = 7


def overlay(result: Result) -> Overlay:
    return _overlay(typed(result))


def _overlay(result: SurveyResult) -> Overlay:
    shapes, markers = _diagram(result["diagram"]) if result["diagram"] else ([], [])
    rows = [result["points"][index] for index in result["order"]]
    walk = [(row["x"], row["y"]) for row in rows if row["x"] is not None and row["y"] is not None]
    if len(walk) > 1:
        closed = result["layout"] == "contour"
        shapes.insert(
            0, shape(walk, _("Measurement contour") if closed else _("Measurement line"), "contour", closed=closed)
        )
    gaps = result["add_points"]
    markers += [marker(place["x"], place["y"], kind="proposed") for gap in gaps for place in gap["places"]]
    return Overlay(
        shapes, markers, {name for gap in gaps for name in (gap["after"], gap["before"])}, _("Point that fails 2.6")
    )


def _diagram(diagram: Diagram) -> tuple[list[Shape], list[Marker]]:
    x, y, rings = diagram["x"], diagram["y"], diagram["rings"]
    # A wide spread has more rings than can be read; those kept are symmetric about 0 dBA.
    step = math.ceil((len(rings) - 1) / (MAX_RINGS - 1))
    shapes, markers = [], [marker(x, y, kind="centre")]
    for ring in rings[len(rings) // 2 % step :: step]:
        radius = ring["radius_m"]
        circle = [(round(x + radius * cos, 2), round(y + radius * sin, 2)) for cos, sin in CIRCLE]
        shapes.append(shape(circle, _("Rings of equal difference from the mean, dBA"), "guide"))
        markers.append(marker(x, y + radius, format_number(ring["level_db"], 0, signed=True), "text"))
    corners = [(corner["x"], corner["y"]) for corner in diagram["vertices"]]
    return [*shapes, shape(corners, _("Directivity diagram"), "diagram")], markers
