"""The result of GOST 31297-2005. Lengths are in metres and levels in dB; a figure that lacks its data is None."""

from typing import Literal, NotRequired, TypedDict, cast

from measurements.methods.base import CommonResult, Result

Fault = Literal["view-angle", "off-contour", "spacing"]


class Geometry(TypedDict):
    plant_area_m2: float | None
    plant_size_m: float | None
    measurement_area_m2: float | None
    contour_length_m: float | None
    encloses: bool | None
    mean_distance_m: float | None
    mean_distance_min_m: float | None
    mean_distance_max_m: float | None
    distance_ratio: float | None
    spacing_limit_m: float | None
    characteristic_height_m: float | None
    required_microphone_height_m: float | None
    microphone_height_m: float | None
    point_count: int
    inaccessible_count: int
    failing_count: int | None


class PointPlace(TypedDict):
    """A point against 9.1.1. `next` is the index of the following one along the contour."""

    name: str
    x: float | None
    y: float | None
    inaccessible: bool
    reason: str
    faults: list[Fault]
    distance_m: float | None
    view_angle_deg: float | None
    contour_offset_m: float | None
    station_m: float | None
    aim_deg: float | None
    next: int | None
    spacing_m: float | None


class Corrected(TypedDict):
    """9.5.4. `correction` is None where the background is unknown or too high."""

    measured: float
    background: float | None
    difference: float | None
    correction: float | None
    corrected: float


class PointBand(Corrected):
    """With step 2."""

    excess: float
    capped: bool
    used: float


class PointFigures(PointPlace):
    duration_s: float | None
    bands: dict[str, PointBand]


class Power(TypedDict):
    LW: float | None


class Band(Power):
    count: int
    mean: float
    capped_mean: float
    delta_s: float | None
    delta_f: float | None
    delta_m: float
    alpha_db_per_m: float | None
    delta_a: float | None
    a_weighting: float
    LWA: float | None


class Uncertainty(TypedDict):
    table_ratio: float | None
    plus: float | None
    minus: float | None


class TallFigures(TypedDict):
    """`LW` and `LWA` are those of one source. A stored result of version 1 lacks the keys that are not required."""

    name: str
    x: float | None
    y: float | None
    height_m: float | None
    standard: str
    LW: dict[str, float]
    LWA: float | None
    count: NotRequired[int]
    total_LWA: NotRequired[float | None]


class PlantResult(CommonResult):
    mode: str
    geometry: Geometry
    points: list[PointFigures]
    bands: dict[str, Band]
    octaves: dict[str, Power]
    absorption: Literal["iso-9613-1", "table-3"] | None
    LWA: float | None
    uncertainty: Uncertainty
    upper_bound: bool
    tall_sources: list[TallFigures]


def typed(result: Result) -> PlantResult:
    """This method's result, as it comes back from the registry or from storage."""
    return cast(PlantResult, result)
