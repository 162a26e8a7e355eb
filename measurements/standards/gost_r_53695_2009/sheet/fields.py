"""What the sheet asks, besides readings."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common import meter, noise
from measurements.entry.common.visit import YES_NO
from measurements.entry.engine.fields import RECORDED, Field, Via, level

MAX_RUNS = 30  # As far as table Б.1 goes.
MIN_EVEN_POINTS, MAX_EVEN_POINTS = 3, 25

INTEGRATING = Field(
    "integrating", _("Integrating-averaging meter (6.1)"), "choice", True, choices=YES_NO, to="meter.integrating"
)
WEIGHTINGS = meter.WEIGHTINGS
WEIGHTING = Field(
    "weighting", _("Time weighting of LAmax (7.3.3)"), "choice", True, choices=WEIGHTINGS, to="meter.time_weighting"
)

KIND = noise.KIND
MINUTES = Field("minutes", _("Measuring time at each point, min"), "number", True, low=0.001, high=1440, to="minutes")
SETTLED = Field(
    "settled",
    _("Measuring longer moved LAeq by at most 0.5 dBA (7.2.2)"),
    "choice",
    True,
    choices=YES_NO,
    wide=True,
    fresh=True,
    to="noise.settled",
)
RUNS = Field("runs", _("Runs at each side"), "integer", default="3", low=1, high=MAX_RUNS, to=RECORDED, leads=True)
SOURCE_COLUMNS = (
    Field("name", _("Machine or plant"), required=True, wide=True, to="sources.*.name"),
    Field("count", _("How many"), "integer", low=1, high=10_000, to="sources.*.count"),
)

TERRAINS = {"flat": _("on level ground"), "embankment": _("on an embankment or flyover"), "cutting": _("in a cutting")}
TERRAIN = Field("terrain", _("The site lies"), "choice", True, choices=TERRAINS, wide=True, to="terrain")
LENGTH = Field("length", _("Length (sides 1 and 3), m"), "number", True, low=1, high=100_000, to=Via("site"))
WIDTH = Field("width", _("Width (sides 2 and 4), m"), "number", True, low=1, high=100_000, to=Via("site"))
SURROUNDINGS = Field("surroundings", _("Buildings around the site"), "long", True, to=RECORDED)

K2_BASES = {"none": _("not determined"), "reference": _("by the reference source"), "given": _("already known")}
SIDE_COLUMNS = (
    Field("faces", _("What it faces"), wide=True, to=RECORDED),
    Field(
        "points",
        _("Evenly spaced points"),
        "integer",
        default="3",
        low=MIN_EVEN_POINTS,
        high=MAX_EVEN_POINTS,
        to=Via("sides"),
    ),
    Field("distance", _("From the boundary, m"), "number", default="15", low=1, high=1000, to="sides.*.distance_m"),
    Field("height", _("Height, m"), "number", default="1.2", low=0, high=1000, to="sides.*.height_m"),
    Field("screened", _("Screened from the site (5.4)"), "flag", default="0", to="sides.*.screened"),
    Field("k2_basis", _("Correction K2A"), "choice", default="none", choices=K2_BASES, to=Via("sides")),
)
# One answer stands for the defaults of all four sides.
AS_LISTED = Field(
    "as_listed",
    _("The points' distance, height, positions and screening were as listed"),
    "choice",
    choices={"yes": _("yes")},
    help=_("Type over whatever differed, here and in each side's section. Then confirm."),
    wide=True,
    fresh=True,
    asked=True,
    to=RECORDED,
)
REFLECTIONS = Field(
    "reflections",
    _("Reflected sound at the sides with no K2A (5.3)"),
    "choice",
    choices={
        "none": _("no obstacles reflect sound"),
        "weak": _("at least 10 dBA below the direct sound"),
        "present": _("less than 10 dBA below the direct sound, or unknown"),
    },
    wide=True,
    asked=True,
    to="reflections",
)
REFLECTIONS_BASIS = Field("reflections_basis", _("How that difference was established"), "long", True, to=RECORDED)
K2 = Field("k2", _("K2A, dBA"), "number", True, low=-100, high=100, to=Via("sides"))
K2_ORIGIN = Field("k2_origin", _("Where this K2A comes from"), required=True, wide=True, to=RECORDED)
POWER = level(
    "reference_power",
    _("LWA of the reference source, dBA"),
    required=True,
    fresh=False,
    to=Via("sides"),
)
SOURCE_NAME = Field(
    "reference_name", _("Reference source: type, maker and serial number"), wide=True, asked=True, to=RECORDED
)
STANDS = {"outside": _("0.5 m outside the boundary"), "inside": _("0.5 m inside the boundary")}
STAND = Field(
    "reference_stand",
    _("The reference source stood"),
    "choice",
    default="outside",
    choices=STANDS,
    asked=True,
    wide=True,
    to=Via("sides"),
)

PLACEMENT = tuple(
    Field(key, label, "number", default="0", low=-most, high=most, to=Via("buildings"))
    for key, label, most in (
        ("site_x", _("Start of side 1 on the plan: x, m"), 1e6),
        ("site_y", _("Start of side 1 on the plan: y, m"), 1e6),
        ("site_angle", _("Side 1 is turned anticlockwise by, °"), 360),
    )
)
