"""Where 2.6 asks for more points, and the button that adds them."""

from functools import partial
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.entry.common.plan import write_coordinate
from measurements.entry.common.points import MAX_POINTS
from measurements.entry.engine.blocks import Button
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.registry import calculate
from measurements.standards.plant_survey.calc.result import typed
from measurements.standards.plant_survey.sheet import tables


def add(sheet: SessionSheet, case: dict[str, Any]) -> None:
    section = sheet.section("neighbours", _("Checks of the points, and where to add more"))
    section.add(tables.gaps_live())
    section.add(Button("add-points", _("Add the proposed points"), partial(_new_rows, sheet, case)))
    section.add(tables.walk_live())


def _new_rows(sheet: SessionSheet, case: dict[str, Any]) -> dict[str, str]:
    """New points take the next numbers, as in the worked example, and name the point that they follow."""
    gaps = typed(calculate({"method": sheet.session.job.method, **case}))["add_points"]
    places = [(gap["after"], place) for gap in gaps for place in gap["places"]]
    if not gaps:
        raise Refused(_("No points need to be added."))
    if not places:
        raise Refused(_("Place the neighbouring points on the plan, and check its scale, first."))
    last = max(sheet.cells.numbers("p"))
    if last + len(places) > MAX_POINTS:
        raise Refused(_("A session holds at most %(count)s points.") % {"count": MAX_POINTS})
    taken = {point["name"] for point in case["points"]}
    names = (str(number) for number in count(len(taken) + 1) if str(number) not in taken)
    cells: dict[str, str] = {}
    for number, (after, place) in enumerate(places, last + 1):
        row = {
            "name": next(names),
            "after": after,
            "x": write_coordinate(place["x"]),
            "y": write_coordinate(place["y"]),
        }
        cells |= {f"p{number}:{column}": text for column, text in row.items()}
    return cells
