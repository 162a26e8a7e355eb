"""A cell's text as a form would be given it. What is not understood stays as it is, for the form to refuse."""

import math
import re

from measurements.meters import cells
from measurements.meters.log import to_datetime

_AROUND_NUMBER = re.compile(r"(?i)^(±|\+/?-)\s*|\s*(°\s*[cс]|%|кпа|kpa|м/с|m/s)$")


def number_text(text: str) -> str:
    value = cells.number(_AROUND_NUMBER.sub("", cells.clean(text)))
    return text if value is None else repr(value)


def date_text(text: str) -> str:
    """ISO, unless the day and the month could be either way round."""
    plain = re.sub(r"(?i)^(до|по|с|от)\s+", "", cells.clean(text))
    days = {cells.stamp(plain, order).day for order in ("dmy", "mdy")}
    if re.fullmatch(r"[0-9]{5}", plain):
        days = {cells.numeric_stamp(float(plain)).day}
    known = [day for day in days if not math.isnan(day)]
    return to_datetime(known[0]).date().isoformat() if len(known) == 1 else text
