"""The result of GOST R 53695-2009. Levels are in dBA; a figure that lacks its data is None."""

from typing import Literal, NotRequired, TypedDict, cast

from measurements.methods.base import CommonResult, Finding, Result

Quantity = Literal["LAeq", "LAmax"]
QUANTITIES: tuple[Quantity, ...] = ("LAeq", "LAmax")


class Levels(TypedDict):
    """One point against its background."""

    LAeq: float | None
    background: float | None
    delta: float | None


class RunPoint(Levels):
    LAmax: float | None
    background_LAmax: float | None


class SourcePoint(Levels):
    """A point while the reference source ran. It is `used` where it has both a position and a level."""

    y_m: float | None
    distance_m: float | None
    calculated: float | None
    used: bool


class Means(TypedDict):
    """8.1: the points of a side together."""

    mean: float | None
    background: float | None
    delta: float | None
    k1: float | None
    upper_bound: bool


class RunFigures(Means):
    points: list[RunPoint]
    emission: float | None
    LAmax: float | None
    # A stored result of version 1 lacks the keys that are not required.
    maximum_masked: NotRequired[bool]


class ReferenceFigures(Means):
    LWA: float | None
    x_m: float
    points: list[SourcePoint]
    measured: float | None
    calculated: float | None
    k2: float | None


class Sample(TypedDict):
    """8.3 and appendix Б, for one quantity."""

    n: int
    mean: float | None
    s: float | None
    t: float | None
    u_s: float | None
    u: float | None
    declared: float | None


class SideSummary(TypedDict):
    name: str
    k2: float
    LAeq: Sample
    LAmax: Sample
    upper_bound: bool
    maximum_masked: NotRequired[bool]
    min_delta: float | None
    grade: int | None


class SideFigures(SideSummary):
    k2_basis: Literal["given", "reference"] | None
    reference: ReferenceFigures | None
    runs: list[RunFigures]
    max_u: float | None


class Place(TypedDict):
    position_m: float
    x: float
    y: float


class PlannedPoint(Place):
    name: str


class Gap(TypedDict):
    """Two neighbours, by their numbers, that are over 5 dBA apart, and the run in which they differ most."""

    between: list[int]
    run: int
    difference: float


class Intermediate(Gap, Place):
    pass


class SidePlan(TypedDict):
    name: str
    distance_m: float
    length_m: float
    points: list[PlannedPoint]
    intermediate: list[Intermediate]


class Layout(TypedDict):
    boundary: list[list[float]]
    distance_m: float
    height_m: float
    sides: list[SidePlan]


class CheckedLayout(Layout):
    findings: list[Finding]


class Obstacle(TypedDict):
    name: str
    distance_m: float
    width_m: float
    reflects: bool


class Surroundings(TypedDict):
    """5.3: how far from the boundary an obstacle counts, and the buildings against that."""

    reach_m: float
    buildings: list[Obstacle]


class Machine(TypedDict):
    name: str
    count: int


class SiteResult(CommonResult):
    work: str
    sources: list[Machine]
    source_count: int
    sides: list[SideFigures]
    grade: int | None
    layout: Layout | None
    surroundings: NotRequired[Surroundings | None]


def typed(result: Result) -> SiteResult:
    """This method's result, as it comes back from the registry or from storage."""
    return cast(SiteResult, result)
