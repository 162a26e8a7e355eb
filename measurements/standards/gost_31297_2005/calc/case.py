"""The case of GOST 31297-2005: one operating mode of one plant. A fact that is absent is not checked."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, ValidationError, model_validator

from measurements.acoustics.air import STANDARD_PRESSURE_KPA
from measurements.acoustics.bands import BANDS, THIRDS
from measurements.methods.base import Level, Model, NonNegative
from measurements.methods.facts import Facts, Filters, Percent
from measurements.methods.outlines import Outline, Placed

MAX_POINTS = 500


def _band(name: str) -> str:
    if name not in THIRDS:
        raise ValueError("must be the nominal centre of a band, from 25 to 10000")
    return name


Spectrum = dict[Annotated[str, AfterValidator(_band)], Level]
Height = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1000)]
AccuracyClass = Annotated[int, Field(strict=True, ge=1, le=2)]


class Microphone(Model):
    height_m: Height | None = None
    # Where a directional microphone has lost 3 dB; absent for an omnidirectional one.
    theta_deg: Annotated[float, Field(strict=True, gt=0, le=90)] | None = None
    # Its axis was horizontal and square to the contour (9.4).
    aimed: StrictBool | None = None


class Air(Model):
    temperature_c: Annotated[float, Field(strict=True, ge=-90, le=70)]
    humidity_pct: Percent
    pressure_kpa: Annotated[float, Field(strict=True, ge=30, le=120)] = STANDARD_PRESSURE_KPA


class Meter(Model):
    accuracy_class: AccuracyClass | None = Field(default=None, alias="class")
    filter_class: AccuracyClass | None = None
    filters: Filters | None = None
    integrating: StrictBool | None = None


class Conditions(Model):
    steady_noise: StrictBool | None = None  # varies by less than 5 dB (9.5.2)
    settled: StrictBool | None = None  # a longer integration moved no level by over 0.5 dB (9.5.3)
    mode_repeatable: StrictBool | None = None  # and each reading covers its whole cycle (8)
    wind_steady: StrictBool | None = None
    humidity_change_pct: Percent | None = None
    reflectors: StrictBool | None = None  # there are reflecting surfaces outside the contour
    reflector_distance_m: NonNegative | None = None  # from the contour to the nearest reflecting surface outside it


class Point(Placed):
    levels: Spectrum = {}
    background: Spectrum = {}
    duration_s: NonNegative | None = None
    # The planned place could not be used. Any levels were measured as near to it as possible (9.1.2).
    inaccessible: StrictBool = False
    reason: str = ""


class TallSource(Placed):
    """A source whose sound power was found by another standard (11)."""

    height_m: Height | None = None
    standard: str = ""
    # How many alike there are. `LW` is that of one.
    count: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 1
    LW: Spectrum = {}


class Case(Facts):
    mode: str = ""
    bands: Literal["octave", "third"] = "octave"
    plant: Outline = []
    contour: Outline = []
    source_heights_m: list[Height] = Field(default=[], max_length=10_000)
    # Further sources lower than 2 m, each counted as 1 m (9.2).
    low_sources: Annotated[int, Field(strict=True, ge=0, le=100_000)] = 0
    microphone: Microphone = Field(default_factory=Microphone)
    meter: Meter = Field(default_factory=Meter)
    calibration_method: Literal["acoustic", "electrical"] | None = None
    conditions: Conditions = Field(default_factory=Conditions)
    air: Air | None = None
    # For the points that give none of their own.
    duration_s: NonNegative | None = None
    # The engineer's estimate of the error where the background could not be measured (9.5.4).
    background_error_db: NonNegative | None = None
    tall_sources: list[TallSource] = Field(default=[], max_length=100)
    # Reflecting objects, each by one of its points on the plan.
    reflectors: list[Placed] = Field(default=[], max_length=200)
    points: list[Point] = Field(default=[], max_length=MAX_POINTS)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}

    @model_validator(mode="after")
    def _bands_of_its_kind(self) -> Self:
        error = ValueError('a third-octave band needs "bands": "third"')
        errors: list[Any] = [
            {"type": "value_error", "loc": ("points", index, series, band), "input": None, "ctx": {"error": error}}
            for index, point in enumerate(self.points)
            for series, spectrum in (("levels", point.levels), ("background", point.background))
            for band in spectrum
            if band not in BANDS[self.bands]
        ]
        if errors:
            raise ValidationError.from_exception_data("Case", errors)
        return self
