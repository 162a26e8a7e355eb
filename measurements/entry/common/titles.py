"""A session called "Day" or "Night". Its name heads its results in the protocol, so it must be its period."""

import re

from django.utils.translation import gettext as _

from measurements.entry.engine.sheet import Sheet

# The word alone, or last after a comma, as in the names that the app gives. «Ночной клуб» and «День 2» name no period.
_PERIOD = re.compile(r"(?:^|,)\s*(?:(день|дн[её]м|day)|ночью?|night)(?: \(копия\))*\s*$", re.IGNORECASE)


def period_named(title: str) -> str:
    """Empty for a name that says nothing of the period."""
    if not (found := _PERIOD.search(title)):
        return ""
    return "day" if found[1] else "night"


def check(sheet: Sheet) -> None:
    """Call it once the sheet is laid out. It waits for the times, which may yet change the period."""
    values, case = sheet.cells.values, sheet.case
    if "period" not in sheet.cells.seen or "started_at" not in case:
        return
    named, period = period_named(title := values.get("title", "")), case.get("period") or "day"
    # Daytime readings that stand for the night may go by either name.
    if named in ("", period) or ("day_for_night" in sheet.cells.seen and values.get("day_for_night") == "1"):
        return
    message = (
        _("The session is called “%(title)s”, but its period is the night. Correct its name, times or period.")
        if period == "night"
        else _("The session is called “%(title)s”, but its period is the day. Correct its name, times or period.")
    )
    sheet.page_problems.append(message % {"title": title.strip()})
