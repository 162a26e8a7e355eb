"""What the protocol of section 12 and the field sheet print, besides the parts that all methods share."""

import math
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.bands import BANDS
from measurements.acoustics.rounding import format_given, format_number
from measurements.drawing.plan_parts import Shape, shape
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable, as_typed
from measurements.entry.engine.tables import Cell, Row, Table
from measurements.methods.outlines import names
from measurements.standards.gost_31297_2005.calc.result import PlantResult, PointPlace, TallFigures, typed
from measurements.standards.gost_31297_2005.sheet import fields as f
from measurements.standards.gost_31297_2005.sheet import tables

STANDING_REASONS = {"microphone-high": "в шаге 4 использована фактическая высота микрофона (10.4)."}
OUTLINES = {"plant": "Граница предприятия", "contour": "Измерительный контур"}


def session(printed: PrintedSession) -> dict[str, Any]:
    own: dict[str, Any] = {
        "sources": [{**row, "role": f.ROLES.get(row.get("role"), "")} for row in printed.data["sources"]],
    }
    if not printed.result:
        return own
    result = _in_band_order(typed(printed.result))
    thirds, power = printed.case["bands"] == "third", tables.power(result)
    levels = _levels(result, printed.data["background"], thirds)
    tall = _tall_sources(result["tall_sources"], thirds)
    own |= {
        "geometry": PrintTable.of(tables.geometry(result["geometry"]), "wide"),
        "places": PrintTable.of(tables.places(result["points"]), "by-point"),
        "inaccessible": [point for point in result["points"] if point["inaccessible"]],
        "failing": names(point for point in result["points"] if point["faults"]),
        "no_background": names(
            point for point in result["points"] if any(cell["background"] is None for cell in point["bands"].values())
        ),
        "own_times": [
            (point["name"], format_number(point["duration_s"] / 60, 2))
            for point in printed.case["points"]
            if "duration_s" in point
        ],
        "departures": printed.as_departures(STANDING_REASONS),
        "vertices": _vertices(printed),
        "all_measured": all(point["bands"] for point in result["points"]),
        "summed": _summed(list(result["bands"]), printed.case["bands"]),
        "uncorrected": _uncorrected(result),
        "levels": [] if thirds else levels,
        "tall": None if thirds else tall,
        "annex": [*levels, *([tall] if tall else [])] if thirds else [],
    }
    if result["bands"]:
        own["power"] = PrintTable.of(tables.octaves(power), "by-point") if power["octaves"] or not thirds else None
        own["steps"] = PrintTable.of(tables.steps(power), "steps")
        own["chart"] = tables.chart(power)
    return own


def _in_band_order(result: PlantResult) -> PlantResult:
    """A database does not keep the order of a stored result's keys."""
    bands = {band: result["bands"][band] for band in sorted(result["bands"], key=float)}
    octaves = {band: result["octaves"][band] for band in sorted(result["octaves"], key=float)}
    return {**result, "bands": bands, "octaves": octaves}


def _summed(bands: list[str], kind: str) -> str:
    """The bands that LWA holds: a range where none is missing from it."""
    places = [BANDS[kind].index(band) for band in bands]
    if len(bands) > 2 and places[-1] - places[0] == len(bands) - 1:
        return f"{tables.hertz(bands[0])}–{tables.hertz(bands[-1])}"
    return "; ".join(map(tables.hertz, bands))


def _vertices(printed: PrintedSession) -> PrintTable | None:
    """Without them a reader cannot redo the areas, the length or the distances."""
    rows = [
        Row(label, [Cell(", ".join(f"({format_given(x)};\u00a0{format_given(y)})" for x, y in printed.case[key]))])
        for key, label in OUTLINES.items()
        if printed.case.get(key)
    ]
    head = [Head("Линия"), Head("Вершины по порядку (x; y), м")]
    return PrintTable("Координаты вершин на плане", [head], [rows], kind="vertices") if rows else None


def _by_band(table: Table, thirds: bool) -> PrintTable:
    return PrintTable.of(table, "by-point dense" if thirds else "by-point")


def _levels(result: PlantResult, background_way: str | None, thirds: bool) -> list[PrintTable]:
    if not result["bands"]:
        return []
    caption = _("Levels with the plant running, dB, in bands, Hz")
    found = [tables.by_point(caption, result, lambda _path, cell: as_typed(cell["measured"]))]
    if any(cell["background"] is not None for point in result["points"] for cell in point["bands"].values()):
        caption = _("Levels of the background, dB, in bands, Hz")
        background = tables.by_point(caption, result, lambda _path, cell: as_typed(cell["background"]))
        if background_way == "common" and all(row.cells == background.rows[0].cells for row in background.rows):
            background = replace(background, rows=[Row(_("All points"), background.rows[0].cells)])
        found.append(background)
    if not _uncorrected(result):
        found += [tables.corrections(result), tables.used_levels(result)]
    return [_by_band(table, thirds) for table in found]


def _uncorrected(result: PlantResult) -> bool:
    cells = [cell for point in result["points"] for cell in point["bands"].values()]
    return bool(cells) and not any(cell["correction"] or cell["capped"] for cell in cells)


def _tall_sources(sources: list[TallFigures], thirds: bool) -> PrintTable | None:
    if not sources:
        return None
    bands = sorted({band for source in sources for band in source["LW"]}, key=float)
    groups = [
        [
            Row(_tall_title(source), []),
            Row("LW", [*(as_typed(source["LW"].get(band)) for band in bands), Cell(format_number(source["LWA"]))]),
        ]
        for source in sources
    ]
    head = [_("Band, Hz"), *map(tables.hertz, bands), _("LWA, dBA")]
    return replace(_by_band(Table(_("Sound power of the tall sources, dB"), head, []), thirds), groups=groups)


def _tall_title(source: TallFigures) -> str:
    title = f"{source['name']}; {format_given(source['height_m'])} м; {source['standard'] or '—'}"
    if (count := source.get("count", 1)) == 1:
        return title
    return f"{title}. Уровни одного источника; для всех ({count} шт.) LWA = {format_number(source['total_LWA'])} дБА"


def field_sheet(printed: PrintedSession) -> dict[str, Any]:
    """The sheet to take to the site. It draws each microphone's aim on the session's plan."""
    result = typed(printed.result) if printed.result else None
    points = result["points"] if result else []
    if result and (drawing := printed.data["plan"]):
        length_m = (result["geometry"]["mean_distance_m"] or 0) / 2
        drawing["shapes"] += filter(None, (_aim(point, length_m) for point in points))
    return {"points": points, "bands": [tables.hertz(band) for band in BANDS[printed.case["bands"]]]}


def _aim(point: PointPlace, length_m: float) -> Shape | None:
    x, y, aim_deg = point["x"], point["y"], point["aim_deg"]
    if x is None or y is None or aim_deg is None:
        return None
    tip = (x + length_m * math.cos(math.radians(aim_deg)), y + length_m * math.sin(math.radians(aim_deg)))
    return shape([(x, y), tip], _("Axis of the microphone"), "area", closed=False)
