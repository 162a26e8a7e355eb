"""What the sheet asks, besides band levels."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common.plan import Polygon, polygon_field
from measurements.entry.common.visit import YES_NO
from measurements.entry.engine.fields import Field, Text


def _question(key: str, label: Text, *, fresh: bool = True) -> Field:
    return Field(key, label, "choice", True, choices=YES_NO, wide=True, fresh=fresh)


MODE_TEXT = Field("mode_text", _("How the plant ran during the measurements"), "long", True, fresh=True)
REPEATABLE = _question("repeatable", _("The mode was constant or repeated, and each reading covers its cycle (8)"))
STEADY = _question("steady", _("The noise is steady: it varies by less than 5 dB (9.5.2)"))
SETTLED = _question("settled", _("Longer integration moved no level by over 0.5 dB (9.5.3)"))
NOISE_TEXT = Field(
    "noise_text", _("Kinds of the plant's noise"), "long", True, help=_("Broadband, narrowband, tonal, impulsive.")
)
SCREENING = Field("screening", _("Possible screening of the microphones"), "long", True)
NEARBY = Field("nearby", _("Nearby noise sources and their likely effect on the microphone"), "long", True)
REFLECTORS = _question("reflectors", _("There are reflecting surfaces outside the contour (6)"), fresh=False)
REFLECTOR_DISTANCE = Field("reflector_distance", _("From the contour to the nearest one, m"), "number", True, low=0)

CALIBRATIONS = {"acoustic": _("acoustic, with a sound calibrator"), "electrical": _("electrical")}
CALIBRATION = Field(
    "calibration_method", _("Method of calibration"), "choice", default="acoustic", choices=CALIBRATIONS, wide=True
)
INTEGRATING = _question("integrating", _("The meter is an integrating one"), fresh=False)
THETA = Field(
    "theta",
    _("Angle θ of a directional microphone, degrees"),
    "number",
    low=1,
    high=90,
    wide=True,
    help=_("Where it has lost 3 dB. Leave it empty for an omnidirectional one."),
)

CLOUD = Field("cloud", _("Cloud cover"), required=True, fresh=True)
HUMIDITY_CHANGE = Field(
    "humidity_change", _("Change in humidity during the visit, per cent"), "number", True, low=0, high=100, fresh=True
)
WIND_STEADY = _question("wind_steady", _("The wind kept its speed and direction (6)"))
ABSORPTIONS = {"weather": _("from this weather, by GOST 31295.1"), "table": _("from table 3: 15 °C, 70 per cent")}
ABSORPTION = Field(
    "absorption", _("Air absorption (10.7)"), "choice", default="weather", choices=ABSORPTIONS, wide=True, fresh=True
)

ROLES = {
    "plant": _("the plant's source"),
    "tall": _("tall source (11)"),
    "background": _("background source"),
    "reflector": _("reflecting object"),
}
SOURCE_HEIGHT = Field("height", _("Height of the acoustic centre, m"), "number", low=0, high=1000)
SOURCE_COLUMNS = (
    Field("name", _("Source or object"), required=True, wide=True),
    SOURCE_HEIGHT,
    Field("count", _("How many alike"), "integer", low=1, high=50),
    Field("role", _("What it is"), "choice", default="plant", choices=ROLES),
)
LOW_SOURCES = Field(
    "low_sources",
    _("Further sources lower than 2 m"),
    "integer",
    low=0,
    high=100_000,
    wide=True,
    help=_("With ten or more, give only their number: each counts as 1 m (9.2)."),
)
STANDARD = Field("standard", _("Measured by the standard"), required=True, wide=True)

PLANT = Polygon(polygon_field("plant", _("Vertices of the plant's outline, m")), _("Outline of the plant"))
CONTOUR = Polygon(polygon_field("contour", _("Vertices of the contour, m")), _("Measurement contour"), "contour")
WANTED_DISTANCE = Field(
    "wanted_distance",
    _("Mean distance to propose, m"),
    "number",
    low=5,
    high=35,
    wide=True,
    help=_("Leave it empty for the largest that 9.1.1 allows. Come nearer if the background is high."),
)
MICROPHONE_HEIGHT = Field("microphone_height", _("Height of the microphone, m"), "number", True, low=0, high=1000)
INACCESSIBLE = Field("inaccessible", _("Inaccessible"), "flag")
REASON = Field("reason", _("Why it is inaccessible"), wide=True)

BANDS = Field(
    "bands", _("Bands"), "choice", default="octave", choices={"octave": _("octaves"), "third": _("third octaves")}
)
MINUTES = Field("minutes", _("Time at each point, min"), "number", True, low=0.001, high=1440)
OWN_MINUTES = Field(
    "minutes", _("Minutes, if other"), "number", low=0.001, high=44640, fresh=True, quantity="duration_min"
)
AIMED = _question("aimed", _("The microphone's axis was horizontal and square to the contour (9.4)"))
BACKGROUNDS = {
    "points": _("at each point"),
    "common": _("one spectrum for all the points"),
    "none": _("could not be measured"),
}
BACKGROUND = Field(
    "background", _("Background noise (9.5.1)"), "choice", default="points", choices=BACKGROUNDS, wide=True
)
BACKGROUND_TEXT = Field(
    "background_text", _("Where and when the background was measured, and why it holds"), "long", True, fresh=True
)
BACKGROUND_ERROR = Field(
    "background_error",
    _("Estimated error where the background is unknown, dB (9.5.4)"),
    "number",
    low=0,
    high=100,
    wide=True,
    fresh=True,
)
