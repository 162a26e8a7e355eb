"""Day or night (7.14). The period follows the times; only daytime readings may be declared to stand for the other."""

from dataclasses import replace

from django.utils.translation import gettext as _

from measurements.entry.common.night import is_at_night
from measurements.entry.engine.fields import Text
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.standards.gost_23337_2014.sheet import fields as f


def add(sheet: SessionSheet, section: Section) -> None:
    """Sets the case's `period`. Call it after the times."""
    case = sheet.case
    if not is_at_night(sheet):
        case["period"] = "day"
        if section.field(f.PERIOD) == "night":
            section.field(f.DAY_FOR_NIGHT)
        return
    # A "day" chosen before the times were typed must neither count nor be printed.
    choices: dict[str, Text] = {**f.PERIODS, "day": _("night by the times, 23:00–07:00")}
    hint = _("The times lie in the night, so the night's limits apply.")
    section.field(replace(f.PERIOD, default="night", choices=choices, help=hint))
    case["period"] = "night"
