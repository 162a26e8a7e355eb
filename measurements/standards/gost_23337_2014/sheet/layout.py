"""Lays out the sheet in the order of a visit, and makes the case from it."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.bands import BANDS
from measurements.entry.common import days, instruments, limits, plan, points, visit
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import Field, Via, band_columns, band_key, given, in_case
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.outlines import XY
from measurements.standards.gost_23337_2014.sheet import fields as f
from measurements.standards.gost_23337_2014.sheet import period, room
from measurements.standards.gost_23337_2014.sheet.readings import Readings

SMALL_ROOM_M2 = 20  # 6.4 sets distances only for larger rooms.


def build(sheet: SessionSheet) -> dict[str, Any]:
    section, case = visit.times(sheet)
    # What is calculated until the engineer answers.
    case |= {"place": {"kind": "other"}, "meter": {"class": 1}}
    case["noise"] = {"kind": "fluctuating", "origin": "other", "tonal": False}
    period.add(sheet, section)
    visit.people(sheet, section)

    _section, meter, _facts = instruments.add(sheet)
    place_section = sheet.section("place", _("Place and points"))
    _place(place_section)
    columns = _point_columns(case)
    point_rows = points.points(sheet, place_section, columns)
    indoors = "room" in case
    visit.weather(sheet, outdoors=not indoors)
    days.add(sheet, outdoors=not indoors)

    noise_section = sheet.section("noise", _("The noise and its sources"))
    noise_section.fields(f.KIND, f.ORIGIN, f.TONAL, f.SUBJECT, f.MODE)
    if indoors:
        noise_section.field(f.SOURCE_SIDE)
    source_rows = points.sources(sheet, noise_section)
    walls = _room_on_plan(case.get("room", {}))
    drawn = plan.add(sheet, points=point_rows, sources=source_rows, room=walls, indoors=indoors)
    _limits_and_options(sheet, case)

    readings = Readings(sheet, case["noise"]["kind"])
    case["bands"] = readings.bands or "octave"
    if meter:
        case["meter"] |= given(
            {
                "class": meter.accuracy_class,
                "error_db": meter.error_db,
                "filter_class": meter.filter_class,
                "filters": meter.filters or None,
            }
        )
    if indoors and not case["room"]["furnished"]:
        case["room"]["reverberation_s"] = _reverberation(place_section, readings.bands)
    case["points"] = [
        in_case([points.NAME, *columns], row) | readings.of_point(number, row["name"], index)
        for index, (number, row) in enumerate(point_rows.items())
    ]
    if case["place"]["kind"] == "zone_boundary":
        _require_spacing(sheet, point_rows)
        _add_plan_spacing(case["points"], [drawn.points.get(number) for number in point_rows if drawn.in_metres])
    return case


def _place(section: Section) -> None:
    kind = section.field(f.PLACE)
    if kind in ("near_building", "noise_map"):
        section.field(f.STOREYS)
    if kind == "room":
        room.add(section)
    section.field(f.PLACE_TEXT)


def _room_on_plan(facts: dict[str, Any]) -> plan.Room | None:
    if not (size_m := facts.get("size_m")):
        return None
    is_large = facts.get("area_m2", size_m[0] * size_m[1]) > SMALL_ROOM_M2
    return plan.Room(size_m[0], size_m[1], points=3 if is_large else 1, clause="6.4")


def _point_columns(case: dict[str, Any]) -> list[Field]:
    is_large = case.get("room", {}).get("area_m2", 0) > SMALL_ROOM_M2
    by_place = {
        "near_building": [f.BUILDING, f.POINT_STOREY],
        "rest_area": [f.BUILDING],
        "zone_boundary": [f.SPACING],
        "room": [f.WALL, f.WINDOW] if is_large else [],
    }
    return [points.DESCRIPTION, points.HEIGHT, *by_place.get(case["place"]["kind"], [])]


def _require_spacing(sheet: SessionSheet, rows: dict[int, dict[str, Any]]) -> None:
    """Every point but the first has a previous one."""
    for number, row in list(rows.items())[1:]:
        if not sheet.cells.values.get(f"p{number}:spacing"):
            sheet.cells.read(f.SPACING, f"p{number}", partial("{} {}".format, _("Point"), row["name"]))
            sheet.cells.missing.append(f"p{number}:spacing")


def _add_plan_spacing(case_points: list[dict[str, Any]], places: list[XY | None]) -> None:
    for point, (before, place) in zip(case_points[1:], pairwise(places), strict=False):
        if before and place:
            point["plan_spacing_m"] = round(math.dist(before, place), 3)


def _limits_and_options(sheet: SessionSheet, case: dict[str, Any]) -> None:
    """K4 and K5 are each counted once: in the level, unless the chosen limit already holds them."""
    section = sheet.section("limits", _("Limits and corrections"))
    chosen = limits.choose(sheet, section, case["period"])
    has_character = case["noise"]["tonal"] or case["noise"]["kind"] == "impulsive"
    if chosen.lowered_for_character and not has_character:
        sheet.warnings.append(
            _("The limit is lowered for tonal or impulsive noise, but the noise is marked as neither.")
        )

    values = section.fields(f.MEAN, f.K3)
    apply, held = ["k3"] if values["k3"] else [], []
    for field, matters, in_limit in (
        (f.K4, has_character, chosen.holds_character),
        (f.K5, case["period"] == "night", chosen.is_night_row),
    ):
        use = section.field(field) if matters else "yes"
        if use == "yes" or (use == "auto" and not in_limit):
            apply.append(field.key)
        if in_limit:
            held.append(field.key)
        if matters and (field.key in apply) == in_limit:
            message = (
                _("%(name)s is counted twice: in the level and in the limit.")
                if in_limit
                else _("%(name)s is counted neither in the level nor in the limit.")
            )
            sheet.warnings.append(message % {"name": field.key.upper()})

    levels = dict(chosen.levels)
    if case["noise"]["kind"] == "steady" and "LAeq" in levels:
        levels["LA"] = levels.pop("LAeq")
    lab = {key: sheet.options[key] for key in ("coverage_factor", "k1_table", "maximum_rule")}
    case["limits"] = levels
    case["options"] = case.get("options", {}) | given({"apply": apply, "held_by_limit": held, **lab})


def _reverberation(section: Section, bands: str | None) -> dict[str, float]:
    """Without bands only 500 Hz is asked for, which corrects the A-weighted levels."""
    kind = bands or "octave"
    labels = dict(zip(BANDS[kind], band_columns(kind), strict=True))
    keys = {band: band_key(band, kind) for band in (BANDS[kind] if bands else ["500"])}
    columns = [
        Field(key, labels[band].label, "number", low=0.01, high=60, to=Via("room.reverberation_s"))
        for band, key in keys.items()
    ]
    section.add(
        Note(_("Reverberation times give K2 for an unfurnished room. Without them or the volume, K2 is −2 dB."))
    )
    grid = section.grid("reverberation", columns, title=_("Room"), corner=_("Band, Hz"))
    row = grid.rows("t", "", names={1: _("Reverberation time, s")}).get(1, {})
    return {band: row[key] for band, key in keys.items() if key in row}
