"""The result of a plant survey."""

from typing import Literal, NotRequired, TypedDict, cast

from measurements.methods.base import CommonResult, Result


class Averaging(TypedDict):
    kind: str | None
    count: int
    spread: float | None


class PointResult(TypedDict):
    name: str
    x: float | None
    y: float | None
    start: str | None
    end: str | None
    LAeq: float | None
    LAmax: float | None
    background: float | None
    background_difference: float | None
    duration_min: float | None
    distance_m: float | None
    deviation: float | None
    directivity: float | None


Segment = TypedDict(
    "Segment",
    {"from": int, "to": int, "spacing_m": float | None, "step_LAeq": float | None, "step_LAmax": float | None},
)


class Place(TypedDict):
    x: float
    y: float
    offset_m: NotRequired[float]


class Gap(Segment):
    after: str
    before: str
    reasons: list[str]
    count: int
    places: list[Place]


class Ring(TypedDict):
    level_db: int
    radius_m: float


class Vertex(TypedDict):
    point: int
    angle_deg: float
    radius_m: float
    x: float
    y: float


class Diagram(TypedDict):
    x: float
    y: float
    zero_radius_m: float
    metres_per_db: float
    rings: list[Ring]
    vertices: list[Vertex]


class Means(TypedDict):
    averaging: dict[str, Averaging]
    mean_LAeq: float | None
    mean_LAmax: float | None


class Walk(TypedDict):
    points: list[PointResult]
    order: list[int]
    segments: list[Segment]
    from_outline: bool


class SurveyResult(CommonResult, Means, Walk):
    layout: Literal["contour", "line"]
    required_layout: str | None
    area_m2: float | None
    size_m: float | None
    area_term: float | None
    error_db: float
    LWA: float | None
    LWA_max: float | None
    add_points: list[Gap]
    diagram: Diagram | None


def typed(result: Result) -> SurveyResult:
    """Shared code hands a result on as plain JSON."""
    return cast(SurveyResult, result)
