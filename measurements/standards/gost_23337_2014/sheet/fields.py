"""What the sheet asks, besides readings."""

import re
from dataclasses import replace
from itertools import pairwise

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.entry.common import meter, noise, room
from measurements.entry.common.visit import YES_NO
from measurements.entry.engine.fields import RECORDED, Field, Via, parse_number
from measurements.methods.background import DEFAULT_K1_TABLE

PERIODS = {"day": _("day, 07:00–23:00"), "night": _("night, 23:00–07:00")}
PERIOD = Field("period", _("Period"), "choice", default="day", choices=PERIODS, wide=True, to="period")
DAY_FOR_NIGHT = Field(
    "day_for_night",
    _("Measured by day: the source runs the same at night (7.14)"),
    "flag",
    wide=True,
    to="day_stands_for_night",
)

PLACES = {
    "near_building": _("territory next to a building"),
    "rest_area": _("rest area, or the grounds of a school or hospital"),
    "zone_boundary": _("boundary of a plant or of its protection zone"),
    "noise_map": _("territory, for a noise map"),
    "room": _("room"),
    "other": _("other part of the territory"),
}
PLACE = Field("place", _("Kind of place"), "choice", True, choices=PLACES, wide=True, to="place.kind")
PLACE_TEXT = Field("place_text", _("Description of the place"), "long", True, to=RECORDED)
STOREYS = Field("storeys", _("Storeys of the buildings"), "integer", True, low=1, high=200, to="place.storeys")
ROOM_SIZE = (
    Field("floor", _("Storey"), "integer", True, low=-10, high=200, to=RECORDED),
    Field("room_size", _("Length × width × height, m"), to=Via("room.size_m")),
    Field("area", _("Floor area, m²"), "number", True, low=0.1, high=1e5, to="room.area_m2"),
    Field("volume", _("Volume, m³"), "number", low=0.1, high=1e6, to="room.volume_m3"),
)
ROOM_STATE = room.STATE

ORIGINS = {
    "road": _("road traffic"),
    "air": _("air traffic"),
    "rail": _("railway"),
    "rail_exempt": _("railway: long diesel or over 250 km/h"),
    "industrial": _("industrial"),
    "other": _("other"),
}
MODES = {
    "single": _("it has one mode"),
    "maximum": _("the maximum mode"),
    "reduced": _("a reduced mode"),
    "reduced_documented": _("reduced; its documents rule the maximum out"),
}
SOURCE_SIDES = noise.SOURCE_SIDES
SUBJECTS = {"source": _("noise of a known source"), "total": _("total noise")}
KIND = noise.KIND
ORIGIN = Field("origin", _("Origin of the noise"), "choice", True, choices=ORIGINS, wide=True, to="noise.origin")
SUBJECT = Field(
    "subject",
    _("What is assessed (7.5)"),
    "choice",
    default="source",
    asked=True,
    choices=SUBJECTS,
    wide=True,
    to="noise.subject",
)
MODE = Field("mode", _("Mode of the source (7.13)"), "choice", True, choices=MODES, wide=True, to="noise.mode")
TONAL = Field("tonal", _("Tonal noise"), "flag", default="0", asked=True, to="noise.tonal")
SOURCE_SIDE = Field(
    "source_side", _("The source is"), "choice", True, choices=SOURCE_SIDES, wide=True, to="noise.source"
)

SPECTRA = {"none": _("no bands"), "octave": _("octaves"), "third": _("third octaves")}
STEADY_SPECTRUM = Field(
    "steady_bands",
    _("Bands"),
    "choice",
    default="octave",
    choices={k: SPECTRA[k] for k in ("octave", "third")},
    to=Via("bands"),
    leads=True,
)
SPECTRUM = Field("bands", _("Bands"), "choice", default="none", choices=SPECTRA, to=Via("bands"), leads=True)
MINUTES = Field("minutes", _("Length of each reading, min"), "number", True, low=0.001, high=1440, to=Via("points"))
SETTLED = Field(
    "settled",
    _("The level moved by at most 0.5 dB in a minute (7.16)"),
    "choice",
    True,
    choices=YES_NO,
    wide=True,
    to="noise.settled",
)
CYCLES = Field("cycles", _("Cycles in each reading"), "integer", True, low=0, high=1e6, to=Via("points"))
IMPULSES = Field("impulses", _("Impulses in each reading"), "integer", True, low=0, high=1e6, to=Via("points"))
ALL_IMPULSES = Field(
    "all_impulses", _("There were no more impulses than these (7.19)"), "flag", wide=True, to="noise.all_impulses"
)
MAXIMA = meter.MAXIMA
MAXIMUM = Field(
    "maximum", _("The maximum is (7.4)"), "choice", asked=True, choices=MAXIMA, wide=True, to="meter.maximum"
)
WEIGHTING = Field(
    "weighting",
    _("Time weighting (4.3)"),
    "choice",
    asked=True,
    choices={key: meter.WEIGHTINGS[key] for key in ("slow", "fast")},
    to="meter.time_weighting",
)
IMPULSIVE_WEIGHTING = replace(WEIGHTING, label=_("Time weighting, except for LAImax (4.3)"), wide=True)
EVENTS = Field("events", _("Single events, by their sound exposure levels (7.20)"), "flag", wide=True, to=Via("points"))

MEANS = {"energy": _("energy (Б.1)"), "arithmetic": _("arithmetic (Б.2)")}
MEAN = Field("mean", _("Averaging"), "choice", default="energy", choices=MEANS, wide=True, to="options.mean")
USES = {"auto": _("add it unless the limit holds it"), "yes": _("always add it"), "no": _("do not add it")}
K3 = Field("k3", _("Add K3 for the origin"), "flag", default="1", wide=True, to=Via("options.apply"))
K4 = Field(
    "k4",
    _("K4 for tonal or impulsive noise"),
    "choice",
    default="auto",
    choices=USES,
    wide=True,
    to=Via("options.apply"),
)
K5 = Field("k5", _("K5 for the night"), "choice", default="auto", choices=USES, wide=True, to=Via("options.apply"))

WALL = Field("wall", _("To a wall, m"), "number", True, low=0, to="points.*.wall_distance_m")
BUILDING = Field("wall", _("To a building or fence, m"), "number", True, low=0, to="points.*.wall_distance_m")
WINDOW = Field("window", _("To a window, m"), "number", True, low=0, to="points.*.window_distance_m")
SPACING = Field("spacing", _("To the previous point, m"), "number", low=0, to="points.*.spacing_m")
POINT_STOREY = Field("storey", _("At the level of storey"), "integer", low=1, high=200, to="points.*.storey")


def read_k1_table(text: str) -> list[list[float]]:
    """Rows of `difference: K1`, apart by semicolons or lines."""
    rows = [[parse_number(part) for part in row.split(":")] for row in re.split(r"[;\n]", text) if row.strip()]
    table = [[row[0], row[1]] for row in rows if len(row) == 2 and row[0] is not None and row[1] is not None]
    in_range = all(0 <= start <= 100 and -100 <= k1 <= 0 for start, k1 in table)
    if not 0 < len(table) == len(rows) <= 200 or not in_range or any(a[0] >= b[0] for a, b in pairwise(table)):
        raise ValueError(
            gettext("Write rows as “difference: K1”, apart by semicolons, in rising order; K1 is 0 or negative.")
        )
    return table


MAXIMUM_RULES = {
    "both": _("the mean and the largest reading must agree"),
    "mean": _("by the mean of the readings"),
    "largest": _("by the largest reading"),
}
LAB_OPTIONS = (
    Field(
        "coverage_factor",
        _("Coverage factor"),
        "number",
        default="2",
        low=1,
        high=10,
        to=Via("options.coverage_factor"),
    ),
    Field(
        "k1_table",
        _("Table of K1"),
        "long",
        default="; ".join(f"{start:g}: {k1:g}" for start, k1 in DEFAULT_K1_TABLE),
        reader=read_k1_table,
        help=_("Each row gives the lowest difference from the background, in dB, and its K1."),
        to=Via("options.k1_table"),
    ),
    Field(
        "maximum_rule",
        _("Verdict on a maximum level"),
        "choice",
        default="both",
        choices=MAXIMUM_RULES,
        help=_("A reading above the limit always exceeds it. Otherwise this figure, with its uncertainty, decides."),
        to=Via("options.maximum_rule"),
    ),
)
