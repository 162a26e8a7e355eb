"""Data that cannot be true, whatever the method: figures that contradict each other.

No standard sets these tolerances. Each is wide enough for rounding and for honest readings.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from measurements.acoustics.bands import BANDS
from measurements.acoustics.levels import energy_sum
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, Rule, Severity, finding
from measurements.methods.facts import Facts

CONTRADICTIONS = Rule(since=2)
UNEQUAL_DURATIONS = Rule(since=2)

# The rule on technical records, since the methods take true data for granted.
RECORDS = "ISO/IEC 17025, 7.5"
MAXIMUM_SLACK_DB = 0.5
BANDS_SLACK_DB = 3.0
# Times are typed in whole minutes.
READING_SLACK_S = 60
# Of a duration, an area or a distance.
SLACK_SHARE = 0.1
# A room with a recess or a cut corner still fills this much of the box around it.
LEAST_ROOM_SHARE = 0.7
PLAN_SLACK_M = 2.0


class Taken(NamedTuple):
    """One reading, as these checks see it."""

    # As a message opens: "Point 1, reading 2".
    label: str
    where: str
    # Readings with the same `point` followed each other even where the points were measured simultaneously.
    point: Hashable
    # By quantity: LA, LAeq, LAmax, LAImax and bands. With `LEA`, the duration is no time spent measuring.
    levels: Mapping[str, Any]
    duration_s: float | None = None
    background: bool = False


def readings(
    case: Facts,
    taken: Iterable[Taken],
    *,
    bands: str = "octave",
    required_bands: Sequence[str] | None = None,
    maximum_is_la1: bool = False,
) -> Iterator[Finding]:
    """Every check on readings. `required_bands` are the method's own, where it asks for fewer than there are."""
    if not case.follows(CONTRADICTIONS):
        return
    taken = list(taken)
    for reading in taken:
        # Rare loud events can leave LA1 below the equivalent level.
        if not maximum_is_la1:
            yield from _maximum(reading)
        if not reading.background and all(
            reading.levels.get(band) is not None for band in required_bands or BANDS[bands]
        ):
            yield from _against_bands(reading, bands)
    yield from _within_visit(case, taken)


def _maximum(reading: Taken) -> Iterator[Finding]:
    means, maxima = (
        [(level, name) for name in names if (level := reading.levels.get(name)) is not None]
        for names in (("LA", "LAeq"), ("LAmax", "LAImax"))
    )
    if not means or not maxima:
        return
    (mean, mean_name), (maximum, maximum_name) = max(means), min(maxima)
    if round_half_up(mean - maximum) > MAXIMUM_SLACK_DB:
        message = _("%(reading)s: the maximum level (%(maximum)s dBA) cannot be below %(mean)s dBA.") % {
            "reading": reading.label,
            "maximum": f"{maximum_name} {format_number(maximum)}",
            "mean": f"{mean_name} {format_number(mean)}",
        }
        yield finding("maximum-below-equivalent", RECORDS, "error", message, reading.where)


def a_weighting_db(frequency_hz: float) -> float:
    """The A frequency weighting at any frequency, by the formula of IEC 61672-1."""
    square = frequency_hz**2
    poles = (square + 20.6**2) * math.sqrt((square + 107.7**2) * (square + 737.9**2)) * (square + 12194**2)
    return 20 * math.log10(12194**2 * square**2 / poles) + 2.0


@cache
def _edge_weights_db(band: str, bands: str) -> tuple[float, float]:
    """The lower and the higher of the A-weightings at the band's two edges (base 10, IEC 61260-1)."""
    centre, half = round(10 * math.log10(float(band))) / 10, 0.15 if bands == "octave" else 0.05
    one, other = a_weighting_db(10 ** (centre - half)), a_weighting_db(10 ** (centre + half))
    return min(one, other), max(one, other)


def a_level_range_db(levels: Mapping[str, Any], bands: str) -> tuple[float, float]:
    """The least and the most A-weighted level that one band or more can hold."""
    given = [(levels[band], _edge_weights_db(band, bands)) for band in BANDS[bands] if levels.get(band) is not None]
    return (
        energy_sum(level + low for level, (low, _high) in given),
        energy_sum(level + high for level, (_low, high) in given),
    )


def _against_bands(reading: Taken, bands: str) -> Iterator[Finding]:
    name = next((name for name in ("LA", "LAeq") if reading.levels.get(name) is not None), None)
    if name is None:
        return
    level, (low, high) = reading.levels[name], a_level_range_db(reading.levels, bands)
    if round_half_up(max(low - level, level - high)) > BANDS_SLACK_DB:
        message = _("%(reading)s: %(level)s dBA disagrees with the band levels, which give %(low)s–%(high)s dBA.") % {
            "reading": reading.label,
            "level": f"{name} {format_number(level)}",
            "low": format_number(low),
            "high": format_number(high),
        }
        yield finding("level-against-bands", RECORDS, "deviation", message, reading.where)


def _within_visit(case: Facts, taken: Sequence[Taken]) -> Iterator[Finding]:
    if (visit_s := case.visit_s) is None:
        return
    queues: dict[Hashable, list[float]] = defaultdict(list)
    for reading in taken:
        if reading.duration_s and not reading.background and not reading.levels.get("LEA"):
            queues[reading.point if case.simultaneous else None].append(reading.duration_s)

    def least_s(durations: list[float]) -> float:
        return math.fsum(max(0.0, duration - READING_SLACK_S) for duration in durations)

    longest = max(queues.values(), key=least_s, default=[])
    if round(least_s(longest), 6) > visit_s:
        if case.simultaneous:
            message = _("The readings at one point last %(total)s min in all, but the visit lasted %(visit)s min.")
        else:
            message = _("The readings last %(total)s min in all, but the visit lasted %(visit)s min.")
        message %= {"total": _minutes(math.fsum(longest)), "visit": _minutes(visit_s)}
        yield finding("readings-exceed-visit", RECORDS, "deviation", message, "ended_at")


def _minutes(seconds: float) -> str:
    return format_given(round_half_up(seconds / 60))


def unequal_durations(
    case: Facts, clause: str, label: str, where: str, durations_s: Iterable[float | None]
) -> Iterator[Finding]:
    """A note on one series whose readings enter its mean with equal weights."""
    known = [duration for duration in durations_s if duration]
    if case.follows(UNEQUAL_DURATIONS) and known and round(max(known) / min(known), 9) > 1 + SLACK_SHARE:
        message = _("%(series)s: readings of unequal length (%(least)s to %(most)s s) are averaged with equal weights.")
        least, most = (format_given(round_half_up(duration)) for duration in (min(known), max(known)))
        yield finding(
            "unequal-durations", clause, "note", message % {"series": label, "least": least, "most": most}, where
        )


def room_size(
    case: Facts, size_m: Sequence[float] | None, area_m2: float | None, volume_m3: float | None
) -> Iterator[Finding]:
    """The area and the volume against the length, width and height. A room may be smaller than its box."""
    if not case.follows(CONTRADICTIONS) or not size_m:
        return
    for stated, box, message in (
        (
            area_m2,
            size_m[0] * size_m[1],
            _("The room's area is %(stated)s m², but its size %(size)s m gives %(box)s m²."),
        ),
        (
            volume_m3,
            math.prod(size_m),
            _("The room's volume is %(stated)s m³, but its size %(size)s m gives %(box)s m³."),
        ),
    ):
        if stated is None or round(abs(stated / box - 1), 9) <= SLACK_SHARE:
            continue
        severity: Severity = "note" if LEAST_ROOM_SHARE <= stated / box < 1 else "deviation"
        size = " × ".join(map(format_given, size_m))
        figures = {"stated": format_given(stated), "size": size, "box": format_given(round_half_up(box))}
        yield finding("room-size", RECORDS, severity, message % figures, "room")


def plan_distance(
    case: Facts, label: str, where: str, typed_m: float | None, plan_m: float | None, *, along_boundary: bool = False
) -> Iterator[Finding]:
    """A typed distance against the straight one on a plan to scale. Along a boundary it may turn a corner."""
    if not case.follows(CONTRADICTIONS) or typed_m is None or plan_m is None:
        return
    slack_m = max(PLAN_SLACK_M, SLACK_SHARE * abs(plan_m))
    longest_m = max(plan_m + slack_m, math.sqrt(2) * plan_m if along_boundary else -math.inf)
    if not round_half_up(plan_m - slack_m) <= typed_m <= round_half_up(longest_m):
        message = _("%(what)s: the distance is stated as %(typed)s m, but it is %(plan)s m on the plan.")
        message %= {"what": label, "typed": format_given(typed_m), "plan": format_number(plan_m)}
        yield finding("plan-distance", RECORDS, "deviation", message, where)
