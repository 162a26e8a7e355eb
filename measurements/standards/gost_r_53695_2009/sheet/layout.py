"""Lays out the sheet in the order of a visit, and makes the case from it."""

import re
from functools import partial
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from measurements.entry.common import days, instruments, points, visit
from measurements.entry.engine.blocks import Live, Note
from measurements.entry.engine.fields import Via, in_case
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import Site
from measurements.standards.gost_r_53695_2009.calc import layout
from measurements.standards.gost_r_53695_2009.calc.plan import SIDES
from measurements.standards.gost_r_53695_2009.calc.result import typed
from measurements.standards.gost_r_53695_2009.sheet import fields as f
from measurements.standards.gost_r_53695_2009.sheet import site_plan, tables
from measurements.standards.gost_r_53695_2009.sheet.sides import SideSheet, Survey


def start(site: Site) -> dict[str, str]:
    """The points follow from the site's dimensions, so of the site's own cells only the plan's are taken."""
    return {key: text for key, text in points.site_points(site).items() if ":" not in key}


def build(sheet: SessionSheet) -> dict[str, Any]:
    section, case = visit.times(sheet, _("Kind of work or operation"), Via("work"))
    case |= {"work": _work(sheet), "meter": {}, "noise": {}, "terrain": "flat"}
    visit.people(sheet, section)

    section, _meter, _facts = instruments.add(sheet)
    meter = section.fields(f.INTEGRATING, f.WEIGHTING)
    visit.weather(sheet, outdoors=True)
    days.add(sheet, outdoors=True)

    section = sheet.section("noise", _("The noise and its sources"))
    noise = section.fields(f.KIND, f.MINUTES, f.RUNS)
    if noise["kind"] not in (None, "steady"):
        section.field(f.SETTLED)
    sources = points.sources(sheet, section, f.SOURCE_COLUMNS)
    case["sources"] = [{"name": "", "count": 1} | in_case(f.SOURCE_COLUMNS, row) for row in sources.values()]

    section = sheet.section("site", _("The site and its sides"))
    site = section.fields(f.TERRAIN, f.LENGTH, f.WIDTH, f.SURROUNDINGS)
    size = (site["length"], site["width"]) if site["length"] and site["width"] else None
    if size:
        case["site"] = {"length_m": size[0], "width_m": size[1]}
    rows = _sides(section)
    section.field(f.AS_LISTED)
    reference = _k2(section, {row["k2_basis"] for row in rows})
    survey = Survey(size, noise["runs"] or 3, noise["minutes"], meter["weighting"], **reference)

    plan_at = len(sheet.sections)
    sides = [SideSheet(sheet, survey, index, row) for index, row in enumerate(rows)]
    case["sides"] = [side.case for side in sides]
    laid_out = layout(*size, case["sides"]) if size else None
    for side, planned in zip(sides, laid_out["sides"] if laid_out else (), strict=False):
        side.offer_points(planned["intermediate"])
    site_plan.add(sheet, laid_out, sources)
    # The plan is drawn from the sides, but belongs next to the dimensions.
    sheet.sections.insert(plan_at, sheet.sections.pop())
    sheet.printed["sides"] = [side.printed for side in sides]

    section = sheet.results("declared", _("Noise characteristics of the site"))
    section.add(Live("declared", lambda result: tables.declared_data(typed(result)), tables.declared_html))
    return case


def _work(sheet: SessionSheet) -> str:
    """The session's name is the kind of work (9.3 в), so the name that a new session starts with will not do."""
    name = sheet.cells.values.get("title", "").strip()
    with translation.override("ru"):
        starting = _("Session %(number)s") % {"number": 0}
    if re.sub(r"\d+", "0", name).startswith(starting):
        sheet.cells.errors["title"] = _("Name the kind of work, such as pile driving.")
    return name


def _k2(section: Section, bases: set[str | None]) -> dict[str, Any]:
    """Asks what the sides' ways of getting K2 call for. Returns what a Survey needs of the reference source."""
    if "none" in bases and section.field(f.REFLECTIONS) == "weak":
        section.field(f.REFLECTIONS_BASIS)
    if "reference" not in bases:
        return {}
    section.field(f.SOURCE_NAME)
    return section.fields(f.POWER, f.STAND)


def _sides(section: Section) -> list[dict[str, Any]]:
    hint = _(
        "Measure the site along its fence, the foot of its embankment or the upper edge of its cutting (7.1.4). "
        "The sides are numbered anticlockwise."
    )
    section.add(Note(hint))
    names = {number: tables.side_label(number) for number in range(1, SIDES + 1)}
    section.grid("sides", f.SIDE_COLUMNS).rows("side", "", names=names)
    # A side counts with its defaults even while its row is empty.
    return [
        {column.key: section.cells.read(column, f"side{number}", partial(str, name)) for column in f.SIDE_COLUMNS}
        for number, name in names.items()
    ]
