"""The checks of GOST R 53695-2009, and a note for each ruling that touched a number."""

from collections.abc import Iterable, Iterator

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import fact_checks
from measurements.methods.base import Finding, Result, finding
from measurements.methods.labelled import labelled
from measurements.standards.gost_r_53695_2009.calc import formulas, plan
from measurements.standards.gost_r_53695_2009.calc.case import Case, Side

MIN_POINTS = 3
MIN_RUNS = 3


def findings(case: Case, result: Result) -> Iterator[Finding]:
    yield from _weather(case)
    yield from _instruments(case)
    count = sum(side["LAeq"]["n"] > 0 for side in result["sides"])
    if count != plan.SIDES:
        message = _("Sides measured: %(count)s; the standard requires four.") % {"count": count}
        yield finding("four-sides", "4.3", "deviation", message, "sides")
    yield from labelled(_duration(case, case.minutes), _("Each point"), "minutes")
    if case.noise.settled is False and case.noise.kind != "steady":
        message = _("The equivalent level still moved by more than 0.5 dBA when the measurement was prolonged.")
        yield finding("not-settled", "7.2.2", "deviation", message, "noise.settled")
    for index, (side, done) in enumerate(zip(case.sides, result["sides"], strict=True)):
        yield from _side(case, side, done, index)
    if any(side[key]["u_s"] for side in result["sides"] for key in ("LAeq", "LAmax")):
        message = _(
            "Formula Б.2 is misprinted and does not give table Б.1. The uncertainty is found by the formula that does: "
            "us = t·√(s²/n + 0.026·s⁴/(n − 1))."
        )
        yield finding("ruling-uncertainty", "Б.1", "note", message)


def _weather(case: Case) -> Iterator[Finding]:
    yield from fact_checks.precipitation(case, "5.1")
    yield from fact_checks.wind(case, "5.1", 5)
    yield from fact_checks.windscreen(case, "7.3.5", 1, inclusive=False)
    if not (weather := case.weather):
        return
    if weather.temperature_c is not None and not -5 <= weather.temperature_c <= 30:
        message = _("The temperature of %(value)s °C is outside −5…+30 °C.")
        yield finding(
            "temperature", "5.1", "deviation", message % {"value": format_given(weather.temperature_c)}, "weather"
        )
    if weather.humidity_pct is not None and weather.humidity_pct > 80:
        message = _("The relative humidity of %(value)s %% is over 80 %%.")
        yield finding(
            "humidity", "5.1", "deviation", message % {"value": format_given(weather.humidity_pct)}, "weather"
        )


def _instruments(case: Case) -> Iterator[Finding]:
    for role, clause, missing in (
        ("meter", "6.1", _("The instruments include no sound level meter.")),
        ("calibrator", "6.2", _("The instruments include no sound calibrator.")),
    ):
        if case.instruments is not None and not case.instruments_of(role):
            yield finding(f"{role}-missing", clause, "error", missing, "instruments")
        for index, item in enumerate(case.instruments or []):
            if item.role == role and item.accuracy_class == 2:
                message = _("%(instrument)s is of class 2, while the method requires class 1.")
                yield finding(
                    f"{role}-class", clause, "deviation", message % {"instrument": item.label}, f"instruments.{index}"
                )
        yield from fact_checks.verification(case, clause, (role,))
    yield from fact_checks.calibration_done(case, "6.2")
    if case.meter.integrating is False:
        message = _("The sound level meter is not an integrating-averaging one.")
        yield finding("meter-not-integrating", "6.1", "deviation", message, "meter.integrating")
    if case.meter.time_weighting not in (None, "slow"):
        message = _("The maximum levels were not measured with the “slow” time weighting.")
        yield finding("time-weighting", "7.3.3", "deviation", message, "meter.time_weighting")


def _duration(case: Case, minutes: float | None) -> Iterator[Finding]:
    """Where the kind of noise is not stated, only the minute that any noise needs is required."""
    least, clause = (1, "7.2.1") if case.noise.kind in (None, "steady") else (30, "7.2.2")
    if minutes is not None and minutes < least:
        message = _("the measurement lasted %(minutes)s min, less than %(least)s min.")
        yield finding("duration", clause, "deviation", message % {"minutes": format_given(minutes), "least": least})


def _side(case: Case, side: Side, done: Result, index: int) -> Iterator[Finding]:
    name, where = done["name"], f"sides.{index}"
    yield from labelled([*_position(side), *_sample(done)], _("Side %(name)s") % {"name": name}, where)
    yield from plan.neighbour_findings(side, index, case.site)
    for place, (run, figures) in enumerate(zip(side.runs, done["runs"], strict=True)):
        label = _("Side %(name)s, run %(number)s") % {"name": name, "number": place + 1}
        yield from labelled([*_duration(case, run.minutes), *_run(figures)], label, f"{where}.runs.{place}")
    if done["reference"]:
        label = _("Side %(name)s, reference source") % {"name": name}
        yield from labelled(_reference(side, done), label, f"{where}.reference")


def _position(side: Side) -> Iterator[Finding]:
    if side.screened:
        yield finding("screened", "5.4", "deviation", _("an object screens the points from the site."))
    if side.distance_m is not None and round_half_up(side.distance_m) != formulas.DISTANCE_M:
        message = _("the points are %(distance)s m from the boundary, not 15 m.")
        yield finding("distance", "7.1.1", "deviation", message % {"distance": format_given(side.distance_m)})
    if side.height_m is not None and not 1.1 <= side.height_m <= 1.3:
        message = _("the microphone is %(height)s m high, not (1.2 ± 0.1) m.") % {"height": format_given(side.height_m)}
        yield finding("height", "7.1.1", "deviation", message)
    if side.evenly_spaced is False:
        yield finding("uneven-points", "7.1.3", "deviation", _("the points are not evenly spread along the side."))


def _sample(done: Result) -> Iterator[Finding]:
    counts = {"equivalent": done["LAeq"]["n"], "maximum": done["LAmax"]["n"]}
    if min(counts.values()) < MIN_RUNS:
        message = _("runs with LAeq: %(equivalent)s, with LAmax: %(maximum)s; the uncertainty needs at least three.")
        yield finding("too-few-runs", "8.3.1", "error", message % counts)
    if done["min_delta"] is None or done["max_u"] is None:
        return
    values = {key: format_number(done[key]) for key in ("min_delta", "k2", "max_u")}
    if done["grade"] is None:
        message = _("with ΔL = %(min_delta)s, K2 = %(k2)s and u = %(max_u)s dBA it meets no grade of table 1.")
        yield finding("no-grade", "8.4", "deviation", message % values)
    elif done["grade"] == 3 and round_half_up(done["max_u"]) <= 3:
        message = _(
            "table 1 is read as upper bounds, so ΔL = %(min_delta)s and K2 = %(k2)s dBA give grade 3, "
            "although u = %(max_u)s dBA is not over 3 dBA."
        )
        yield finding("ruling-grade", "8.4", "note", message % values)


def _numbers(chosen: Iterable[bool]) -> str:
    return ", ".join(str(number) for number, holds in enumerate(chosen, start=1) if holds)


def _is_below(level: float | None, other: float | None) -> bool:
    return level is not None and other is not None and round_half_up(other - level) > 0


def _background(figures: Result) -> Iterator[Finding]:
    points = figures["points"]
    if numbers := _numbers(point["LAeq"] is not None and point["background"] is None for point in points):
        message = _("the background is missing at these points: %(points)s.") % {"points": numbers}
        yield finding("background-missing", "7.3.2", "deviation", message)
    if numbers := _numbers(point["delta"] is not None and formulas.is_upper_bound(point["delta"]) for point in points):
        message = _("the background is less than 3 dBA below the noise at these points: %(points)s.")
        yield finding("background-at-point", "5.2", "deviation", message % {"points": numbers})
    if figures["delta"] is not None and figures["upper_bound"]:
        message = _(
            "ΔL = %(delta)s dBA is under 3 dBA, so the standard's requirement for the background is not met. "
            "K1 is taken as 3 dBA, and the level is only an upper bound."
        )
        yield finding("upper-bound", "8.1.2", "deviation", message % {"delta": format_number(figures["delta"])})


def _run(figures: Result) -> Iterator[Finding]:
    points = figures["points"]
    if (count := sum(point["LAeq"] is not None for point in points)) < MIN_POINTS:
        message = _("points with LAeq: %(count)s; at least three are required.") % {"count": count}
        yield finding("too-few-points", "7.1.2", "deviation", message)
    begun = [any(point[key] is not None for key in ("LAeq", "LAmax", "background")) for point in points]
    if numbers := _numbers(used and None in (p["LAeq"], p["LAmax"]) for used, p in zip(begun, points, strict=True)):
        message = _("LAeq or LAmax is missing at these points: %(points)s.") % {"points": numbers}
        yield finding("level-missing", "7.3.2", "deviation", message)
    if numbers := _numbers(_is_below(point["LAmax"], point["LAeq"]) for point in points):
        message = _("LAmax is below LAeq at these points: %(points)s.") % {"points": numbers}
        yield finding("maximum-low", "7.3.2", "deviation", message)
    yield from _background(figures)


def _reference(side: Side, done: Result) -> Iterator[Finding]:
    reference = done["reference"]
    if reference["k2"] is None:
        message = _("K2 cannot be found without LWA and a point with its position and level; %(k2)s dBA is used.")
        yield finding("reference-incomplete", "А.7", "deviation", message % {"k2": format_number(done["k2"])})
        return
    count = sum(point["used"] for point in reference["points"])
    wanted = max((sum(point.LAeq is not None for point in run.points) for run in side.runs), default=0)
    if wanted and count != wanted:
        message = _(
            "complete points: %(count)s, while the side was measured at %(wanted)s; they must be the same points."
        )
        yield finding("reference-points", "А.3", "deviation", message % {"count": count, "wanted": wanted})
    if numbers := _numbers(point["LAeq"] is not None and not point["used"] for point in reference["points"]):
        message = _("the position is missing, so these points are left out: %(points)s.") % {"points": numbers}
        yield finding("reference-position-missing", "А.4", "deviation", message)
    yield from _background(reference)
    if side.k2_db is not None:
        message = _("the measured K2 is used in place of the entered %(k2)s dBA.") % {"k2": format_given(side.k2_db)}
        yield finding("k2-replaced", "А.7", "note", message)
    message = _(
        "the constant 21.7 in formula А.3 contradicts its note 2, so the distance is R = √(x² + 1.2² + y²) "
        "with x = %(x)s m."
    )
    yield finding("ruling-reference-distance", "А.4", "note", message % {"x": format_given(reference["x_m"])})
