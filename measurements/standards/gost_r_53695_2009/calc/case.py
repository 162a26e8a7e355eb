"""The case of GOST R 53695-2009: one kind of work. A fact that only a check needs is not checked when absent."""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool, field_validator

from measurements.methods.base import Level, Model, NonNegative, Number, Positive
from measurements.methods.facts import Facts
from measurements.methods.outlines import Outline

MAX_POINTS = 100
MAX_RUNS = 200


class Point(Model):
    LAeq: Level | None = None
    LAmax: Level | None = None
    background: Level | None = None
    background_LAmax: Level | None = None
    # How long it was measured for, where that differs from its run's.
    minutes: Positive | None = None


class Run(Model):
    points: list[Point] = Field(default=[], max_length=MAX_POINTS)
    # For the points that give none of their own, where it differs from the case's.
    minutes: Positive | None = None


class ReferencePoint(Model):
    y_m: Number | None = None
    LAeq: Level | None = None
    background: Level | None = None


class Reference(Model):
    LWA: Level | None = None
    x_m: Positive = 14.5
    points: list[ReferencePoint] = Field(default=[], max_length=MAX_POINTS)


class Side(Model):
    name: str = ""
    k2_db: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-100, le=100)] | None = None
    reference: Reference | None = None
    runs: list[Run] = Field(default=[], max_length=MAX_RUNS)
    # Where each point of a run stands along the side, from its middle. Without it, they are evenly spread in order.
    positions_m: list[Number] | None = Field(default=None, max_length=MAX_POINTS)
    distance_m: NonNegative | None = None
    height_m: NonNegative | None = None
    evenly_spaced: StrictBool | None = None
    screened: StrictBool | None = None

    @field_validator("positions_m")
    @classmethod
    def _one_for_each_point(cls, positions: list[float] | None, info: Any) -> list[float] | None:
        if positions and any(len(run.points) > len(positions) for run in info.data.get("runs", [])):
            raise ValueError("a run has more points than there are positions")
        if positions and len(set(positions)) < len(positions):
            raise ValueError("two points stand at one position")
        return positions or None


class Site(Model):
    """A rectangle: the fence, the foot of an embankment or the upper edge of a cutting (7.1.4)."""

    length_m: Positive
    width_m: Positive
    points_per_side: Annotated[int, Field(strict=True, ge=3, le=MAX_POINTS)] = 3


class Building(Model):
    """In the coordinates of the layout, where the site spans (0, 0) to (length, width)."""

    name: str = ""
    outline: Outline


class Source(Model):
    name: str
    count: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 1


class Noise(Model):
    kind: Literal["steady", "fluctuating", "intermittent", "impulsive"] | None = None
    # Measuring for longer moved no equivalent level by more than 0.5 dBA (7.2.2).
    settled: StrictBool | None = None


class Meter(Model):
    integrating: StrictBool | None = None
    # That of the maximum levels (7.3.3).
    time_weighting: Literal["slow", "fast", "impulse"] | None = None


class Case(Facts):
    terrain: Literal["flat", "embankment", "cutting"]
    work: str = ""
    sources: list[Source] = Field(default=[], max_length=500)
    site: Site | None = None
    buildings: list[Building] = Field(default=[], max_length=100)
    # At the sides with no K2 (5.3): no obstacle reflects; the reflected sound is at least 10 dBA weaker; or neither.
    reflections: Literal["none", "weak", "present"] | None = None
    noise: Noise = Field(default_factory=Noise)
    meter: Meter = Field(default_factory=Meter)
    # How long each point was measured for.
    minutes: Positive | None = None
    sides: list[Side] = Field(max_length=20)

    def minutes_at(self, run: Run, point: Point) -> float | None:
        """How long a point was measured for. None where it was not measured, or the time is not given."""
        return None if point.LAeq is None else point.minutes or run.minutes or self.minutes

    @field_validator("noise", "meter", mode="before")
    @classmethod
    def _null_is_absent(cls, value: Any) -> Any:
        return {} if value is None else value
