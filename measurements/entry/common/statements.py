"""What a protocol says of its departures from the method and of conformity, in the same words for every method.

A method's `print_session` returns them under the keys `departures` and `assessed`.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given

# A quantity: the LAeq of single events, where it might be taken for that of the total noise.
OF_EVENTS = "LAeq of events"
# The limit that a quantity is compared with, where that has another name.
LIMIT_OF = {"LA": "LAeq", OF_EVENTS: "LAeq", "LAImax": "LAmax", "LA1": "LAmax"}
NAMES = {
    "LA": "уровень звука LA",
    "LAeq": "эквивалентный уровень звука LAeq",
    OF_EVENTS: "эквивалентный уровень звука LAeq отдельных событий (без фона между ними)",
    "LAmax": "максимальный уровень звука LAmax",
    "LAImax": "максимальный уровень звука LAImax",
    "LA1": "максимальный уровень звука LA1",
}
# In the order of printing.
OUTCOMES = ("source-exceeds", "exceeds", "undetermined", "complies", "unassessed")


class Departure(NamedTuple):
    """A departure from the cited text that follows from a setting, so that nobody has to type its reason."""

    clause: str
    message: str
    reason: str


def fast_maximum(file_names: Sequence[str]) -> Departure:
    """The engineer has taken LAFmax from files that have no Slow maximum."""
    names = ", ".join(f"«{name}»" for name in file_names)
    return Departure(
        "",
        "Максимальный уровень звука принят по временной характеристике «быстро» (LAFmax), а не «медленно»: "
        f"{'файлы' if len(file_names) > 1 else 'файл'} {names}.",
        "в записи шумомера нет максимального уровня на характеристике «медленно».",
    )


class Assessed(NamedTuple):
    """A quantity at a point. `verdict` is None where it was not compared with a limit.

    `singled_out` says that the background was measured for it and lay far enough below to blame the source.
    """

    point: str
    quantity: str
    verdict: str | None
    singled_out: bool = False

    @property
    def outcome(self) -> str | None:
        return "source-exceeds" if self.verdict == "exceeds" and self.singled_out else self.verdict


class Statement(NamedTuple):
    """One of OUTCOMES, and the phrases that name the quantities and points it holds for."""

    outcome: str
    phrases: list[str]


def conformity(assessed: Iterable[Assessed], points: Iterable[str], limited: Iterable[str]) -> list[Statement]:
    """Each quantity in `limited` stands at each point under its verdict, or else as not assessed."""
    judged = [item for item in assessed if item.outcome]
    found: dict[str | None, dict[str, list[str]]] = {outcome: {} for outcome in OUTCOMES}
    for item in judged:
        found[item.outcome].setdefault(item.point, []).append(item.quantity)
    covered = {(item.point, LIMIT_OF.get(item.quantity, item.quantity)) for item in judged}
    limits = list(limited)
    for point in points:
        if missing := [quantity for quantity in limits if (point, quantity) not in covered]:
            found["unassessed"][point] = missing
    return [Statement(outcome, _phrases(found[outcome])) for outcome in OUTCOMES if found[outcome]]


def _phrases(quantities_at: dict[str, list[str]]) -> list[str]:
    points_of: dict[str, list[str]] = {}
    for point, quantities in quantities_at.items():
        points_of.setdefault(_named(quantities), []).append(point)
    return [f"{in_points(points)} — {quantities}" for quantities, points in points_of.items()]


def in_points(names: Sequence[str]) -> str:
    """A name with a comma is quoted, or it would read as two."""
    listed = ", ".join(f"«{name}»" if "," in name else name for name in names)
    return f"в {'точках' if len(names) > 1 else 'точке'} {listed}"


def _named(quantities: Sequence[str]) -> str:
    parts = [NAMES[quantity] for quantity in sorted(set(quantities) - set(OCTAVES), key=list(NAMES).index)]
    places = [place for place, band in enumerate(OCTAVES) if band in quantities]
    bands = [format_given(float(OCTAVES[place])) for place in places]
    if len(bands) == 1:
        parts.append(f"уровень звукового давления в октавной полосе {bands[0]}\u00a0Гц")
    elif bands:
        unbroken = len(bands) > 2 and places[-1] - places[0] == len(places) - 1
        listed = f"{bands[0]}–{bands[-1]}" if unbroken else "; ".join(bands)
        parts.append(f"уровни звукового давления в октавных полосах {listed}\u00a0Гц")
    return ", ".join(parts)
