"""When the measurements were made, by whom, and in what weather."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_number
from measurements.entry.engine.blocks import Button
from measurements.entry.engine.fields import RECORDED, Field, Place, Text, Via, parse_number
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet

TITLE = Field("title", _("Name of the session"), required=True, wide=True, to=RECORDED)
DATE = Field("date", _("Date of the measurements"), "date", required=True, fresh=True, to=Via("started_at"))
START = Field("start", _("Start time"), "time", required=True, fresh=True, to=Via("started_at"))
END = Field("end", _("End time"), "time", required=True, fresh=True, to=Via("ended_at"))
END_DATE = Field("end_date", _("End date, if another day"), "date", fresh=True, to=Via("ended_at"))
SIMULTANEOUS = Field(
    "simultaneous",
    _("The points were measured simultaneously"),
    "flag",
    wide=True,
    help=_("Tick it where each point had a meter or a channel of its own."),
    to="simultaneous",
)

YES_NO = {"no": _("no"), "yes": _("yes")}
SOURCES = {"instruments": _("the laboratory's instruments"), "service": _("the weather service")}
WEATHER_SOURCE = Field(
    "weather_source",
    _("Weather data from"),
    "choice",
    default="instruments",
    choices=SOURCES,
    wide=True,
    to="weather.source",
)
TEMPERATURE = Field(
    "temperature", _("Temperature, °C"), "number", True, low=-90, high=70, fresh=True, to="weather.temperature_c"
)
HUMIDITY = Field(
    "humidity", _("Relative humidity, per cent"), "number", True, low=0, high=100, fresh=True, to="weather.humidity_pct"
)
PRESSURE = Field(
    "pressure",
    _("Pressure, kPa"),
    "number",
    True,
    low=30,
    high=120,
    fresh=True,
    help=_("750 mmHg is 100 kPa"),
    to="weather.pressure_kpa",
)
KPA_PER_MMHG = 101.325 / 760
OUTDOOR_WEATHER = (
    Field("wind", _("Wind speed, m/s"), "number", True, low=0, high=100, fresh=True, to="weather.wind_m_s"),
    Field("wind_direction", _("Wind direction"), fresh=True, to="weather.wind_direction"),
    Field("precipitation", _("Precipitation"), "flag", asked=True, fresh=True, to="weather.precipitation"),
    Field("fog", _("Fog"), "flag", asked=True, fresh=True, to="weather.fog"),
    Field("windscreen", _("Windscreen on the microphone"), "flag", asked=True, to="weather.windscreen"),
)
CONDITIONS = Field("conditions", _("Other conditions that affect the results"), "long", fresh=True, to=RECORDED)


def question(key: str, label: Text, *, to: Place, fresh: bool = False) -> Field:
    """A required yes or no."""
    return Field(key, label, "choice", True, choices=YES_NO, wide=True, fresh=fresh, to=to)


def is_yes(choice: str | None) -> bool | None:
    """The value of a YES_NO choice, which unlike a flag can be left unanswered."""
    return None if choice is None else choice == "yes"


def times(sheet: SessionSheet, title_label: Text = "", title_to: Place = RECORDED) -> tuple[Section, dict[str, Any]]:
    """The first section of every sheet. Returns it, for the method's own fields, and the case, with its times."""
    section = sheet.section("visit", _("Date and people"))
    values = section.fields(
        replace(TITLE, label=title_label or TITLE.label, to=title_to), DATE, START, END, END_DATE, SIMULTANEOUS
    )
    zone = sheet.session.job.site.time_zone
    sheet.case["time_zone"] = zone
    sheet.measured_on = values["date"]
    if values["date"] and values["start"] and values["end"]:
        start = datetime.combine(values["date"], values["start"])
        end = datetime.combine(values["end_date"] or values["date"], values["end"])
        if end < start and not values["end_date"]:
            end += timedelta(days=1)
            sheet.warnings.append(gettext("The end time is before the start time, so it is taken as the next day."))
        if end <= start:
            sheet.cells.errors["end"] = gettext("The end must come after the start.")
        else:
            sheet.case |= {"started_at": start.isoformat(), "ended_at": end.isoformat()}
            sheet.ended_on = end.date()
        if end.date() > timezone.localdate(timezone=ZoneInfo(zone)):
            sheet.problems.append(gettext("The date of the measurements is in the future."))
    return section, sheet.case


def people(sheet: SessionSheet, section: Section) -> None:
    offered = [m for m in sheet.directory.staff if m.is_active or sheet.cells.values.get(f"staff-{m.pk}") == "1"]
    flags = section.fields(
        *(Field(f"staff-{m.pk}", m.name, "flag", fresh=True, to=RECORDED) for m in offered), legend=_("Measured by")
    )
    sheet.printed["staff"] = [{"id": m.pk, "name": m.name, "post": m.post} for m in offered if flags[f"staff-{m.pk}"]]
    if not sheet.printed["staff"]:
        sheet.problems.append(gettext("Tick who made the measurements."))


def weather(sheet: SessionSheet, *, outdoors: bool) -> tuple[Section, dict[str, Any]]:
    """Returns the section, for the method's own fields, and the case's `weather`."""
    section = sheet.section("weather", _("Weather") if outdoors else _("Air in the room"))
    if outdoors:
        # The source follows from a weather instrument among those used. Without one, only the engineer knows it.
        measured = any(item["role"] == "weather" for item in sheet.case.get("instruments", []))
        source = WEATHER_SOURCE if measured else replace(WEATHER_SOURCE, default="", asked=True)
        section.fields(source, TEMPERATURE, HUMIDITY, PRESSURE, *OUTDOOR_WEATHER, CONDITIONS)
    else:
        section.fields(TEMPERATURE, HUMIDITY, replace(PRESSURE, required=False), CONDITIONS)
    _offer_conversion(section)
    return section, sheet.case.setdefault("weather", {})


def _offer_conversion(section: Section) -> None:
    """Barometers and weather services give mmHg. Such a number is converted on request only: it could be hPa."""
    typed = parse_number(section.cells.values.get(PRESSURE.key, ""))
    if typed and 500 <= typed <= 850:
        label = gettext("Convert the pressure from mmHg to kPa")
        section.add(Button("pressure-mmhg", label, lambda: {PRESSURE.key: format_number(typed * KPA_PER_MMHG)}))
