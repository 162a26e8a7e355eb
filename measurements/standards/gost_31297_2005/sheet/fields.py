"""What the sheet asks, besides band levels."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common import meter
from measurements.entry.common.plan import Polygon, polygon_field
from measurements.entry.common.visit import question
from measurements.entry.engine.fields import RECORDED, Field, Via

MODE_TEXT = Field("mode_text", _("How the plant ran during the measurements"), "long", True, fresh=True, to=RECORDED)
REPEATABLE = question(
    "repeatable",
    _("The mode was constant or repeated, and each reading covers its cycle (8)"),
    fresh=True,
    to="conditions.mode_repeatable",
)
STEADY = question(
    "steady", _("The noise is steady: it varies by less than 5 dB (9.5.2)"), fresh=True, to="conditions.steady_noise"
)
SETTLED = question(
    "settled", _("Longer integration moved no level by over 0.5 dB (9.5.3)"), fresh=True, to="conditions.settled"
)
NOISE_TEXT = Field(
    "noise_text",
    _("Kinds of the plant's noise"),
    "long",
    True,
    help=_("Broadband, narrowband, tonal, impulsive."),
    to=RECORDED,
)
SCREENING = Field("screening", _("Possible screening of the microphones"), "long", True, to=RECORDED)
NEARBY = Field("nearby", _("Nearby noise sources and their likely effect on the microphone"), "long", True, to=RECORDED)
REFLECTORS = question(
    "reflectors", _("There are reflecting surfaces outside the contour (6)"), to="conditions.reflectors"
)
REFLECTOR_DISTANCE = Field(
    "reflector_distance",
    _("From the contour to the nearest one, m"),
    "number",
    True,
    low=0,
    to="conditions.reflector_distance_m",
)

CALIBRATIONS = {"acoustic": _("acoustic, with a sound calibrator"), "electrical": _("electrical")}
CALIBRATION = Field(
    "calibration_method",
    _("Method of calibration"),
    "choice",
    choices=CALIBRATIONS,
    wide=True,
    asked=True,
    to="calibration_method",
)
INTEGRATING = question("integrating", _("The meter is an integrating one"), to="meter.integrating")
THETA = Field(
    "theta",
    _("Angle θ of a directional microphone, degrees"),
    "number",
    low=1,
    high=90,
    wide=True,
    help=_("Where it has lost 3 dB. Leave it empty for an omnidirectional one."),
    to="microphone.theta_deg",
)

CLOUD = Field("cloud", _("Cloud cover"), required=True, fresh=True, to=RECORDED)
HUMIDITY_CHANGE = Field(
    "humidity_change",
    _("Change in humidity during the visit, per cent"),
    "number",
    True,
    low=0,
    high=100,
    fresh=True,
    to="conditions.humidity_change_pct",
)
WIND_STEADY = question(
    "wind_steady", _("The wind kept its speed and direction (6)"), fresh=True, to="conditions.wind_steady"
)
ABSORPTIONS = {"weather": _("from this weather, by GOST 31295.1"), "table": _("from table 3: 15 °C, 70 per cent")}
ABSORPTION = Field(
    "absorption",
    _("Air absorption (10.7)"),
    "choice",
    default="weather",
    choices=ABSORPTIONS,
    wide=True,
    fresh=True,
    to=Via("air"),
)

ROLES = {
    "plant": _("the plant's source"),
    "tall": _("tall source (11)"),
    "background": _("background source"),
    "reflector": _("reflecting object"),
}
SOURCE_HEIGHT = Field(
    "height", _("Height of the acoustic centre, m"), "number", low=0, high=1000, to=Via("source_heights_m")
)
SOURCE_COLUMNS = (
    Field("name", _("Source or object"), required=True, wide=True, to=RECORDED),
    SOURCE_HEIGHT,
    Field("count", _("How many alike"), "integer", low=1, high=50, to=Via("source_heights_m")),
    Field("role", _("What it is"), "choice", default="plant", choices=ROLES, to=Via("source_heights_m")),
)
LOW_SOURCES = Field(
    "low_sources",
    _("Further sources lower than 2 m"),
    "integer",
    low=0,
    high=100_000,
    wide=True,
    help=_("With ten or more, give only their number: each counts as 1 m (9.2)."),
    to="low_sources",
)
STANDARD = Field("standard", _("Measured by the standard"), required=True, wide=True, to=Via("tall_sources"))

PLANT = Polygon(
    polygon_field("plant", _("Vertices of the plant's outline, m"), to=Via("plant")), _("Outline of the plant")
)
CONTOUR = Polygon(
    polygon_field("contour", _("Vertices of the contour, m"), to=Via("contour")), _("Measurement contour"), "contour"
)
WANTED_DISTANCE = Field(
    "wanted_distance",
    _("Mean distance to propose, m"),
    "number",
    low=5,
    high=35,
    wide=True,
    help=_("Leave it empty for the largest that 9.1.1 allows. Come nearer if the background is high."),
    to=RECORDED,
)
MICROPHONE_HEIGHT = Field(
    "microphone_height", _("Height of the microphone, m"), "number", True, low=0, high=1000, to="microphone.height_m"
)
INACCESSIBLE = Field("inaccessible", _("Inaccessible"), "flag", to=Via("points"))
REASON = Field("reason", _("Why it is inaccessible"), wide=True, to=Via("points"))

BANDS = Field(
    "bands",
    _("Bands"),
    "choice",
    default="octave",
    choices={"octave": _("octaves"), "third": _("third octaves")},
    to="bands",
    leads=True,
)
MINUTES = Field("minutes", _("Time at each point, min"), "number", True, low=0.001, high=1440, to=Via("duration_s"))
OWN_MINUTES = meter.own_minutes("points")
AIMED = question(
    "aimed",
    _("The microphone's axis was horizontal and square to the contour (9.4)"),
    fresh=True,
    to="microphone.aimed",
)
BACKGROUNDS = {
    "points": _("at each point"),
    "common": _("one spectrum for all the points"),
    "none": _("could not be measured"),
}
BACKGROUND = Field(
    "background",
    _("Background noise (9.5.1)"),
    "choice",
    default="points",
    choices=BACKGROUNDS,
    wide=True,
    to=Via("points"),
    leads=True,
)
BACKGROUND_TEXT = Field(
    "background_text",
    _("Where and when the background was measured, and why it holds"),
    "long",
    True,
    fresh=True,
    to=RECORDED,
)
BACKGROUND_ERROR = Field(
    "background_error",
    _("Estimated error where the background is unknown, dB (9.5.4)"),
    "number",
    low=0,
    high=100,
    wide=True,
    fresh=True,
    to=Via("background_error_db"),
)
