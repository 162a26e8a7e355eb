"""The result of GOST 23337-78. A key that is not required is absent from results that release 1.0.0 stored."""

from typing import Literal, NotRequired, TypedDict, cast

from measurements.methods.base import CommonResult, Result, Verdict
from measurements.standards.gost_23337_78.calc.case import Quantity, Reading

Obstacle = Literal["count", "fractions", "range", "index"]


class Mean(TypedDict):
    count: int
    spread: float
    kind: str
    mean: float


class Form1Row(TypedDict):
    number: int
    levels: Reading


class Form1(TypedDict):
    rows: list[Form1Row]
    means: dict[Quantity, Mean]


class Form2Row(TypedDict):
    LA: float | None
    minutes: float | None
    correction: float | None
    corrected: float | None


class Addition(TypedDict):
    higher: float
    lower: float
    difference: float
    addition: float
    total: float


class Levels(TypedDict):
    """What a measurement of non-steady noise gives: `LAeq` by the hand procedure, `exact` by appendix 1."""

    LAeq: float | None
    exact: float | None
    LAmax: float | None


class Form2(Levels):
    rows: list[Form2Row]
    sum: list[Addition]
    total_minutes: float | None


class Form3(TypedDict):
    rows: list[list[float | None]]
    count: int


Form4Row = TypedDict("Form4Row", {"from": int, "to": int, "count": int, "index": int | None})


class Form4(Levels):
    rows: list[Form4Row]
    outside: int
    total_index: int | None
    table_index: int | None
    delta_LA: int | None
    obstacle: Obstacle | None


class Forms(TypedDict):
    form2: Form2 | None
    form3: Form3 | None
    form4: Form4 | None


class Measured(Levels, Forms):
    source: str
    minutes: float | None
    minutes_assumed: bool


class Judged(TypedDict):
    corrected: float
    limit: float | None
    margin: float | None
    verdict: Verdict | None


class Rated(Judged):
    measured: float
    # These two are of LAeq alone.
    exact: NotRequired[float]
    exact_verdict: NotRequired[Verdict | None]
    background: float | None
    background_quantity: Quantity | None
    difference: float | None
    total_noise: bool
    k1: float
    k2: float


class Highest(Judged):
    point: int
    name: str


class PointResult(Forms):
    name: str
    form1: Form1 | None
    measurements: list[Measured]
    total_minutes: float | None
    quantities: dict[Quantity, Rated]
    verdict: Verdict | None


class RoomResult(TypedDict):
    k2: float
    k2_basis: Literal["formula", "default"] | None
    reference_absorption_m2: float | None


class Assessment(TypedDict):
    accuracy_class: int
    highest: dict[Quantity, Highest]
    recommendations_required: bool


class NoiseResult(CommonResult, Assessment):
    class_2_reasons: list[str]
    rating_minutes: int | None
    room: RoomResult
    points: list[PointResult]


def typed(result: Result) -> NoiseResult:
    """Shared code hands a result on as plain JSON."""
    return cast(NoiseResult, result)
