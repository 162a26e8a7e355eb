"""The checks of a whole case: instruments, weather, the place and the conclusion."""

from collections.abc import Iterator

from measurements.acoustics.bands import OCTAVES
from measurements.i18n import gettext as _
from measurements.methods import days, fact_checks, periods, plausibility
from measurements.methods.base import Finding, finding
from measurements.standards.gost_23337_78.calc import point_checks, rules, verdict_notes
from measurements.standards.gost_23337_78.calc.case import BANDS, MAXIMA, Case
from measurements.standards.gost_23337_78.calc.result import NoiseResult

MIN_POINTS = 3
MAX_WIND_M_S = 5
TIME_WEIGHTINGS = {"steady": "slow", "intermittent": "slow", "fluctuating": "fast", "impulsive": "impulse"}


def findings(case: Case, result: NoiseResult) -> Iterator[Finding]:
    yield finding("edition-superseded", "", "note", _("GOST 23337-78 has been superseded by GOST 23337-2014."))
    yield from days.each_day(case, lambda day: (*_instruments(day, result), *_weather(day)))
    if case.follows(rules.FURTHER_DAYS):
        yield from days.unrecorded(case, "3.4")
    yield from fact_checks.weather_instruments(case)
    yield from _meter_notes(case, result)
    yield from _steady_maximum(case, result)
    yield from periods.visit_within(case, case.period, "2.1")
    yield from _programme(case, result)
    yield from _openings(case)
    if case.room:
        yield from plausibility.room_size(case, case.room.size_m, None, case.room.volume_m3)
    if result["room"]["k2_basis"] == "default":
        message = _("K2 is taken as −2 dB, since the absorption area A of the room or its A₀ is not known.")
        yield finding("k2-default", "5.11", "note", message, "room")
    for index in range(len(case.points)):
        yield from point_checks.findings(case, result, index)
    taken = [item for index in range(len(case.points)) for item in point_checks.taken(case, result, index)]
    yield from plausibility.readings(case, taken, required_bands=BANDS, maximum_is_la1=case.meter.maximum == "LA1")
    yield from verdict_notes.findings(case, result)
    if result["recommendations_required"] and case.recommendations is not None and not case.recommendations.strip():
        message = _("A permissible level is exceeded, but no recommendations for reducing the noise are given.")
        yield finding("recommendations-missing", "6.3", "deviation", message, "recommendations")


def _instruments(case: Case, result: NoiseResult) -> Iterator[Finding]:
    if case.instruments is not None and not case.instruments_of("meter"):
        yield finding(
            "meter-missing", "3.1", "error", _("The instruments include no sound level meter."), "instruments"
        )
    yield from fact_checks.verification(case, "3.3")
    yield from fact_checks.calibration_done(case, "3.4")
    yield from fact_checks.calibration_level(case, "3.4")
    yield from fact_checks.calibration_shift(case, "3.4")
    if case.follows(fact_checks.EQUIPMENT):
        yield from fact_checks.operating_range(case, "2.15")
    causes = {
        "meter": _("a class 2 sound level meter was used"),
        "filters": _("class 3 band filters were used"),
        "read_by_eye": _("non-steady noise was read by eye"),
    }
    if case.accuracy_class != result["accuracy_class"]:
        message = _("The result is of accuracy class 2, not 1: %(causes)s.")
        message %= {"causes": "; ".join(causes[reason] for reason in result["class_2_reasons"])}
        yield finding("accuracy-class-lowered", "5.2", "note", message, "accuracy_class")
    # Forms 1 and 2 both call for "slow". Only samples and an integrating meter leave the kind of noise open.
    slow_form = any(point["form1"] or (point["form2"] and point["form2"]["rows"]) for point in result["points"])
    wanted = TIME_WEIGHTINGS[case.noise.kind] if case.noise.kind else "slow" if slow_form else None
    if wanted and case.meter.time_weighting and case.meter.time_weighting != wanted:
        names = {"slow": _("“slow”"), "fast": _("“fast”"), "impulse": _("“impulse”")}
        message = _("The time weighting was %(used)s, while this kind of noise calls for %(wanted)s.")
        message %= {"used": names[case.meter.time_weighting], "wanted": names[wanted]}
        yield finding("time-weighting", "4.3", "deviation", message, "meter.time_weighting")


def _weather(case: Case) -> Iterator[Finding]:
    if not case.indoors:
        yield from fact_checks.precipitation(case, "2.16")
        yield from fact_checks.wind(case, "2.16", MAX_WIND_M_S)
        yield from fact_checks.windscreen(case, "2.16", 1, inclusive=False)
        yield from fact_checks.weather_remarks(case, "2.16", MAX_WIND_M_S)


def _meter_notes(case: Case, result: NoiseResult) -> Iterator[Finding]:
    if not case.follows(rules.METER_NOTES):
        return
    if any(case.gives_la1(point) for point in case.points):
        message = _("The meter's maximum level is LA1, the level exceeded for one per cent of the time.")
        yield finding("maximum-la1", "5.7", "note", message, "meter.maximum")
    if not any(quantity in OCTAVES for quantity in result["highest"]):
        return
    if missing := list(fact_checks.filters_missing(case, "3.2", case.meter.filters, case.bands)):
        yield from missing
    elif result["accuracy_class"] == 1 and case.instruments and case.meter.filter_class is None:
        message = _(
            "The class of the octave filters is not stated; accuracy class 1 holds for filters of class 1 or 2."
        )
        yield finding("filter-class-unknown", "5.1", "note", message, "meter.filter_class")


def _steady_maximum(case: Case, result: NoiseResult) -> Iterator[Finding]:
    """1.4 asks for the maximum of any noise from a source in the building. That of other noise is checked by point."""
    if not case.follows(rules.STEADY_MAXIMUM) or case.noise.source != "inside":
        return
    names = [
        point["name"]
        for point in result["points"]
        if point["form1"] and point["quantities"].keys().isdisjoint(("LAeq", *MAXIMA))
    ]
    if names:
        message = _("The source is inside the building, but the maximum level is not given at points: %(points)s.")
        yield finding("steady-maximum-missing", "1.4", "note", message % {"points": ", ".join(names)}, "points")


def _programme(case: Case, result: NoiseResult) -> Iterator[Finding]:
    if case.noisiest_period is False:
        message = _("The rating time is not the noisiest period of the day or night.")
        yield finding("not-noisiest-period", "2.1", "deviation", message, "noisiest_period")
    if case.noise.representative is False and case.noise.kind != "steady":
        items = [item for point in result["points"] for item in point["measurements"]]
        if any(point_checks.has_long_step(item) for item in items):
            message = _("The measurement does not cover a full cycle of the intermittent noise.")
            yield finding("cycle-incomplete", "2.5", "deviation", message, "noise.representative")
        else:
            message = _("The measurements do not cover every typical change of the noise.")
            yield finding("not-representative", "2.4", "deviation", message, "noise.representative")
    count = sum(bool(point["quantities"]) for point in result["points"])
    if count < MIN_POINTS:
        message = _("Points measured: %(count)s; the standard requires at least three.") % {"count": count}
        yield finding("too-few-points", point_checks.place_clause(case), "deviation", message, "points")


def _openings(case: Case) -> Iterator[Finding]:
    if case.place and case.place.kind == "near_building" and case.place.windows_closed is False:
        message = _("The windows of the building next to the points were not closed.")
        yield finding("windows-open", "2.12", "deviation", message, "place.windows_closed")
    if not (room := case.room):
        return
    if room.windows_closed is False:
        message = _("The windows and doors of the room were not closed.")
        yield finding("windows-open", "2.9", "deviation", message, "room.windows_closed")
    if room.vents_open is False and case.noise.source == "outside" and room.forced_ventilation is False:
        message = _("The source is outside and the room is aired through its vents, so they must be open.")
        yield finding("vents-closed", "2.9", "deviation", message, "room.vents_open")
    if room.vents_open and (case.noise.source == "inside" or room.forced_ventilation):
        message = _("Vents are left open only where the source is outside and the room is aired through them.")
        yield finding("vents-open", "2.9", "deviation", message, "room.vents_open")
