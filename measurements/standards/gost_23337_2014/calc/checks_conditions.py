"""Checks on the instruments, the weather, the source and the time of the visit."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from measurements.i18n import gettext as _
from measurements.methods import days, fact_checks, periods
from measurements.methods.base import Finding, finding
from measurements.standards.gost_23337_2014.calc import rules
from measurements.standards.gost_23337_2014.calc.case import Case

MAX_DRIFT_DB = 1.0
MAX_WIND_M_S = 5.0
WINDSCREEN_FROM_M_S = 1.0
PERIODS = periods.PERIODS  # 7.14


def findings(case: Case) -> Iterator[Finding]:
    yield from _instruments(case)
    yield from fact_checks.verification(case, "5.6")
    yield from days.each_day(case, _calibration_and_weather)
    if case.follows(rules.EACH_DAY_IS_RECORDED):
        yield from days.unrecorded(case, "5.4")
    yield from _openings(case)
    yield from _source_mode(case)
    yield from _period(case)


def _calibration_and_weather(case: Case) -> Iterator[Finding]:
    yield from fact_checks.calibration_done(case, "5.4")
    yield from fact_checks.calibration_drift(case, "5.5", MAX_DRIFT_DB)
    yield from fact_checks.calibration_level(case, "5.4")
    if not case.indoors:
        yield from _weather_source(case)
        yield from _weather(case)
    # The second paragraph of 6.10 holds for any microphone, indoors too.
    yield from fact_checks.operating_range(case, "6.10")


def _instruments(case: Case) -> Iterator[Finding]:
    if case.instruments is None:
        return
    if not case.instruments_of("meter"):
        message = _("The instruments include no sound level meter.")
        yield finding("meter-missing", "5.1", "error", message, "instruments")
    if not case.instruments_of("calibrator"):
        message = _("The instruments include no sound calibrator.")
        yield finding("calibrator-missing", "5.4", "error", message, "instruments")
    for index, item in enumerate(case.instruments):
        if case.meter.accuracy_class != 1 or item.accuracy_class != 2:
            continue
        if item.role == "meter":
            message = _("%(instrument)s is of class 2, but the results are calculated for class 1.")
            yield finding("meter-class", "8.8", "error", message % {"instrument": item.label}, f"instruments.{index}")
        elif item.role == "calibrator":
            message = _("A class 1 meter needs a class 1 calibrator; %(instrument)s is of class 2.")
            message %= {"instrument": item.label}
            yield finding("calibrator-class", "5.4", "deviation", message, f"instruments.{index}")


def _weather_source(case: Case) -> Iterator[Finding]:
    source = case.weather.source if case.weather else None
    if source != "service":
        yield from fact_checks.verification(case, "5.7", ("weather",))
    if source == "instruments" and case.instruments is not None and not case.instruments_of("weather"):
        message = _("The weather is stated as measured, but no weather instrument is listed.")
        yield finding("weather-source", "5.7", "deviation", message, "weather")


def _weather(case: Case) -> Iterator[Finding]:
    if fact_checks.all_weather(case):
        return
    yield from fact_checks.precipitation(case, "6.10")
    yield from fact_checks.fog(case, "6.10")
    yield from fact_checks.wind(case, "6.10", MAX_WIND_M_S)
    yield from fact_checks.windscreen(case, "6.10", WINDSCREEN_FROM_M_S)


def _openings(case: Case) -> Iterator[Finding]:
    if not (room := case.room):
        return
    if room.windows_closed is False:
        yield finding("windows-open", "6.5", "deviation", _("The room's windows and doors were not closed."), "room")
    if room.vents_open is False and case.noise.source == "outside" and room.forced_ventilation is False:
        message = _("The vents were closed, though the source is outside and the room has no forced ventilation.")
        yield finding("vents-closed", "6.5", "deviation", message, "room")
    if room.vents_open and (case.noise.source == "inside" or room.forced_ventilation):
        message = _("The vents were open, though the source is inside or the room has forced ventilation.")
        yield finding("vents-open", "6.5", "deviation", message, "room")


def _source_mode(case: Case) -> Iterator[Finding]:
    if case.noise.mode == "reduced":
        yield finding("source-mode", "7.13", "deviation", _("The source was not running at its maximum."), "noise")
    elif case.noise.mode == "reduced_documented":
        message = _("The source was not running at its maximum; its documents confirm that it cannot.")
        yield finding("source-mode-documented", "7.13", "note", message, "noise")


def _period(case: Case) -> Iterator[Finding]:
    start, end = case.started_at or case.ended_at, case.ended_at or case.started_at
    within = start is not None and end is not None and _is_within(case, start, end)
    if case.period == "night" and case.day_stands_for_night:
        if not (within and case.follows(rules.NIGHT_READINGS_ARE_NOT_DAYTIME)):
            message = _("The source runs alike day and night, so the daytime readings stand for the night.")
            yield finding("day-stands-for-night", "7.14", "note", message, "period")
    elif start and end and not within:
        message = _("The measurements (%(start)s – %(end)s) are not within the stated period, %(period)s.") % {
            "start": f"{start:%d.%m.%Y %H:%M}",
            "end": f"{end:%d.%m.%Y %H:%M}",
            "period": periods.hours(case.period),
        }
        yield finding("outside-period", "7.14", "deviation", message, "period")


def _is_within(case: Case, start: datetime, end: datetime) -> bool:
    if case.days and case.follows(rules.EACH_DAY_IS_RECORDED):
        return periods.holds(case.period, [start.time(), end.time()])
    hour, hours = PERIODS[case.period]
    opens = start.replace(hour=hour, minute=0, second=0, microsecond=0)
    if opens > start:
        opens -= timedelta(days=1)
    return end <= opens + timedelta(hours=hours)
