"""The case of GOST 23337-78. A fact that only a check needs is optional, and is not checked when absent."""

from datetime import time
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, StrictBool, field_validator, model_validator

from measurements.methods.base import Level, Model, NonNegative, Positive
from measurements.methods.facts import Facts, Filters, RoomSize, clock_time

Quantity = Literal["LA", "LAeq", "LAmax", "LAImax", "31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
MAXIMA = ("LAmax", "LAImax")
STEADY = tuple(quantity for quantity in QUANTITIES if quantity not in ("LAeq", *MAXIMA))
# Those that 1.2 asks for.
BANDS = QUANTITIES[QUANTITIES.index("63") :]
Reading = dict[Quantity, Level]


class Noise(Model):
    kind: Literal["steady", "fluctuating", "intermittent", "impulsive"] | None = None
    # Where the source is, against the building that holds the room (2.9).
    source: Literal["inside", "outside"] | None = None
    # The measurements cover every typical change of the noise (2.4), or its full cycle (2.5).
    representative: StrictBool | None = None


class Meter(Model):
    time_weighting: Literal["slow", "fast", "impulse"] | None = None
    filter_class: Annotated[int, Field(strict=True, ge=1, le=3)] | None = None
    filters: Filters | None = None
    read_by_eye: StrictBool = False
    # What the meter reports as the maximum level (5.7).
    maximum: Literal["largest", "LA1"] | None = None


class Place(Model):
    kind: Literal["room", "rest_area", "near_building"]
    # Those of the building next to the points (2.12).
    windows_closed: StrictBool | None = None


class Room(Model):
    furnished: StrictBool = True
    size_m: RoomSize | None = None
    volume_m3: Positive | None = None
    absorption_m2: Positive | None = None
    # A₀, which 5.11 leaves to be calculated for a room over 150 m³.
    reference_absorption_m2: Positive | None = None
    windows_closed: StrictBool | None = None  # and doors
    vents_open: StrictBool | None = None
    forced_ventilation: StrictBool | None = None


class Step(Model):
    LA: Level | None = None
    minutes: Positive | None = None


class Series(Model):
    steps: list[Step] | None = Field(default=None, max_length=1000)
    # A null is a cell of form 3 not yet filled.
    samples: list[Level | None] | None = Field(default=None, max_length=20_000)
    interval_s: Positive | None = None
    # The samples are equivalent levels of short intervals, as a logger writes them, not instantaneous levels.
    interval_leq: StrictBool = False
    minutes: Positive | None = None


class Measurement(Series):
    """One measurement of non-steady noise: steps, samples, or the figures of an integrating meter."""

    LAeq: Level | None = None
    LAmax: Level | None = None
    # On the site's clock, as "08:05".
    began: time | None = None

    @field_validator("began", mode="before")
    @classmethod
    def _clock_time(cls, value: object) -> object:
        return clock_time(value)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.steps) + bool(self.samples) + (self.LAeq is not None) > 1:
            raise ValueError("one measurement holds only one of steps, samples and LAeq")
        return self


class Point(Series):
    name: str = ""
    readings: list[Reading] = Field(default=[], max_length=1000)
    background: list[Reading] = Field(default=[], max_length=1000)
    measurements: list[Measurement] = Field(default=[], max_length=100)
    height_m: NonNegative | None = None
    # To the nearest wall of the room or, outdoors, to the building.
    wall_distance_m: NonNegative | None = None
    window_distance_m: NonNegative | None = None
    at_window_level: StrictBool = False
    in_sound_shadow: StrictBool = False

    def all_measurements(self) -> list[tuple[str, Measurement]]:
        """Every measurement of non-steady noise at the point, with its path from the point."""
        found = []
        if self.steps:
            found.append(("steps", Measurement.model_construct(steps=self.steps)))
        if self.samples:
            shared = {key: getattr(self, key) for key in ("samples", "interval_s", "interval_leq", "minutes")}
            found.append(("samples", Measurement.model_construct(**shared)))
        for row, reading in enumerate(self.readings):
            if "LAeq" in reading or "LAmax" in reading:
                direct = Measurement(LAeq=reading.get("LAeq"), LAmax=reading.get("LAmax"), minutes=self.minutes)
                found.append((f"readings.{row}", direct))
        return found + [(f"measurements.{row}", item) for row, item in enumerate(self.measurements)]


class Case(Facts):
    accuracy_class: Annotated[int, Field(strict=True, ge=1, le=2)]
    bands: Literal["octave"] = "octave"
    period: Literal["day", "night"] | None = None
    noisiest_period: StrictBool | None = None
    noise: Noise = Field(default_factory=Noise)
    meter: Meter = Field(default_factory=Meter)
    place: Place | None = None
    room: Room | None = None
    limits: Reading = {}
    recommendations: str | None = None
    points: list[Point] = Field(max_length=500)

    @field_validator("noise", "meter", "limits", mode="before")
    @classmethod
    def _null_is_absent(cls, value: Any) -> Any:
        return {} if value is None else value

    @field_validator("room")
    @classmethod
    def _no_room_outdoors(cls, room: Room | None, info: Any) -> Room | None:
        if room and (place := info.data.get("place")) and place.kind != "room":
            raise ValueError(f"an outdoor place ({place.kind}) has no room")
        return room

    def gives_la1(self, point: Point) -> bool:
        """Whether the point's maximum is LA1. Steps and samples give their largest level, whatever the meter."""
        items = [item for _source, item in point.all_measurements()]
        by_meter = [item for item in items if item.LAmax is not None and not (item.steps or item.samples)]
        return self.meter.maximum == "LA1" and bool(by_meter)

    @property
    def indoors(self) -> bool:
        return self.room is not None or (self.place is not None and self.place.kind == "room")
