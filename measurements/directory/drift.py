"""A meter's calibrations over time, and the geometry of their chart."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.db.models.fields.json import KT

from measurements.acoustics.levels import MAX_LEVEL_DB, MIN_LEVEL_DB
from measurements.acoustics.rounding import format_number
from measurements.entry.engine.fields import parse_number
from measurements.models import Instrument, Session

MAX_CALIBRATIONS = 200
WIDTH, HEIGHT = 520, 220
LEFT, RIGHT, TOP, BOTTOM = 54, WIDTH - 14, 12, HEIGHT - 32
INSET = 12


@dataclass(frozen=True)
class Calibration:
    session_id: int
    day: date
    before_db: float
    after_db: float

    @property
    def drift_db(self) -> float:
        return self.after_db - self.before_db

    @property
    def texts(self) -> dict[str, str]:
        return {
            "day": f"{self.day:%d.%m.%Y}",
            "before": format_number(self.before_db, 2),
            "after": format_number(self.after_db, 2),
            "drift": format_number(self.drift_db, 2, signed=True),
        }


def calibrations(meter: Instrument) -> list[Calibration]:
    """The latest sessions' calibrations, oldest first. A session that lacks its date or a reading is left out.

    An amendment's copy of a session is the same calibration, perhaps corrected, so only the newest copy counts.
    """
    copies = Session.objects.filter(Q(origin=OuterRef("pk")) | Q(origin=OuterRef("origin"), pk__gt=OuterRef("pk")))
    newest = meter.sessions.filter(~Exists(copies))
    rows = newest.order_by("-measured_on", "-id").values_list(
        "pk", "measured_on", KT("values__meter"), KT("values__calibration_before"), KT("values__calibration_after")
    )
    found = []
    for pk, day, meter_id, *typed in rows:
        before, after = map(_level, typed)
        if day and str(meter_id) == str(meter.pk) and before is not None and after is not None:
            found.append(Calibration(pk, day, before, after))
    return found[:MAX_CALIBRATIONS][::-1]


def _level(typed: object) -> float | None:
    level = parse_number(str(typed))
    return level if level is not None and MIN_LEVEL_DB <= level <= MAX_LEVEL_DB else None


def chart(series: list[Calibration]) -> dict[str, Any]:
    """Drift against the date, on a scale symmetric about zero. Whole coordinates, which no language reformats."""
    reach_db = max(1, math.ceil(max(round(abs(item.drift_db), 6) for item in series)))
    first, last = series[0], series[-1]
    days = (last.day - first.day).days

    def x(day: date) -> int:
        share = (day - first.day).days / days if days else 0.5
        return round(LEFT + INSET + share * (RIGHT - LEFT - 2 * INSET))

    def y(drift_db: float) -> int:
        return round((TOP + BOTTOM) / 2 - drift_db / reach_db * (BOTTOM - TOP) / 2)

    levels = [reach_db * step / 2 for step in range(-2, 3)]
    dates = [(first, "start"), (last, "end")] if days else [(first, "middle")]
    return {
        "width": WIDTH,
        "height": HEIGHT,
        "left": LEFT,
        "right": RIGHT,
        "levels": [{"y": y(level), "text": format_number(level, signed=True), "zero": not level} for level in levels],
        "dates": [{"x": x(item.day), "text": item.texts["day"], "anchor": anchor} for item, anchor in dates],
        "dots": [{"x": x(item.day), "y": y(item.drift_db), "id": item.session_id, **item.texts} for item in series],
        "largest": max(series, key=lambda item: abs(item.drift_db)).texts,
    }
