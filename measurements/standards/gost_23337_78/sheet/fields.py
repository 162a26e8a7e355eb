"""What the sheet asks, besides readings."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common import meter, noise, room
from measurements.entry.common.visit import question
from measurements.entry.engine.fields import RECORDED, Field, Via

PERIODS = {"day": _("day: rating time 8 h"), "night": _("night: rating time 0.5 h")}
PERIOD = Field("period", _("Period"), "choice", default="day", choices=PERIODS, wide=True, to="period")
NOISIEST = question(
    "noisiest", _("Measured in the noisiest part of the period (2.1)"), fresh=True, to="noisiest_period"
)

WEIGHTINGS = meter.WEIGHTINGS
WEIGHTING = Field("weighting", _("Time weighting (4.3)"), "choice", True, choices=WEIGHTINGS, to="meter.time_weighting")
CLASSES = {"1": _("1, if the instruments and the reading allow"), "2": _("2, approximate measurements")}
CLASS = Field(
    "class", _("Accuracy class (5.1, 5.2)"), "choice", default="1", choices=CLASSES, wide=True, to=Via("accuracy_class")
)
BY_EYE = question("by_eye", _("Levels were read by eye (5.2)"), to="meter.read_by_eye")

PLACES = {
    "room": _("room"),
    "near_building": _("territory next to a building"),
    "rest_area": _("rest area, or the grounds of a school or hospital"),
}
PLACE = Field("place", _("Kind of place"), "choice", True, choices=PLACES, wide=True, to="place.kind")
PLACE_TEXT = Field(
    "place_text", _("Features of the room (equipment and so on) or of the territory"), "long", True, to=RECORDED
)
ROOM = (
    Field("room_size", _("Length × width × height, m"), required=True, to=Via("room.size_m")),
    Field("volume", _("Volume, m³"), "number", True, low=0.1, high=1e6, to="room.volume_m3"),
    *room.STATE,
)
_AREA_HINT = _("Without it, K2 is −2 dB (5.11).")
ABSORPTION = Field(
    "absorption",
    _("Absorption area A at 500 Hz, m²"),
    "number",
    low=0.01,
    high=1e6,
    help=_AREA_HINT,
    to="room.absorption_m2",
)
REFERENCE = Field(
    "reference",
    _("Calculated A₀, m²"),
    "number",
    low=0.01,
    high=1e6,
    help=_AREA_HINT,
    to="room.reference_absorption_m2",
)
BUILDING_WINDOWS = question(
    "building_windows", _("The building's windows are closed (2.12)"), to="place.windows_closed"
)
POINT_COLUMNS = {
    "room": (
        Field("wall", _("To a wall, m"), "number", True, low=0, to="points.*.wall_distance_m"),
        Field("window", _("To a window, m"), "number", True, low=0, to="points.*.window_distance_m"),
    ),
    "near_building": (
        Field("wall", _("To the building, m"), "number", True, low=0, to="points.*.wall_distance_m"),
        Field("at_window", _("At window level"), "flag", to="points.*.at_window_level"),
    ),
    "rest_area": (Field("shadow", _("In a sound shadow"), "flag", to="points.*.in_sound_shadow"),),
}

KIND = noise.KIND
SOURCE_SIDES = noise.SOURCE_SIDES
SOURCE_SIDE = Field("source_side", _("The source is"), "choice", True, choices=SOURCE_SIDES, to="noise.source")
REPRESENTATIVE = question(
    "representative",
    _("Every typical change, or a full cycle, is covered (2.4, 2.5)"),
    fresh=True,
    to="noise.representative",
)

_SAMPLED = {"samples": _("forms 3 and 4: 360 samples"), "meter": _("LAeq from an integrating meter")}
_STEPPED = {"steps": _("form 2: levels steady for 0.5 min or more"), **_SAMPLED}
FORM = Field(
    "form",
    _("How the levels are recorded"),
    "choice",
    default="samples",
    choices=_SAMPLED,
    wide=True,
    to=Via("points"),
    leads=True,
)
INTERMITTENT_FORM = Field(
    "steps_form", FORM.label, "choice", default="steps", choices=_STEPPED, wide=True, to=Via("points"), leads=True
)
OCTAVES = Field("octaves", _("With octave levels (1.2)"), "flag", default="1", to=Via("points"), leads=True)
MINUTES = Field(
    "minutes", _("Measuring time at each point, min"), "number", True, low=0.001, high=1440, to=Via("points")
)
INTERVAL = Field("interval", _("Time between samples, s"), "number", True, low=0.001, high=3600, to=Via("points"))
INTERVAL_LEQ = Field(
    "interval_leq", _("The samples are interval LAeq, not instantaneous"), "flag", wide=True, to=Via("points")
)
MAXIMA = meter.MAXIMA
MAXIMUM = Field(
    "maximum", _("The maximum is (5.7)"), "choice", default="largest", choices=MAXIMA, asked=True, to="meter.maximum"
)

# The day's rating time holds sixteen measurements of half an hour.
MAX_MEASUREMENTS = 16
COUNT = Field(
    "count", _("Number of measurements (5.6)"), "integer", default="1", low=1, high=MAX_MEASUREMENTS, to=Via("points")
)
BEGAN = Field("began", _("Began at"), "time", fresh=True, to=Via("points"))
RECOMMENDATIONS = Field(
    "recommendations", _("Recommendations for reducing the noise (6.3)"), "long", fresh=True, to="recommendations"
)
