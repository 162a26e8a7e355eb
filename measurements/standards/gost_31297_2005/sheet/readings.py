"""The grids of band levels: a row for each point or tall source, so that a whole block pastes at once.

A point's levels (`p1:63`) and background (`p1:b63`) are cells of its own row, and go when it is removed.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.bands import BANDS
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import Field, Via, band_columns, band_key, given
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.outlines import XY
from measurements.standards.gost_31297_2005.sheet import fields as f
from measurements.standards.gost_31297_2005.sheet import tables

Rows = dict[int, dict[str, Any]]
BACKGROUND, POWER = "b", "w"


@lru_cache
def _columns(bands: str, prefix: str) -> tuple[Field, ...]:
    """A meter gives sound pressure, so it cannot fill a column of sound power."""
    columns = tuple(replace(column, key=prefix + column.key) for column in band_columns(bands))
    if prefix != POWER:
        return columns
    return tuple(replace(column, quantity="", to=Via("tall_sources")) for column in columns)


def _spectrum(row: dict[str, Any], bands: str, prefix: str = "") -> dict[str, float]:
    return {band: row[key] for band in BANDS[bands] if (key := prefix + band_key(band, bands)) in row}


def add(sheet: SessionSheet, case: dict[str, Any], point_rows: Rows) -> None:
    taking = sheet.section("taking", _("How the readings were taken"))
    values = taking.fields(f.BANDS, f.MINUTES, f.AIMED, f.BACKGROUND)
    bands = case.setdefault("bands", "octave")
    case["duration_s"] = _seconds(values["minutes"])
    names = {number: _("Point %(name)s") % {"name": row["name"]} for number, row in point_rows.items()}

    section = sheet.section("levels", _("Levels with the plant running"))
    section.add(Note(_("The method needs the octaves from 63 to 4000 Hz, or their thirds. The others may stay empty.")))
    grid = section.grid("levels", [*band_columns(bands), f.OWN_MINUTES], corner=_("Band, Hz; level, dB"))
    levels = grid.rows("p", "", names=names)
    background = _background(sheet, values["background"], bands, names)
    for point, number in zip(case["points"], point_rows, strict=True):
        row = levels.get(number, {})
        point["levels"] = _spectrum(row, bands)
        point["background"] = _spectrum(background.get(number, {}), bands, BACKGROUND)
        point |= given({"duration_s": _seconds(row.get(f.OWN_MINUTES.key))})

    case["background_error_db"] = _background_error(sheet, taking, case["points"])
    if values["background"] != "none":
        taking.field(f.BACKGROUND_TEXT)
    sheet.printed["background"] = values["background"]
    if any(point["levels"] for point in case["points"]):
        sheet.results("corrected", _("Levels after corrections")).blocks += tables.level_lives()


def _seconds(minutes: float | None) -> float | None:
    return None if minutes is None else round(minutes * 60, 6)


def _background(sheet: SessionSheet, way: str | None, bands: str, names: dict[int, str]) -> Rows:
    """The background's row for each point."""
    if way == "none":
        return {}
    section = sheet.section("background", _("Levels of the background"))
    grid = section.grid("background", _columns(bands, BACKGROUND), corner=_("Band, Hz; level, dB"))
    if way == "common":
        return dict.fromkeys(names, grid.rows("common", "", names={1: _("All points")}).get(1, {}))
    return grid.rows("p", "", names=names)


def _background_error(sheet: SessionSheet, section: Section, points: list[dict[str, Any]]) -> float | None:
    """9.5.4 asks for an estimate as soon as one level has no background."""
    lacking = any(point["levels"].keys() - point["background"].keys() for point in points)
    return section.field(replace(f.BACKGROUND_ERROR, required=lacking))


def tall_sources(sheet: SessionSheet, bands: str, sources: Rows, places: dict[int, XY]) -> list[dict[str, Any]]:
    names = {number: row.get("name", str(number)) for number, row in sources.items() if row.get("role") == "tall"}
    if not names:
        return []
    section = sheet.section("tall", _("Sound power of the tall sources"))
    section.add(Note(_("Where there are several alike, give the sound power of one.")))
    grid = section.grid("tall", [*_columns(bands, POWER), f.STANDARD], corner=_("Band, Hz; level, dB"))
    rows = grid.rows("s", "", names=names)
    section.add(tables.tall_live())
    return [
        {
            "name": name,
            "height_m": sources[number].get("height"),
            "count": sources[number].get("count", 1),
            "standard": rows.get(number, {}).get("standard", ""),
            "LW": _spectrum(rows.get(number, {}), bands, POWER),
            **dict(zip("xy", places.get(number, ()), strict=False)),
        }
        for number, name in names.items()
    ]
