"""What the sheet asks."""

import re

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.entry.common.plan import Polygon, polygon_field
from measurements.entry.common.visit import question
from measurements.entry.engine.fields import RECORDED, Field, Via, level


def read_clock(text: str) -> str:
    """`9.20` as Form 1 prints it, `9:20`, `9,20` or `920`."""
    found = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.,]?([0-5][0-9])", text.strip())
    if not found:
        raise ValueError(gettext("Enter a time as hours and minutes, such as 09:30."))
    return f"{int(found[1]):02}:{found[2]}"


PERIODS = {"day": _("daytime"), "night": _("night-time")}
PERIOD = Field("period", _("Period"), "choice", default="day", choices=PERIODS, to="period")

INTEGRATING = question(
    "integrating_meter", _("An integrating meter with a free-field microphone (2.1)"), to="conditions.integrating_meter"
)
SLOW = question("slow", _("Time weighting “slow”, or as the meter's manual says (2.12)"), to="conditions.slow")

ENTERPRISE = Field("enterprise", _("Name of the plant"), required=True, wide=True, to=RECORDED)
CAPACITY = Field("capacity", _("Its production capacity"), required=True, wide=True, to=RECORDED)
ZONES = {"residential": _("residential zone"), "industrial": _("industrial, utility or warehouse zone")}
ZONE = Field("zone", _("The plant stands in"), "choice", True, choices=ZONES, wide=True, to="zone")
LAYOUTS = {"contour": _("on a contour, for the sound power"), "line": _("on a line, for the levels at the boundary")}
LAYOUT = Field(
    "layout",
    _("The points stand (1.2)"),
    "choice",
    default="contour",
    choices=LAYOUTS,
    wide=True,
    help=_("A contour is for a plant of up to 300 m in a residential zone."),
    to="layout",
)
NOISIEST = question(
    "noisiest_period", _("Measured in the plant's noisiest period (2.4)"), fresh=True, to="conditions.noisiest_period"
)
ROUND_THE_CLOCK = question(
    "round_the_clock", _("The plant works round the clock (2.4)"), to="conditions.round_the_clock"
)
DAY_AND_NIGHT = question(
    "day_and_night", _("It is measured both by day and by night (2.4)"), fresh=True, to="conditions.day_and_night"
)
OPENINGS = question(
    "summer_openings",
    _("The workshops' windows and vents were as in summer (2.8)"),
    fresh=True,
    to="conditions.summer_openings",
)

PLANT = Polygon(
    polygon_field("plant", _("Vertices of the plant's outline, m"), to=Via("plant")), _("Outline of the plant")
)
FROM_OUTLINE = _("Leave it empty to take it from the outline.")
AREA = Field("area", _("Plant area, m²"), "number", low=1, high=1e9, help=FROM_OUTLINE, to=Via("area_m2"))
SIZE = Field(
    "size", _("Largest dimension of the plant, m"), "number", low=1, high=1e6, help=FROM_OUTLINE, to=Via("size_m")
)
DISTANCE = Field(
    "distance",
    _("From the boundary to the points, m"),
    "number",
    True,
    help=_("Negative on the plant's own land."),
    to=Via("distance_m"),
)
WALL = Field("wall", _("To the nearest wall or fence, at least, m"), "number", True, low=0, to=Via("points"))
HEIGHT = Field(
    "microphone_height", _("Height of the microphone, m"), "number", True, low=0, high=1000, to="microphone_height_m"
)
AIMED = question("aimed", _("The microphone faced the plant (2.11)"), fresh=True, to="conditions.aimed")
QUIET = question(
    "background_low",
    _("Other noise was at least 6 dBA below the plant's (2.9)"),
    fresh=True,
    to="conditions.background_low",
)
INSIDE = Field(
    "inside_for_background",
    _("Points stand on the plant's land to escape other noise (2.5)"),
    "flag",
    wide=True,
    to="conditions.inside_for_background",
)

AFTER = Field(
    "after",
    _("Added after point"),
    help=_("For a point added later, the label of the one that it follows."),
    to="points.*.after",
)
OWN_WALL = Field("wall", _("To a wall, if other, m"), "number", low=0, to="points.*.wall_distance_m")
SHADOW = Field("shadow", _("In a sound shadow"), "flag", to="points.*.in_shadow")

FORM_1 = (
    Field("start", _("Began"), required=True, fresh=True, reader=read_clock, digits=True, to="points.*.start"),
    Field("end", _("Ended"), required=True, fresh=True, reader=read_clock, digits=True, to="points.*.end"),
    level("LAeq", _("LAeq, dBA"), "LAeq", to="points.*.LAeq"),
    level("LAmax", _("LAmax, dBA"), "LASmax", to="points.*.LAmax"),
)
# A grid of its own: a meter file must never fill the plant's level and the other noise from one reading.
BACKGROUND = level("background", _("LAeq, dBA"), "LAeq", to="points.*.background")
