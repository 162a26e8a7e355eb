"""Checks on a visit's facts that several standards share. Each method passes its own clause and threshold."""

import re
from collections.abc import Iterator

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, Rule, Severity, finding
from measurements.methods.facts import Facts, Filters

CALIBRATION_LEVEL = Rule(since=2)
WEATHER_REMARKS = Rule(since=2)
EQUIPMENT = Rule(since=2)
MAX_CALIBRATION_OFFSET_DB = 1.0
# The rule on equipment, for what a method's own text leaves unsaid.
EQUIPMENT_CLAUSE = "ISO/IEC 17025, 6.4"


def verification(case: Facts, clause: str, roles: tuple[str, ...] = ("meter", "calibrator")) -> Iterator[Finding]:
    """Each instrument in these roles holds a certificate on the first, the last and each listed day of the visit."""
    ends = {moment.date() for moment in (case.started_at, case.ended_at) if moment}
    days = sorted(ends | {day.date for day in case.days})
    for index, instrument in enumerate(case.instruments or []):
        lapsed = [day for day in days if not instrument.verified_on(day)]
        if instrument.role in roles and lapsed:
            message = _("%(instrument)s has no valid verification on %(date)s.")
            message %= {"instrument": instrument.label, "date": f"{lapsed[0]:%d.%m.%Y}"}
            yield finding("verification-lapsed", clause, "error", message, f"instruments.{index}")


def calibration_done(case: Facts, clause: str) -> Iterator[Finding]:
    if case.calibration and (case.calibration.before_db is None or case.calibration.after_db is None):
        message = _("The meter must be calibrated before and after the measurements: a reading is missing.")
        yield finding("calibration-missing", clause, "error", message, "calibration")


def calibration_drift(case: Facts, clause: str, limit_db: float) -> Iterator[Finding]:
    if not case.calibration or case.calibration.before_db is None or case.calibration.after_db is None:
        return
    drift_db = round_half_up(abs(case.calibration.after_db - case.calibration.before_db))
    if drift_db > limit_db:
        message = _("The calibration drifted by %(drift)s dB, more than %(limit)s dB: the measurements are invalid.")
        message %= {"drift": format_number(drift_db), "limit": format_given(limit_db)}
        yield finding("calibration-drift", clause, "error", message, "calibration")


def calibration_level(case: Facts, clause: str) -> Iterator[Finding]:
    """The meter showed the calibrator's level, to within 1 dB."""
    given = case.calibration
    if not case.follows(CALIBRATION_LEVEL) or not given or given.nominal_db is None:
        return
    shown = [level for level in (given.before_db, given.after_db) if level is not None]
    off = [level for level in shown if round_half_up(abs(level - given.nominal_db)) > MAX_CALIBRATION_OFFSET_DB]
    if off:
        message = _("The meter showed %(shown)s dB on a calibrator of %(nominal)s dB, which is over 1 dB away.") % {
            "shown": "; ".join(dict.fromkeys(map(format_given, off))),
            "nominal": format_given(given.nominal_db),
        }
        yield finding("calibration-level", clause, "deviation", message, "calibration")


def calibration_shift(case: Facts, clause: str) -> Iterator[Finding]:
    """For a text that sets no bound on drift: says where the two readings are over 1 dB apart."""
    given = case.calibration
    if not case.follows(EQUIPMENT) or not given or given.before_db is None or given.after_db is None:
        return
    if (shift_db := round_half_up(abs(given.after_db - given.before_db))) > MAX_CALIBRATION_OFFSET_DB:
        message = _("The calibration readings before and after differ by %(shift)s dB. The method sets no bound on it.")
        yield finding("calibration-shift", clause, "note", message % {"shift": format_number(shift_db)}, "calibration")


def weather_instruments(case: Facts) -> Iterator[Finding]:
    """For a text that asks nothing of them: a note on each that gave the weather and was not verified."""
    if case.follows(EQUIPMENT) and case.weather and case.weather.source != "service":
        for item in verification(case, EQUIPMENT_CLAUSE, ("weather",)):
            yield {**item, "code": "weather-instrument-unverified", "severity": "note"}


def filters_missing(case: Facts, clause: str, filters: Filters | None, bands: str) -> Iterator[Finding]:
    """For a case that gives levels in these `bands`: the meter can measure them."""
    if not case.follows(EQUIPMENT):
        return
    if filters == "none":
        message = _("Band levels are given, but the meter has no band filters.")
        yield finding("filters-missing", clause, "deviation", message, "meter")
    elif filters == "octave" and bands == "third":
        message = _("Third-octave levels are given, but the meter has octave filters only.")
        yield finding("filters-missing", clause, "deviation", message, "meter")


def all_weather(case: Facts) -> bool:
    """Whether every meter has an all-weather microphone."""
    meters = case.instruments_of("meter")
    return bool(meters) and all(meter.all_weather for meter in meters)


def fog(case: Facts, clause: str) -> Iterator[Finding]:
    """For a text that forbids measuring in fog."""
    if case.weather and case.weather.fog:
        yield finding("fog", clause, "deviation", _("Measured in fog."), "weather")


def weather_remarks(case: Facts, clause: str, wind_limit_m_s: float | None = None) -> Iterator[Finding]:
    """For a text that names neither fog nor all-weather microphones: says why they changed nothing."""
    if not case.follows(WEATHER_REMARKS) or not (weather := case.weather):
        return
    if weather.fog:
        message = _("Measured in fog. The method sets no condition on fog.")
        yield finding("fog", clause, "note", message, "weather")
    windy = wind_limit_m_s is not None and (weather.wind_m_s or 0) > wind_limit_m_s
    if all_weather(case) and (weather.precipitation or windy):
        message = _("An all-weather microphone was used. The method makes no exception for one.")
        yield finding("all-weather-microphone", clause, "note", message, "weather")


def precipitation(case: Facts, clause: str, severity: Severity = "deviation") -> Iterator[Finding]:
    if case.weather and case.weather.precipitation:
        yield finding("precipitation", clause, severity, _("Measured during precipitation."), "weather")


def wind(case: Facts, clause: str, limit_m_s: float, severity: Severity = "deviation") -> Iterator[Finding]:
    if case.weather and case.weather.wind_m_s is not None and case.weather.wind_m_s > limit_m_s:
        message = _("The wind of %(wind)s m/s is over %(limit)s m/s.")
        message %= {"wind": format_given(case.weather.wind_m_s), "limit": format_given(limit_m_s)}
        yield finding("wind", clause, severity, message, "weather")


def windscreen(case: Facts, clause: str, from_m_s: float, *, inclusive: bool = True) -> Iterator[Finding]:
    weather = case.weather
    if not weather or weather.wind_m_s is None or weather.windscreen is not False:
        return
    if weather.wind_m_s > from_m_s or (inclusive and weather.wind_m_s == from_m_s):
        message = _("No windscreen was used in a wind of %(wind)s m/s.") % {"wind": format_given(weather.wind_m_s)}
        yield finding("windscreen", clause, "deviation", message, "weather")


def operating_range(case: Facts, clause: str) -> Iterator[Finding]:
    """The weather lies within the range that each meter's and calibrator's maker allows."""
    if not (weather := case.weather):
        return
    for item in case.instruments_of("meter") + case.instruments_of("calibrator"):
        for name, value, low, high in (
            (_("Temperature, °C"), weather.temperature_c, item.temperature_min_c, item.temperature_max_c),
            (_("Relative humidity, per cent"), weather.humidity_pct, item.humidity_min_pct, item.humidity_max_pct),
            (_("Pressure, kPa"), weather.pressure_kpa, item.pressure_min_kpa, item.pressure_max_kpa),
        ):
            if value is not None and ((low is not None and value < low) or (high is not None and value > high)):
                message = _("%(name)s: %(value)s is outside the operating range of %(instrument)s (%(range)s).") % {
                    "name": name,
                    "value": format_given(value),
                    "instrument": item.label,
                    "range": f"{format_given(low)} … {format_given(high)}",
                }
                yield finding("operating-range", clause, "deviation", message, "weather")


def serial_numbers(case: Facts) -> Iterator[Finding]:
    """Each file comes from a meter that the protocol names. It holds for every method, as a rule on records."""
    meters = case.instruments_of("meter")
    for index, recording in enumerate(case.recordings):
        if meters and recording.serial and not any(same_serial(recording.serial, item.serial) for item in meters):
            message = _("The file %(name)s was written by meter No. %(serial)s, but the protocol names %(instrument)s.")
            message %= {"name": recording.name, "serial": recording.serial, "instrument": meters[0].label}
            yield finding("serial-mismatch", "ISO/IEC 17025, 7.5", "deviation", message, f"recordings.{index}")


def same_serial(first: str, second: str) -> bool:
    """Case, punctuation, leading zeros and Cyrillic look-alikes make no difference."""
    latin = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX")
    one, other = (re.sub(r"[\W_]", "", text.upper().translate(latin)).lstrip("0") for text in (first, second))
    return one == other
