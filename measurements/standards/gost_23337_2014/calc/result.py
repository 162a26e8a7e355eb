"""The shape of a result. Levels, corrections and uncertainties are in dB, unrounded."""

from collections.abc import Iterator, Mapping
from typing import Literal, NotRequired, TypedDict, TypeGuard

from measurements.acoustics.bands import OCTAVES
from measurements.methods.base import CommonResult, Verdict

MeanKind = Literal["energy", "arithmetic"]
# Why K1 is what it is. Only `table` singles the source out from the background.
K1Basis = Literal["table", "masked", "masked_with_level", "no_background", "events", "total"]
# The keys of a quantity that hold a number.
Figure = Literal[
    "mean", "background", "difference", "k1", "k2", "k3", "k4", "k5", "corrected", "u_a", "u_b", "expanded", "rating",
    "largest", "largest_corrected", "largest_rating", "limit", "margin",
]  # fmt: skip


class _Quantity(TypedDict):
    n: int
    background: float | None
    background_mean_kind: MeanKind | None
    difference: float | None
    total_noise: bool
    limit: float | None
    margin: float | None
    verdict: Verdict | None
    # Results stored by release 1.0.0 lack this key and `largest_rating`.
    k1_basis: NotRequired[K1Basis | None]
    # Maxima only.
    largest: NotRequired[float | None]
    largest_corrected: NotRequired[float | None]
    largest_rating: NotRequired[float | None]
    largest_exceeds: NotRequired[bool]


class Rated(_Quantity):
    """A quantity that has readings."""

    mean: float
    mean_kind: MeanKind
    k1: float
    k2: float
    k3: float
    k4: float
    k5: float
    corrected: float
    u_a: float
    u_b: float
    expanded: float
    rating: float


class Unrated(_Quantity):
    """A quantity that has only a background."""

    mean: None
    mean_kind: None
    k1: None
    k2: None
    k3: None
    k4: None
    k5: None
    corrected: None
    u_a: None
    u_b: None
    expanded: None
    rating: None


Quantity = Rated | Unrated


class PointResult(TypedDict):
    name: str
    verdict: Verdict | None
    quantities: dict[str, Quantity]
    derived_LAeq: list[float | None]
    derived_background_LAeq: list[float | None]
    # With thirds only.
    octaves: NotRequired[dict[str, Quantity]]
    octave_readings: NotRequired[list[dict[str, float]]]
    octave_background: NotRequired[list[dict[str, float]]]


class Result(CommonResult):
    points: list[PointResult]
    grade: int
    governing: dict[str, int]
    governing_point: int | None


def is_rated(item: Quantity | None) -> TypeGuard[Rated]:
    return item is not None and item["n"] > 0


def k1_basis(item: Rated) -> K1Basis:
    """Also of a result stored by release 1.0.0."""
    if basis := item.get("k1_basis"):
        return basis
    return "no_background" if item["difference"] is None else "masked" if item["total_noise"] else "table"


def events_stand_for_total(point: PointResult) -> bool:
    """Whether the total noise is assessed by an LAeq from single events, which is only its lower bound."""
    item = point["quantities"].get("LAeq")
    return is_rated(item) and k1_basis(item) == "total" and any(level is not None for level in point["derived_LAeq"])


def measured(group: Mapping[str, Quantity]) -> dict[str, Rated]:
    return {quantity: item for quantity, item in group.items() if is_rated(item)}


def rated_items(point: PointResult) -> Iterator[Rated]:
    """Summed octaves included."""
    for group in (point["quantities"], point.get("octaves", {})):
        yield from measured(group).values()


def comparable(point: PointResult, quantity: str) -> Rated | None:
    """What meets the limit of a quantity: with thirds, a band's limit is met by the summed octave."""
    item = (point.get("octaves", point["quantities"]) if quantity in OCTAVES else point["quantities"]).get(quantity)
    return item if is_rated(item) else None


def mean_of(point: PointResult, quantity: str) -> float | None:
    return item["mean"] if (item := point["quantities"].get(quantity)) else None


def figure(item: Quantity | None, key: Figure) -> float | None:
    return item.get(key) if item else None
