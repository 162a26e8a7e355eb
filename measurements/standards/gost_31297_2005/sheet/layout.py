"""Lays out the sheet in the order of the work, from the plan to the sound power, and makes the case from it."""

from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from measurements.entry.common import days, instruments, points, visit
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import given
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import Site
from measurements.standards.gost_31297_2005.sheet import contour, readings, tables
from measurements.standards.gost_31297_2005.sheet import fields as f


def start(site: Site) -> dict[str, str]:
    """The site's points, without what this sheet has no column for."""
    return {
        key: text for key, text in points.site_points(site).items() if not key.endswith((":height", ":description"))
    }


def build(sheet: SessionSheet) -> dict[str, Any]:
    section, case = visit.times(sheet, _("Operating mode"), "mode")
    case.setdefault("mode", "")
    case |= {"meter": {}, "microphone": {}, "conditions": {}, "low_sources": 0}
    visit.people(sheet, section)
    _instruments(sheet, case)
    _plant(sheet.section("plant", _("The plant and its surroundings")))
    source_rows = _sources(sheet, case)
    point_rows, source_places = contour.add(sheet, case, source_rows)
    weather_section = _weather(sheet)
    readings.add(sheet, case, point_rows)
    _air(weather_section, case)
    case["tall_sources"] = readings.tall_sources(sheet, case["bands"], source_rows, source_places)
    case["reflectors"] = [
        {"name": source_rows[number].get("name", ""), "x": x, "y": y}
        for number, (x, y) in source_places.items()
        if source_rows[number].get("role") == "reflector"
    ]
    sheet.results("power", _("Sound power of the plant")).blocks += [tables.power_live(), tables.steps_live()]
    return case


def _instruments(sheet: SessionSheet, case: dict[str, Any]) -> None:
    acoustic = sheet.cells.values.get(f.CALIBRATION.key) != "electrical"
    section, meter, _facts = instruments.add(sheet, both_readings=False, acoustic=acoustic)
    section.fields(f.CALIBRATION, f.INTEGRATING, f.THETA)
    if meter:
        case["meter"] |= given(
            {"class": meter.accuracy_class, "filter_class": meter.filter_class, "filters": meter.filters or None}
        )


def _plant(section: Section) -> None:
    if section.fields(f.MODE_TEXT, f.NOISE_TEXT, f.REPEATABLE, f.STEADY)["steady"] == "no":
        section.field(f.SETTLED)
    if section.fields(f.NEARBY, f.SCREENING, f.REFLECTORS)["reflectors"] == "yes":
        section.field(f.REFLECTOR_DISTANCE)


def _sources(sheet: SessionSheet, case: dict[str, Any]) -> dict[int, dict[str, Any]]:
    section = sheet.section("sources", _("Noise sources and objects"))
    hint = _(
        "The plant's sources give its characteristic height. "
        "Tall sources, background sources and reflecting objects must also be placed on the plan."
    )
    section.add(Note(hint))
    rows = points.sources(sheet, section, f.SOURCE_COLUMNS)
    case["source_heights_m"] = []
    for number, row in rows.items():
        key = f"s{number}:height"
        if row.get("role") in ("plant", "tall") and not sheet.cells.values.get(key):
            sheet.cells.read(f.SOURCE_HEIGHT, f"s{number}", f"{_('Source')} {number}".format)
            sheet.cells.missing.append(key)
        if row.get("role") == "plant" and "height" in row:
            case["source_heights_m"] += [row["height"]] * row.get("count", 1)
    section.field(f.LOW_SOURCES)
    return rows


def _weather(sheet: SessionSheet) -> Section:
    section, weather = visit.weather(sheet, outdoors=True)
    section.fields(f.CLOUD, f.HUMIDITY_CHANGE, f.WIND_STEADY)
    # Section 12 prints the wind's direction, which a calm does not have.
    if weather.get("wind_m_s") and not sheet.cells.values.get("wind_direction"):
        sheet.cells.missing.append("wind_direction")
    days.add(sheet, outdoors=True, both_readings=False, own=[f.CLOUD])
    return section


def _air(section: Section, case: dict[str, Any]) -> None:
    """Table 3 has octaves only, so thirds leave no choice. Several days give their mean weather."""
    source = section.field(f.ABSORPTION) if case["bands"] == "octave" else "weather"
    each = [part["weather"] for part in (case, *case.get("days", []))]
    air = {
        key: round(fmean(values), 3)
        for key in ("temperature_c", "humidity_pct", "pressure_kpa")
        if (values := [weather[key] for weather in each if key in weather])
    }
    if source == "weather" and {"temperature_c", "humidity_pct"} <= air.keys():
        case["air"] = air
