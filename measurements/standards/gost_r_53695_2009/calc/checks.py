"""The checks of GOST R 53695-2009, and a note for each ruling that touched a number."""

from collections.abc import Iterable, Iterator, Sequence

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import days, fact_checks, plausibility
from measurements.methods.base import Finding, finding
from measurements.methods.labelled import labelled
from measurements.standards.gost_r_53695_2009.calc import formulas, plan, reflections, rules
from measurements.standards.gost_r_53695_2009.calc.case import Case, Side
from measurements.standards.gost_r_53695_2009.calc.result import (
    QUANTITIES,
    Levels,
    Means,
    ReferenceFigures,
    RunFigures,
    SideFigures,
    SiteResult,
)

MIN_POINTS = 3
MIN_RUNS = 3


def findings(case: Case, result: SiteResult) -> Iterator[Finding]:
    yield from days.each_day(case, _weather)
    yield from days.each_day(case, _instruments)
    yield from fact_checks.weather_instruments(case)
    if case.follows(rules.WHOLE_VISIT):
        yield from days.unrecorded(case, "6.2")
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
    yield from plausibility.readings(case, _taken(case))
    if case.follows(rules.REFLECTIONS):
        yield from reflections.findings(case, result)
    if case.follows(rules.BACKGROUND_MAXIMUM):
        yield from _background_maxima(result["sides"])
    if case.follows(rules.FORMULAS_NAMED):
        yield from _distance_formula(result["sides"])
    if any(side[key]["u_s"] for side in result["sides"] for key in QUANTITIES):
        yield finding("ruling-uncertainty", "Б.1", "note", _uncertainty_formula(case))


def _distance_formula(sides: Sequence[SideFigures]) -> Iterator[Finding]:
    names: dict[float, list[str]] = {}
    for side in sides:
        if side["reference"] and side["k2_basis"] == "reference":
            names.setdefault(side["reference"]["x_m"], []).append(side["name"])
    for x_m, listed in names.items():
        message = _(
            "By note 2 to А.4, the distance from the reference source is R = √(x² + 1.2² + y²), "
            "with x = %(x)s m at these sides: %(sides)s."
        )
        message %= {"x": format_given(x_m), "sides": ", ".join(listed)}
        yield finding("ruling-reference-distance", "А.4", "note", message, "sides")


def _uncertainty_formula(case: Case) -> str:
    if case.follows(rules.FORMULAS_NAMED):
        return _(
            "The uncertainty from the sample is found by the formula us = t·√(s²/n + 0.026·s⁴/(n − 1)), "
            "which corresponds to table Б.1."
        )
    return _(
        "Formula Б.2 is misprinted and does not give table Б.1. The uncertainty is found by the formula that does: "
        "us = t·√(s²/n + 0.026·s⁴/(n − 1))."
    )


def _taken(case: Case) -> Iterator[plausibility.Taken]:
    for index, side in enumerate(case.sides):
        name = plan.side_name(side, index)
        for number, run in enumerate(side.runs):
            for place, point in enumerate(run.points):
                label = _("Side %(name)s, run %(number)s, point %(point)s")
                label %= {"name": name, "number": number + 1, "point": place + 1}
                where, at = f"sides.{index}.runs.{number}.points.{place}", (index, place)
                seconds = 60 * (case.minutes_at(run, point) or 0)
                yield plausibility.Taken(label, where, at, {"LAeq": point.LAeq, "LAmax": point.LAmax}, seconds)
                idle = {"LAeq": point.background, "LAmax": point.background_LAmax}
                label = _("%(reading)s, background") % {"reading": label}
                yield plausibility.Taken(label, where, at, idle, background=True)


def _background_maxima(sides: Sequence[SideFigures]) -> Iterator[Finding]:
    def lacks(side: SideFigures) -> bool:
        points = (point for run in side["runs"] for point in run["points"])
        return any(point["LAmax"] is not None and point["background_LAmax"] is None for point in points)

    if names := ", ".join(side["name"] for side in sides if lacks(side)):
        message = _("The maximum level of the background is not stated for every point at these sides: %(sides)s.")
        yield finding("background-maximum-missing", "7.3.2", "note", message % {"sides": names}, "sides")


def _weather(case: Case) -> Iterator[Finding]:
    yield from fact_checks.precipitation(case, "5.1")
    yield from fact_checks.wind(case, "5.1", 5)
    yield from fact_checks.windscreen(case, "7.3.5", 1, inclusive=False)
    yield from fact_checks.weather_remarks(case, "5.1", 5)
    if case.follows(rules.WHOLE_VISIT):
        yield from fact_checks.operating_range(case, "ISO/IEC 17025, 6.3")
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
    yield from fact_checks.calibration_level(case, "6.2")
    yield from fact_checks.calibration_shift(case, "6.2")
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


def _side(case: Case, side: Side, done: SideFigures, index: int) -> Iterator[Finding]:
    name, where = done["name"], f"sides.{index}"
    title = _("Side %(name)s") % {"name": name}
    yield from labelled([*_position(side), *_sample(done), *_maximum(case, done)], title, where)
    yield from plan.neighbour_findings(side, index, case.site)
    for place, (run, figures) in enumerate(zip(side.runs, done["runs"], strict=True)):
        label = _("Side %(name)s, run %(number)s") % {"name": name, "number": place + 1}
        shortest = min(filter(None, [run.minutes, *(point.minutes for point in run.points)]), default=None)
        yield from labelled([*_duration(case, shortest), *_run(case, figures)], label, f"{where}.runs.{place}")
    seconds = (60 * (case.minutes_at(run, point) or 0) for run in side.runs for point in run.points)
    yield from plausibility.unequal_durations(case, "8.1.1, 8.3.1", title, where, seconds)
    if done["reference"]:
        label = _("Side %(name)s, reference source") % {"name": name}
        yield from labelled(_reference(case, side, done["reference"], done["k2"]), label, f"{where}.reference")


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


def _sample(done: SideFigures) -> Iterator[Finding]:
    counts = {"equivalent": done["LAeq"]["n"], "maximum": done["LAmax"]["n"]}
    if min(counts.values()) < MIN_RUNS:
        message = _("runs with LAeq: %(equivalent)s, with LAmax: %(maximum)s; the uncertainty needs at least three.")
        yield finding("too-few-runs", "8.3.1", "error", message % counts)
    if done["min_delta"] is None or done["max_u"] is None:
        return
    figures = {"min_delta": done["min_delta"], "k2": done["k2"], "max_u": done["max_u"]}
    values = {key: format_number(value) for key, value in figures.items()}
    if formulas.grade(done["min_delta"], done["k2"], done["max_u"]) is None:
        message = _("with ΔL = %(min_delta)s, K2 = %(k2)s and u = %(max_u)s dBA it meets no grade of table 1.")
        yield finding("no-grade", "8.4", "deviation", message % values)
    elif done["grade"] == 3 and round_half_up(done["max_u"]) <= 3:
        message = _(
            "table 1 is read as upper bounds, so ΔL = %(min_delta)s and K2 = %(k2)s dBA give grade 3, "
            "although u = %(max_u)s dBA is not over 3 dBA."
        )
        yield finding("ruling-grade", "8.4", "note", message % values)


def _maximum(case: Case, done: SideFigures) -> Iterator[Finding]:
    if numbers := _numbers(run["maximum_masked"] for run in done["runs"]):
        message = _(
            "the background is unknown or less than 3 dBA lower where the maximum level was taken (runs: %(runs)s), "
            "so the result for LAmax is only an upper bound of the site's own."
        )
        yield finding("maximum-masked", "5.2", "note", message % {"runs": numbers})
    largest = max((run["LAmax"] for run in done["runs"] if run["LAmax"] is not None), default=None)
    if case.follows(rules.LARGEST_MAXIMUM) and _is_below(done["LAmax"]["declared"], largest):
        message = _("the largest measured LAmax, %(largest)s dBA, is above the test result of %(declared)s dBA.")
        message %= {"largest": format_given(largest), "declared": format_number(done["LAmax"]["declared"])}
        yield finding("maximum-above-result", "8.3.2", "note", message)


def _numbers(chosen: Iterable[bool]) -> str:
    return ", ".join(str(number) for number, holds in enumerate(chosen, start=1) if holds)


def _is_below(level: float | None, other: float | None) -> bool:
    return level is not None and other is not None and round_half_up(other - level) > 0


def _background(figures: Means, points: Sequence[Levels]) -> Iterator[Finding]:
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


def _run(case: Case, figures: RunFigures) -> Iterator[Finding]:
    points = figures["points"]
    if (count := sum(point["LAeq"] is not None for point in points)) < MIN_POINTS:
        message = _("points with LAeq: %(count)s; at least three are required.") % {"count": count}
        yield finding("too-few-points", "7.1.2", "deviation", message)
    begun = [{point["LAeq"], point["LAmax"], point["background"]} != {None} for point in points]
    if numbers := _numbers(used and None in (p["LAeq"], p["LAmax"]) for used, p in zip(begun, points, strict=True)):
        message = _("LAeq or LAmax is missing at these points: %(points)s.") % {"points": numbers}
        yield finding("level-missing", "7.3.2", "deviation", message)
    numbers = _numbers(_is_below(point["LAmax"], point["LAeq"]) for point in points)
    if numbers and not case.follows(plausibility.CONTRADICTIONS):
        message = _("LAmax is below LAeq at these points: %(points)s.") % {"points": numbers}
        yield finding("maximum-low", "7.3.2", "deviation", message)
    yield from _background(figures, points)


def _reference(case: Case, side: Side, reference: ReferenceFigures, k2: float) -> Iterator[Finding]:
    if reference["k2"] is None:
        message = _("K2 cannot be found without LWA and a point with its position and level; %(k2)s dBA is used.")
        yield finding("reference-incomplete", "А.7", "deviation", message % {"k2": format_number(k2)})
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
    yield from _background(reference, reference["points"])
    if side.k2_db is not None:
        message = _("the measured K2 is used in place of the entered %(k2)s dBA.") % {"k2": format_given(side.k2_db)}
        yield finding("k2-replaced", "А.7", "note", message)
    if not case.follows(rules.FORMULAS_NAMED):
        message = _(
            "the constant 21.7 in formula А.3 contradicts its note 2, so the distance is R = √(x² + 1.2² + y²) "
            "with x = %(x)s m."
        )
        yield finding("ruling-reference-distance", "А.4", "note", message % {"x": format_given(reference["x_m"])})
