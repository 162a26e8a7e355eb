"""The room's own fields, with its area and volume worked out from its size."""

from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_given
from measurements.entry.common.room import lengths_m
from measurements.entry.engine.blocks import Button
from measurements.entry.engine.sheet import Section
from measurements.standards.gost_23337_2014.sheet import fields as f


def add(section: Section) -> dict[str, Any]:
    """Returns the case's `room`."""
    facts = section.cells.case["room"] = {"furnished": True}
    room = section.fields(*f.ROOM_SIZE)
    if lengths := lengths_m(room["room_size"]):
        facts["size_m"] = lengths
    cells = area_and_volume(room["room_size"] or "")
    if cells and None in (room["area"], room["volume"]):
        empty = {key: text for key, text in cells.items() if room[key] is None}
        section.add(Button("room-size", _("Work out the area and volume from the size"), lambda: empty))
    section.fields(*f.ROOM_STATE)
    return facts


def area_and_volume(size: str) -> dict[str, str]:
    """The two cells. Empty where the size is not three lengths."""
    if not (lengths := lengths_m(size)):
        return {}
    area = lengths[0] * lengths[1]
    return {"area": format_given(round(area, 2)), "volume": format_given(round(area * lengths[2], 2))}
