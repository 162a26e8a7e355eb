"""The case of GOST 23337-2014. A fact that only a check needs is optional, and is not checked when absent."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    StrictBool,
    ValidationError,
    field_validator,
    model_validator,
    with_config,
)
from typing_extensions import TypedDict

from measurements.acoustics.bands import BANDS, OCTAVES, THIRDS
from measurements.methods.background import DEFAULT_K1_TABLE
from measurements.methods.base import Level, Model, NonNegative, Positive
from measurements.methods.facts import Facts, Filters, RoomSize

MAXIMA = ("LAmax", "LAImax")
SOUND_LEVELS = ("LA", "LAeq")
WEIGHTED = (*SOUND_LEVELS, *MAXIMA)
QUANTITIES = (*THIRDS, *WEIGHTED)
MAX_POINTS = 500
MAX_READINGS = 1000
MAX_EVENTS = 10_000


def _keyed(name: str, keys: dict[str, Any]) -> GetPydanticSchema:
    """Validate a plain dict key by key: band names are no identifiers, and a dict is the quickest to read."""
    shape = with_config(ConfigDict(extra="forbid"))(TypedDict(name, keys, total=False))  # type: ignore[operator]
    return GetPydanticSchema(lambda _source, handler: handler.generate_schema(shape))


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be 1 or 2")
    return value


MaximumRule = Literal["mean", "largest", "both"]
AccuracyClass = Annotated[Literal[1, 2], BeforeValidator(_not_boolean)]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]
Decibels = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-100, le=100)]
Reading = Annotated[
    dict[str, Any],
    _keyed(
        "Reading",
        {
            **dict.fromkeys(QUANTITIES, Level),
            "LEA": Annotated[list[Level], Field(max_length=MAX_EVENTS)],
            "duration_s": Positive,
            "cycles": Count,  # of intermittent noise, 7.18
            "impulses": Count,  # 7.19
        },
    ),
]
Limits = Annotated[dict[str, float], _keyed("Limits", dict.fromkeys((*OCTAVES, *WEIGHTED), Level))]
Reverberation = Annotated[dict[str, float], _keyed("Reverberation", dict.fromkeys(THIRDS, Positive))]


class Noise(Model):
    kind: Literal["steady", "fluctuating", "intermittent", "impulsive"]
    origin: Literal["road", "air", "rail", "rail_exempt", "industrial", "other"]
    tonal: StrictBool = False
    # What is assessed: the noise of a known source, or the total noise (7.5).
    subject: Literal["source", "total"] = "source"
    # Where the source is, against the building that holds the room (6.5).
    source: Literal["inside", "outside"] | None = None
    # `reduced_documented`: the source's documents confirm that it cannot run at its maximum (7.13).
    mode: Literal["single", "maximum", "reduced", "reduced_documented"] | None = None
    # Steady noise: each reading ran until its level moved by at most 0.5 dB in a minute (7.16).
    settled: StrictBool | None = None
    # Impulsive noise: fewer than ten impulses occurred, and the readings hold them all (7.19).
    all_impulses: StrictBool = False


class Meter(Model):
    accuracy_class: AccuracyClass = Field(alias="class")
    error_db: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=100)] | None = None
    filter_class: AccuracyClass | None = None
    filters: Filters | None = None
    # That of every level but LAImax (4.3).
    time_weighting: Literal["slow", "fast", "impulse"] | None = None
    # What the meter reports as the maximum level (7.4).
    maximum: Literal["largest", "LA1"] | None = None


class Place(Model):
    """The kind of place by 6.1, 6.2 and 6.4. `storeys` is that of the building, or of the mapped area's buildings."""

    kind: Literal["rest_area", "near_building", "zone_boundary", "noise_map", "room", "other"]
    storeys: Count | None = None


class Room(Model):
    furnished: StrictBool = True
    volume_m3: Positive | None = None
    reverberation_s: Reverberation = {}
    area_m2: Positive | None = None
    size_m: RoomSize | None = None
    windows_closed: StrictBool | None = None  # and doors
    vents_open: StrictBool | None = None
    forced_ventilation: StrictBool | None = None


class Options(Model):
    mean: Literal["energy", "arithmetic"] = "energy"
    apply: list[Literal["k3", "k4", "k5"]] = ["k3", "k4", "k5"]
    # The corrections that the limits already hold, where that is known.
    held_by_limit: list[Literal["k4", "k5"]] | None = None
    maximum_rule: MaximumRule = "both"
    coverage_factor: Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=100)] = 2.0
    k1_table: list[tuple[Decibels, Decibels]] = Field(default=list(DEFAULT_K1_TABLE), min_length=1, max_length=200)

    @field_validator("k1_table")
    @classmethod
    def _ordered(cls, rows: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if any(below[0] >= above[0] for below, above in pairwise(rows)):
            raise ValueError("the rows must be in rising order of the difference")
        if any(k1 > 0 for _start, k1 in rows):
            raise ValueError("K1 is added to the level, so it must be 0 or negative")
        return rows


class Point(Model):
    name: str = ""
    readings: list[Reading] = Field(default=[], max_length=MAX_READINGS)
    background: list[Reading] = Field(default=[], max_length=MAX_READINGS)
    height_m: NonNegative | None = None
    # To the nearest wall of the room or, outdoors, to the nearest building or solid fence.
    wall_distance_m: NonNegative | None = None
    window_distance_m: NonNegative | None = None
    # On a zone boundary: to the point before it in the list.
    spacing_m: NonNegative | None = None
    # The same distance, straight, on a plan to scale.
    plan_spacing_m: NonNegative | None = None
    # Outside a building, at the level of this storey; absent or 1 at ground level.
    storey: Count | None = None


class Case(Facts):
    period: Literal["day", "night"]
    # Daytime readings of an unchanging source are declared to stand for the night (7.14).
    day_stands_for_night: StrictBool = False
    bands: Literal["octave", "third"] = "octave"
    noise: Noise
    meter: Meter
    place: Place | None = None
    room: Room | None = None
    options: Options = Field(default_factory=Options)
    limits: Limits = {}
    points: list[Point] = Field(max_length=MAX_POINTS)

    @field_validator("options", "limits", mode="before")
    @classmethod
    def _null_is_absent(cls, value: Any) -> Any:
        return {} if value is None else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        errors: list[Any] = [
            {"type": "value_error", "loc": path, "input": None, "ctx": {"error": ValueError(message)}}
            for path, message in self._contradictions()
        ]
        if errors:
            raise ValidationError.from_exception_data("Case", errors)
        return self

    def _contradictions(self) -> Iterator[tuple[tuple[str | int, ...], str]]:
        if self.room and self.place and self.place.kind not in ("room", "other"):
            yield ("room",), f"an outdoor place ({self.place.kind}) has no room"
        foreign = set(THIRDS) - set(BANDS[self.bands])
        for index, point in enumerate(self.points if foreign else []):
            for series, readings in (("readings", point.readings), ("background", point.background)):
                for row, reading in enumerate(readings):
                    for band in sorted(foreign.intersection(reading), key=float):
                        yield ("points", index, series, row, band), 'a third-octave band needs "bands": "third"'

    @property
    def indoors(self) -> bool:
        return self.room is not None or (self.place is not None and self.place.kind == "room")

    @property
    def main_quantity(self) -> str:
        return "LA" if self.noise.kind == "steady" else "LAeq"

    def point_name(self, index: int) -> str:
        return self.points[index].name or str(index + 1)
