"""The further days of a visit (`day1`, `day2` …), each with its own calibration and weather."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.entry.common import instruments, visit
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import Field, Via, in_case
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.facts import MAX_DAYS

PREFIX = "day"
DATE = Field("date", _("Date"), "date", required=True, fresh=True, to=Via("days"))


def add(sheet: SessionSheet, *, outdoors: bool, both_readings: bool = True, own: Sequence[Field] = ()) -> None:
    """Call it after the weather. It shows once the visit has an end date. `own` are further columns."""
    values = sheet.cells.values
    spans_days = values.get(visit.END_DATE.key) not in (None, values.get(visit.DATE.key))
    if not spans_days and not sheet.cells.numbers(PREFIX):
        return
    readings = [replace(field, required=both_readings) for field in (instruments.BEFORE, instruments.AFTER)]
    air = [visit.TEMPERATURE, visit.HUMIDITY, replace(visit.PRESSURE, required=outdoors)]
    # The windscreen is no weather: it holds for the whole visit.
    air += [field for field in visit.OUTDOOR_WEATHER if outdoors and field.fresh]
    calibration, weather = ([replace(field, to=f"days.*.{field.to}") for field in part] for part in (readings, air))

    section = sheet.section("days", _("Further days of the visit"))
    hint = _("The calibration and weather above are those of the first day. Add a row for each further day of work.")
    section.add(Note(str(hint)))
    grid = section.grid("days", [DATE, *calibration, *weather, *own])
    rows = grid.rows(PREFIX, _("Further day"), minimum=1, maximum=MAX_DAYS, removable=True)
    dated = sorted(_dated(sheet, rows).items())
    sheet.case["days"] = [
        {
            "date": day.isoformat(),
            "calibration": in_case(calibration, rows[number]),
            "weather": in_case(weather, rows[number]),
        }
        for day, number in dated
    ]
    sheet.printed["days"] = [f"{PREFIX}{number}" for _day, number in dated]


def _dated(sheet: SessionSheet, rows: dict[int, dict[str, Any]]) -> dict[date, int]:
    """The rows whose date can stand. Any other date is an error on its cell."""
    found: dict[date, int] = {}
    for number, row in rows.items():
        if not (day := row.get(DATE.key)):
            continue
        key = f"{PREFIX}{number}:{DATE.key}"
        if sheet.measured_on and sheet.ended_on and not sheet.measured_on < day <= sheet.ended_on:
            sheet.cells.errors[key] = gettext("Give a date after the first day of the visit, up to its end date.")
        elif day in found:
            sheet.cells.errors[key] = gettext("Another row has this date.")
        else:
            found[day] = number
    return found
