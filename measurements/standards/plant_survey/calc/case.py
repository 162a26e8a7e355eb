"""The case of a plant survey: one period of the day. A fact that is absent is not checked."""

from datetime import time
from typing import Literal

from pydantic import Field, StrictBool, field_validator

from measurements.methods.base import Level, Model, NonNegative, Number, Positive
from measurements.methods.facts import Facts, clock_time
from measurements.methods.outlines import Outline, Placed

MAX_POINTS = 500
QUANTITIES = ("LAeq", "LAmax")


class Conditions(Model):
    integrating_meter: StrictBool | None = None  # with a free-field microphone (2.1)
    noisiest_period: StrictBool | None = None
    round_the_clock: StrictBool | None = None
    day_and_night: StrictBool | None = None  # both periods were measured, this case being one of them (2.4)
    inside_for_background: StrictBool | None = None  # points stand on the plant's land because of 2.9
    background_low: StrictBool | None = None  # other noise was at least 6 dBA lower, measured or not (2.9)
    summer_openings: StrictBool | None = None  # windows and vents were as in summer (2.8)
    aimed: StrictBool | None = None  # the microphone faced the plant (2.11)
    slow: StrictBool | None = None  # time weighting S, or as the manual says where the meter has none (2.12)


class Point(Placed):
    LAeq: Level | None = None
    LAmax: Level | None = None
    background: Level | None = None
    start: time | None = None
    end: time | None = None
    # Used where `start` and `end` are not both given.
    duration_min: NonNegative | None = None
    # The name of the point that this added one follows on the contour or line.
    after: str = ""
    # Used where the plan does not give them: to the point before, and outwards from the boundary (negative inside).
    spacing_m: NonNegative | None = None
    distance_m: Number | None = None
    wall_distance_m: NonNegative | None = None
    in_shadow: StrictBool = False

    @field_validator("start", "end", mode="before")
    @classmethod
    def _clock_time(cls, value: object) -> object:
        return clock_time(value)


class Case(Facts):
    layout: Literal["contour", "line"]
    period: Literal["day", "night"] | None = None
    zone: Literal["residential", "industrial"] | None = None
    plant: Outline = []
    # Each is taken from `plant` where it is absent.
    area_m2: Positive | None = None
    size_m: Positive | None = None
    microphone_height_m: NonNegative | None = None
    # For the points that give none of their own.
    distance_m: Number | None = None
    duration_min: NonNegative | None = None
    conditions: Conditions = Field(default_factory=Conditions)
    points: list[Point] = Field(default=[], max_length=MAX_POINTS)
