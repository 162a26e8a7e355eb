"""Lays out the sheet in the order of appendix 5, and makes the case from it."""

from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from measurements.entry.common import days, instruments, limits, night, plan, points, visit
from measurements.entry.common.room import lengths_m
from measurements.entry.engine.blocks import Live
from measurements.entry.engine.fields import case_names, given
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.periods import PERIODS
from measurements.standards.gost_23337_78.calc.case import QUANTITIES
from measurements.standards.gost_23337_78.calc.formulas import standard_absorption_m2
from measurements.standards.gost_23337_78.sheet import fields as f
from measurements.standards.gost_23337_78.sheet import forms, tables
from measurements.standards.gost_23337_78.sheet.readings import Readings

DAY_HOURS = range(PERIODS["day"][0], PERIODS["night"][0])
POINT_FACTS = case_names([points.NAME, points.HEIGHT, *chain(*f.POINT_COLUMNS.values())])


def build(sheet: SessionSheet) -> dict[str, Any]:
    section, case = visit.times(sheet)
    case |= {"period": "day", "noise": {}, "meter": {}, "recommendations": ""}
    section.fields(night.by_the_times(sheet, f.PERIOD), f.NOISIEST)
    visit.people(sheet, section)

    section, meter, _facts = instruments.add(sheet)
    case["accuracy_class"] = int(section.field(f.CLASS) or 1)

    section = sheet.section("place", _("Place and points"))
    kind = section.field(f.PLACE)
    _place(section, kind)
    site = sheet.session.job.site
    sheet.printed["place"] = ", ".join(filter(None, (site.name, site.address)))
    point_rows = points.points(sheet, section, [points.DESCRIPTION, points.HEIGHT, *f.POINT_COLUMNS.get(kind, ())])
    visit.weather(sheet, outdoors=kind != "room")
    days.add(sheet, outdoors=kind != "room")

    section = sheet.section("noise", _("The noise and its sources"))
    _noise(section, indoors=kind == "room")
    size_m = case.get("room", {}).get("size_m")
    room = plan.Room(size_m[0], size_m[1], points=3, clause="2.8") if size_m else None
    plan.add(sheet, points=point_rows, sources=points.sources(sheet, section), room=room, indoors=kind == "room")
    case["limits"] = _limits(sheet, case)

    readings = Readings(sheet, case["noise"].get("kind"))
    case["meter"] |= given({"filter_class": meter and meter.filter_class, "filters": (meter and meter.filters) or None})
    if meter and readings.bands and meter.filter_class is None and meter.filters != "none":
        sheet.warnings.append(_("The class of the meter's filters is not on record, and 5.1 depends on it."))
    case["points"] = [
        {POINT_FACTS[key]: value for key, value in row.items() if key in POINT_FACTS}
        | readings.of_point(number, row["name"], index)
        for index, (number, row) in enumerate(point_rows.items())
    ]

    _warn(sheet, case)

    section = sheet.results("assessment", _("Results and assessment"))
    if readings.form == "steady":
        section.add(
            Live(
                "form1", forms.form1_data, lambda data: forms.on_screen(forms.form1(data)) if data else "", working=True
            )
        )
    section.add(Live("assessment", tables.assessment_data, tables.assessment_html))
    section.field(f.RECOMMENDATIONS)
    return case


def _warn(sheet: SessionSheet, case: dict[str, Any]) -> None:
    if names := [point["name"] for point in case["points"] if point.get("background") == []]:
        message = _("No background is entered, so K1 is 0 (2.14). Points: %(names)s.")
        sheet.warnings.append(message % {"names": ", ".join(names)})


def _place(section: Section, kind: str | None) -> None:
    if kind == "near_building":
        section.field(f.BUILDING_WINDOWS)
    if kind == "room":
        section.cells.case["room"] = {}
        room = section.fields(*f.ROOM)
        section.cells.case["room"] |= given({"size_m": lengths_m(room["room_size"])})
        if room["furnished"] == "no":
            section.field(f.ABSORPTION)
            if room["volume"] and standard_absorption_m2(room["volume"]) is None:
                section.field(f.REFERENCE)
    section.field(f.PLACE_TEXT)


def _noise(section: Section, *, indoors: bool) -> None:
    kind = section.field(f.KIND)
    if indoors:
        section.field(f.SOURCE_SIDE)
    if kind not in (None, "steady"):
        section.field(f.REPRESENTATIVE)


def _limits(sheet: SessionSheet, case: dict[str, Any]) -> dict[str, float]:
    chosen = limits.choose(sheet, sheet.section("limits", _("Permissible levels")), case["period"])
    levels: dict[str, float] = {name: level for name, level in chosen.levels.items() if name in QUANTITIES}
    if case["noise"].get("kind") == "steady" and "LAeq" in levels:
        levels["LA"] = levels.pop("LAeq")
    return levels
