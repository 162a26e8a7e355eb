"""Lays out the sheet in the order of a visit, and makes the case from it."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from measurements.entry.common import days, instruments, night, plan, points, visit
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import given, in_case
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import Site
from measurements.standards.plant_survey.sheet import added_points, diagram, tables
from measurements.standards.plant_survey.sheet import fields as f

Rows = dict[int, dict[str, Any]]


def start(site: Site) -> dict[str, str]:
    cells = {key: text for key, text in points.site_points(site).items() if not key.endswith(":height")}
    return {f.ENTERPRISE.key: site.name, **cells}


def build(sheet: SessionSheet) -> dict[str, Any]:
    section, case = visit.times(sheet)
    case |= {"period": None, "zone": None, "layout": "contour", "microphone_height_m": None, "conditions": {}}
    section.field(night.by_the_times(sheet, f.PERIOD))
    visit.people(sheet, section)
    section, _meter, _facts = instruments.add(sheet)
    section.fields(f.INTEGRATING, f.SLOW)
    visit.weather(sheet, outdoors=True)
    days.add(sheet, outdoors=True)

    section = sheet.section("plant", _("The plant and its sources"))
    section.fields(f.ENTERPRISE, f.CAPACITY, f.ZONE, f.LAYOUT, f.NOISIEST, f.OPENINGS, f.ROUND_THE_CLOCK)
    if case["conditions"].get("round_the_clock"):
        section.field(f.DAY_AND_NIGHT)
    rows = _places(sheet, case, points.sources(sheet, section))
    _readings(sheet, case, rows)
    added_points.add(sheet, case)
    sheet.results("form2", _("Form 2")).add(tables.form_2_live())
    return case


def _places(sheet: SessionSheet, case: dict[str, Any], sources: Rows) -> Rows:
    # The plan needs the points' rows, but they are shown after it.
    listed = Section(sheet.cells, "points", _("Measuring points"))
    listed.add(Note(_("List the points in the order in which they stand along the contour or line.")))
    columns = (*plan.POINT_AXES, f.AFTER, f.OWN_WALL, f.SHADOW, points.DESCRIPTION)
    rows = points.points(sheet, listed, columns)
    drawn = plan.add(sheet, points=rows, sources=sources, scaled=True, polygons=(f.PLANT,), overlay=diagram.overlay)
    if unplaced := [row.get("name", str(number)) for number, row in sources.items() if number not in drawn.sources]:
        sheet.problems.append(_("Sources not placed on the plan: %(names)s.") % {"names": ", ".join(unplaced)})
    case["plant"] = drawn.polygons["plant"] if drawn.in_metres else []
    wall_m = _set_up(sheet.section("setup", _("Dimensions and the microphone")), case)
    sheet.sections.append(listed)
    places = drawn.points if drawn.in_metres else {}
    case["points"] = [
        {
            **{"after": "", "wall_distance_m": wall_m, "in_shadow": False},
            **in_case((points.NAME, *columns), row),
            **dict(zip("xy", places.get(number, ()), strict=False)),
        }
        for number, row in rows.items()
    ]
    return rows


def _set_up(section: Section, case: dict[str, Any]) -> float | None:
    """Without an outline, what it would give is typed. Returns the points' distance to a wall."""
    typed = not case["plant"]
    if case["layout"] == "contour":
        case["area_m2"] = section.field(replace(f.AREA, required=typed))
    case["size_m"] = section.field(replace(f.SIZE, required=typed and case["zone"] != "industrial"))
    if typed:
        case["distance_m"] = section.field(f.DISTANCE)
    values = section.fields(f.WALL, f.HEIGHT, f.AIMED, f.QUIET, f.INSIDE)
    section.add(tables.dimensions_live(given(case)))
    return values["wall"]


def _readings(sheet: SessionSheet, case: dict[str, Any], rows: Rows) -> None:
    names = {number: _("Point %(name)s") % {"name": row["name"]} for number, row in rows.items()}
    section = sheet.section("form1", _("Form 1"))
    section.add(Note(_("Type a time as 9.20, 9:20 or 920.")))
    grid = section.grid("form1", f.FORM_1)
    measured = grid.rows("p", "", names=names)
    grid.results(tables.means, tables.mean_rows)
    section = sheet.section("background", _("Other noise, where it was measured"))
    background = section.grid("background", [f.BACKGROUND]).rows("p", "", names=names)
    for point, number in zip(case["points"], rows, strict=True):
        point |= in_case([*f.FORM_1, f.BACKGROUND], measured.get(number, {}) | background.get(number, {}))
