"""The tables and the chart of a result, for the sheet and the protocol. Each takes only the part that it shows."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given, format_number
from measurements.drawing.spectrum import Series, spectrum_svg
from measurements.entry.engine.blocks import Live
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table, number
from measurements.methods.base import Result, value_at
from measurements.standards.gost_31297_2005.calc.result import (
    Band,
    Geometry,
    PlantResult,
    PointBand,
    PointPlace,
    Power,
    TallFigures,
    Uncertainty,
    typed,
)

# Key in the result: label, symbol, decimals.
GEOMETRY = {
    "plant_area_m2": (_("Plant area, m²"), "Sp", 0),
    "plant_size_m": (_("Largest dimension of the plant, m"), "", 1),
    "measurement_area_m2": (_("Measurement area, m²"), "Sm", 0),
    "contour_length_m": (_("Contour length, m"), "l", 1),
    "mean_distance_m": (_("Mean measurement distance, m"), "d̄", 2),
    "mean_distance_min_m": (_("It must be more than, m"), "", 2),
    "mean_distance_max_m": (_("It must be at most, m"), "", 2),
    "distance_ratio": (_("Distance ratio"), "d̄/√Sp", 3),
    "spacing_limit_m": (_("Largest allowed spacing of points, m"), "2d̄", 2),
    "characteristic_height_m": (_("Characteristic height of the plant, m"), "H", 1),
    "required_microphone_height_m": (_("Calculated microphone height, m"), "h", 1),
    "point_count": (_("Number of points on the contour"), "N", 0),
    "inaccessible_count": (_("Number of inaccessible points"), "", 0),
    "failing_count": (_("Points that fail 9.1.1 or are lacking"), "", 0),
}
PlaceKey = Literal["distance_m", "view_angle_deg", "spacing_m", "contour_offset_m", "aim_deg"]
# Key in a point: heading, decimals, and the fault that marks it.
PLACES: dict[PlaceKey, tuple[Text, int, str]] = {
    "distance_m": (_("To the plant, m"), 1, ""),
    "view_angle_deg": (_("View angle, °"), 1, "view-angle"),
    "spacing_m": (_("To the next point, m"), 2, "spacing"),
    "contour_offset_m": (_("Off the contour, m"), 1, "off-contour"),
    "aim_deg": (_("Aim of the microphone, °"), 0, ""),
}
# Key in a band: its step, symbol and decimals.
STEPS = {
    "mean": (1, "L̄p", 1),
    "capped_mean": (3, "L̄*p", 1),
    "delta_s": (4, "ΔLS", 1),
    "delta_f": (5, "ΔLF", 1),
    "delta_m": (6, "ΔLM", 1),
    "alpha_db_per_m": (7, _("α, dB/m"), 5),
    "delta_a": (7, "ΔLα", 1),
    "LW": (8, "LW", 1),
    "a_weighting": (9, "Cj", 1),
    "LWA": (9, "LW + Cj", 1),
}


class Powers(TypedDict):
    """What the tables of the sound power show. `capped` names the points replaced in step 2, by band."""

    capped: dict[str, list[str]]
    bands: dict[str, Band]
    octaves: dict[str, Power]
    LWA: float | None
    uncertainty: Uncertainty
    upper_bound: bool


def hertz(band: str) -> str:
    return format_given(float(band))


def geometry(figures: Geometry) -> Table:
    rows = [
        Row(str(label), [Cell(symbol), number(value_at(figures, key), f"geometry.{key}", decimals)])
        for key, (label, symbol, decimals) in GEOMETRY.items()
    ]
    return Table(gettext("Dimensions (9.1–9.3)"), [gettext("Quantity"), gettext("Symbol"), gettext("Value")], rows)


def places(points: Sequence[PointPlace]) -> Table:
    rows = []
    for index, point in enumerate(points):
        cells = [
            number(point[key], f"points.{index}.{key}", decimals, tone="exceeds" if fault in point["faults"] else "")
            for key, (_label, decimals, fault) in PLACES.items()
        ]
        rows.append(Row(point["name"], [Cell(format_given(point["x"])), Cell(format_given(point["y"])), *cells]))
    head = [gettext("Point"), gettext("x, m"), gettext("y, m"), *(str(column[0]) for column in PLACES.values())]
    return Table(gettext("The points against 9.1.1; the aim is anticlockwise from the x axis"), head, rows)


def by_point(caption: str, result: PlantResult, cell: Callable[[str, PointBand], Cell]) -> Table:
    """A row for each measured point. `cell` is given the path of a point's band and what is there."""
    rows = [
        Row(
            point["name"],
            [
                cell(f"points.{index}.bands.{band}", point["bands"][band]) if band in point["bands"] else Cell("—")
                for band in result["bands"]
            ],
        )
        for index, point in enumerate(result["points"])
        if point["bands"]
    ]
    return Table(caption, [gettext("Point"), *map(hertz, result["bands"])], rows)


def _correction(path: str, cell: PointBand) -> Cell:
    if cell["background"] is not None and cell["correction"] is None:
        return Cell(f"ΔL {format_number(cell['difference'])}", f"{path}.difference", "exceeds")
    return number(cell["correction"], f"{path}.correction")


def _used(path: str, cell: PointBand) -> Cell:
    if cell["capped"]:
        return Cell(f"{format_number(cell['used'])}*", f"{path}.used", "undetermined")
    return number(cell["corrected"], f"{path}.corrected")


def corrections(result: PlantResult) -> Table:
    return by_point(gettext("Correction for the background by table 2, dB, in bands, Hz"), result, _correction)


def used_levels(result: PlantResult) -> Table:
    return by_point(gettext("Corrected levels, dB, in bands, Hz; * marks a level replaced in step 2"), result, _used)


def power(result: PlantResult) -> Powers:
    capped = {
        band: [point["name"] for point in result["points"] if band in point["bands"] and point["bands"][band]["capped"]]
        for band in result["bands"]
    }
    return {
        "capped": capped,
        "bands": result["bands"],
        "octaves": result["octaves"],
        "LWA": result["LWA"],
        "uncertainty": result["uncertainty"],
        "upper_bound": result["upper_bound"],
    }


def steps(data: Powers) -> Table:
    rows = []
    for band, figures in data["bands"].items():
        cells = [
            number(value_at(figures, key), f"bands.{band}.{key}", decimals, tone="main" if key == "LW" else "")
            for key, (_step, _symbol, decimals) in STEPS.items()
        ]
        cells.insert(1, Cell(", ".join(data["capped"][band]) or "—", tone="names"))
        rows.append(Row(hertz(band), cells))
    rows.append(Row(gettext("LWA, dBA"), [Cell(span=len(STEPS)), number(data["LWA"], "LWA")], strong=True))
    head = [f"{step}. {symbol}" for step, symbol, _decimals in STEPS.values()]
    head.insert(1, f"2. {gettext('Replaced at')}")
    return Table(gettext("Steps 1–9 of section 10, dB"), [gettext("Band, Hz"), *head], rows)


def totals(data: Powers) -> Table:
    label = gettext("Upper bound of LWA, dBA") if data["upper_bound"] else gettext("LWA, dBA")
    rows = [Row(label, [number(data["LWA"], "LWA")], strong=True)]
    plus, minus = data["uncertainty"]["plus"], data["uncertainty"]["minus"]
    rows.append(Row(gettext("Uncertainty up, dB"), [number(plus, "uncertainty.plus", signed=True)]))
    rows.append(Row(gettext("Uncertainty down, dB"), [number(minus and -minus, "uncertainty.minus", signed=True)]))
    caption = gettext("A-weighted sound power, with the 95 per cent interval of table 1")
    return Table(caption, [gettext("Quantity"), gettext("Value")], rows)


def octaves(data: Powers) -> Table:
    """The sound power in octaves, as measured or summed from the thirds."""
    key = "octaves" if data["octaves"] else "bands"
    shown: Mapping[str, Power] = data["octaves"] or data["bands"]
    cells = [number(figures["LW"], f"{key}.{band}.LW") for band, figures in shown.items()]
    caption = (
        gettext("Octaves summed from the thirds, dB")
        if data["octaves"]
        else gettext("Sound power level in the band, dB")
    )
    return Table(caption, [gettext("Band, Hz"), *map(hertz, shown)], [Row("LW", cells, strong=True)])


def chart(data: Powers) -> str:
    bands = data["bands"].values()
    series = [
        Series(gettext("Without A-weighting"), [figures["LW"] for figures in bands], "bars"),
        Series(gettext("A-weighted"), [figures["LWA"] for figures in bands], "dashed"),
    ]
    return spectrum_svg(gettext("Spectrum of the sound power"), list(data["bands"]), series)


def _tall_html(sources: Sequence[TallFigures]) -> str:
    rows = []
    for index, source in enumerate(sources):
        one = number(source["LWA"], f"tall_sources.{index}.LWA")
        total = number(source["total_LWA"], f"tall_sources.{index}.total_LWA")
        rows.append(Row(source["name"], [one, Cell(str(source["count"])), total]))
    head = [gettext("Source"), gettext("LWA, dBA"), gettext("How many alike"), gettext("LWA of all, dBA")]
    return Table(gettext("Not added to the plant's level"), head, rows).html()


def _steps_html(data: Powers) -> str:
    if not data["bands"]:
        return ""
    shown = [steps(data), *([octaves(data)] if data["octaves"] else [])]
    return "".join(table.html() for table in shown) + f'<div class="chart">{chart(data)}</div>'


def _cells_of(*keys: str) -> Callable[[Result], Any]:
    """Picks only these keys of each point's bands, so that a table is sent again only when it changes."""
    return lambda result: {
        "bands": list(result["bands"]),
        "points": [
            {
                "name": point["name"],
                "bands": {band: {key: cell[key] for key in keys} for band, cell in point["bands"].items()},
            }
            for point in result["points"]
        ],
    }


def geometry_live() -> Live:
    return Live("geometry", lambda result: typed(result)["geometry"], lambda figures: geometry(figures).html())


def points_live() -> Live:
    keys = ("name", "x", "y", "faults", *PLACES)
    return Live(
        "places",
        lambda result: [{key: point[key] for key in keys} for point in result["points"]] or None,
        lambda points: places(points).html(),
    )


def level_lives() -> list[Live]:
    return [
        Live(
            "corrections",
            _cells_of("background", "difference", "correction"),
            lambda data: corrections(data).html(),
            working=True,
        ),
        Live("used", _cells_of("corrected", "capped", "used"), lambda data: used_levels(data).html(), working=True),
    ]


def tall_live() -> Live:
    return Live("tall", lambda result: typed(result)["tall_sources"], _tall_html)


def power_live() -> Live:
    return Live("power", _power_of, lambda data: totals(data).html())


def steps_live() -> Live:
    return Live("steps", _power_of, _steps_html, working=True)


def _power_of(result: Result) -> Powers:
    return power(typed(result))
