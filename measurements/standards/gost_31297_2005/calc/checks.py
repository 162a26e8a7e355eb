"""The checks on conditions, instruments and readings, and the notes on how the text was read."""

from collections.abc import Callable, Iterator

from measurements.acoustics.air import STANDARD_PRESSURE_KPA, absorption_db_per_m, exact_frequency_hz
from measurements.acoustics.bands import BANDS
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import days, fact_checks, plausibility
from measurements.methods.base import Finding, finding
from measurements.methods.outlines import names
from measurements.standards.gost_31297_2005.calc import formulas, rules
from measurements.standards.gost_31297_2005.calc.case import Case
from measurements.standards.gost_31297_2005.calc.formulas import exceeds
from measurements.standards.gost_31297_2005.calc.result import PlantResult, PointBand, PointFigures, TallFigures

SOUND_SPEED_M_S = 340.0
MIN_DURATION_S = 60
REQUIRED_BANDS = {kind: [band for band in bands if 50 <= float(band) <= 5000] for kind, bands in BANDS.items()}


def findings(case: Case, result: PlantResult) -> Iterator[Finding]:
    yield from days.each_day(case, _weather)
    yield from _conditions(case, result)
    yield from days.each_day(case, _instruments)
    yield from fact_checks.weather_instruments(case)
    if result["bands"] and case.follows(fact_checks.EQUIPMENT):
        yield from _filters(case)
    if case.follows(rules.WHOLE_VISIT):
        yield from days.unrecorded(case, "12")
    yield from _declared(case)
    yield from _completeness(case, result)
    yield from _durations(case, result["points"])
    yield from _levels(case, result["points"])
    yield from _absorption(case, result)
    yield from _rulings(case, result)
    yield from _tall_sources(result["tall_sources"])


def _weather(case: Case) -> Iterator[Finding]:
    yield from fact_checks.wind(case, "6", 5)
    yield from fact_checks.precipitation(case, "6")
    yield from fact_checks.weather_remarks(case, "6", 5)
    if case.follows(rules.WHOLE_VISIT):
        yield from fact_checks.operating_range(case, "ISO/IEC 17025, 6.3")


def _humidity_change_pct(case: Case) -> float | None:
    """As stated, or from one day of the visit to another where that is more."""
    each = [case.weather, *(day.weather for day in case.days)]
    known = [weather.humidity_pct for weather in each if weather and weather.humidity_pct is not None]
    stated = case.conditions.humidity_change_pct
    return max(stated or 0, round(max(known) - min(known), 6)) if len(known) > 1 else stated


def _conditions(case: Case, result: PlantResult) -> Iterator[Finding]:
    change, distance_m = _humidity_change_pct(case), case.conditions.reflector_distance_m
    if change is not None and change > 10:
        message = _("The relative humidity changed by %(change)s %% during the measurements, more than 10 %%.")
        yield finding("humidity-change", "6", "deviation", message % {"change": format_given(change)}, "conditions")
    lowest_hz = min(float(band) for band in (*result["bands"], REQUIRED_BANDS[case.bands][0]))
    half_wave_m = round_half_up(SOUND_SPEED_M_S / lowest_hz / 2)
    if distance_m is not None and distance_m < half_wave_m:
        message = _("A reflecting surface is %(distance)s m from the contour, within half a wavelength (%(limit)s m).")
        message %= {"distance": format_given(distance_m), "limit": format_number(half_wave_m)}
        yield finding("reflector", "6", "deviation", message, "conditions")


def _instruments(case: Case) -> Iterator[Finding]:
    yield from fact_checks.verification(case, "7")
    if case.follows(rules.CALIBRATION_METHOD):
        yield from _calibration_method(case)
    yield from fact_checks.calibration_level(case, "7")
    yield from fact_checks.calibration_shift(case, "7")
    if case.calibration and case.calibration.before_db is None and case.calibration.after_db is None:
        message = _("The measuring system was calibrated neither before nor after the measurements.")
        yield finding("calibration-missing", "7", "error", message, "calibration")
    if 2 in (case.meter.accuracy_class, *(item.accuracy_class for item in case.instruments_of("meter"))):
        yield finding("meter-class", "7", "deviation", _("This method requires a class 1 sound level meter."), "meter")
    if case.meter.filter_class == 2:
        yield finding("filter-class", "7", "deviation", _("This method requires class 1 band filters."), "meter")
    if any(item.accuracy_class == 2 for item in case.instruments_of("calibrator")):
        message = _("This method requires a class 1 calibrator.")
        yield finding("calibrator-class", "7", "deviation", message, "instruments")
    if case.conditions.steady_noise is False and case.meter.integrating is False:
        message = _("The noise is not steady, but the meter is not an integrating one.")
        yield finding("meter-not-integrating", "9.5.2", "deviation", message, "meter")


def _filters(case: Case) -> Iterator[Finding]:
    if missing := list(fact_checks.filters_missing(case, "7", case.meter.filters, case.bands)):
        yield from missing
    elif case.instruments_of("meter") and case.meter.filter_class is None:
        message = _("Band levels are given, but the class of the meter's band filters is not stated.")
        yield finding("filters-not-stated", "7", "note", message, "meter")


def _calibration_method(case: Case) -> Iterator[Finding]:
    if case.instruments is not None and not case.instruments_of("meter"):
        yield finding("meter-missing", "7", "error", _("The instruments include no sound level meter."), "instruments")
    if case.calibration_method == "electrical":
        message = _("The measuring system was calibrated electrically, which the method allows.")
        yield finding("calibration-electrical", "7", "note", message, "calibration_method")
    elif case.calibration_method and case.instruments is not None and not case.instruments_of("calibrator"):
        message = _("The instruments include no sound calibrator.")
        yield finding("calibrator-missing", "7", "error", message, "instruments")


def _declared(case: Case) -> Iterator[Finding]:
    if case.conditions.wind_steady is False:
        message = _("The wind changed markedly in speed or direction during the measurements.")
        yield finding("wind-unsteady", "6", "deviation", message, "conditions")
    if case.conditions.mode_repeatable is False:
        message = _("The operating mode did not repeat from point to point, or the readings did not cover its cycle.")
        yield finding("mode-not-repeatable", "8", "deviation", message, "conditions")
    if case.microphone.aimed is False:
        message = _("The microphone's axis was not horizontal and square to the contour.")
        yield finding("microphone-direction", "9.4", "deviation", message, "microphone")
    if case.conditions.settled is False:
        message = _("The equivalent levels had not settled to within 0.5 dB.")
        yield finding("not-settled", "9.5.3", "deviation", message, "conditions")


def _completeness(case: Case, result: PlantResult) -> Iterator[Finding]:
    rows, measured = result["points"], result["bands"]
    if not measured:
        yield finding("no-readings", "9.5.1", "error", _("No band levels have been entered."), "points")
        return
    if absent := [band for band in REQUIRED_BANDS[case.bands] if band not in measured]:
        message = _("The octaves from 63 to 4000 Hz are not covered. Missing bands: %(bands)s.")
        yield finding("bands-missing", "9.5.1", "deviation", message % {"bands": _hertz(absent)}, "points")
    gaps = [
        _point_bands(row, missing, len(measured))
        for row in rows
        if (row["bands"] or not row["inaccessible"]) and (missing := [b for b in measured if b not in row["bands"]])
    ]
    if gaps:
        message = _("Levels are missing, and the mean is taken without them, at points: %(points)s.")
        yield finding("levels-missing", "9.5.1", "deviation", message % {"points": ", ".join(gaps)}, "points")


def _durations(case: Case, rows: list[PointFigures]) -> Iterator[Finding]:
    measured = [(index, row) for index, row in enumerate(rows) if row["bands"]]
    taken = [
        plausibility.Taken(row["name"], f"points.{index}", index, {}, row["duration_s"]) for index, row in measured
    ]
    yield from plausibility.readings(case, taken)
    lengths = [reading.duration_s for reading in taken]
    yield from plausibility.unequal_durations(case, "10.1", _("Measuring points"), "points", lengths)
    if short := [
        row for _index, row in measured if row["duration_s"] is not None and row["duration_s"] < MIN_DURATION_S
    ]:
        message = _("The measurement lasted less than 1 min at points: %(points)s.") % {"points": names(short)}
        yield finding("duration", "9.5.1", "deviation", message, "points")


def _levels(case: Case, rows: list[PointFigures]) -> Iterator[Finding]:
    if listed := _where(rows, lambda cell: cell["background"] is not None and cell["correction"] is None):
        message = _("The background is less than 6 dB below the level, so the readings are invalid at: %(points)s.")
        yield finding("background-high", "9.5.4", "error", message % {"points": listed}, "points")
    if listed := _where(rows, lambda cell: cell["background"] is None):
        message = _(
            "The background was not measured at points: %(points)s. "
            "The result is an upper bound, and the stated uncertainty is not guaranteed."
        ) % {"points": listed}
        if case.background_error_db is not None:
            error = {"error": format_given(case.background_error_db)}
            message += " " + _("The error due to the background is estimated at %(error)s dB.") % error
        yield finding("background-missing", "9.5.4", "deviation", message, "points")
    if _where(rows, lambda cell: cell["correction"] is not None and 8 < round_half_up(cell["difference"] or 0) < 9):
        message = _(
            "Table 2 lists whole decibels: 1 dB is subtracted below a difference of 8.5 dB, and 0.5 dB from it."
        )
        yield finding("background-between-rows", "9.5.4", "note", message)
    if listed := _where(rows, lambda cell: cell["capped"]):
        message = _(
            "Levels more than 5 dB above the mean were replaced by the mean plus 5 dB at points: %(points)s. "
            "This is allowed only where a more distant contour is impossible."
        )
        yield finding("levels-capped", "10.2", "deviation", message % {"points": listed}, "points")


def _absorption(case: Case, result: PlantResult) -> Iterator[Finding]:
    if result["absorption"] is None:
        message = _("Third octaves need the air's temperature and humidity: table 3 lists octaves only.")
        yield finding("air-missing", "10.7", "error", message, "air")
    elif result["bands"] and case.air:
        message = _("Air absorption follows GOST 31295.1 (ISO 9613-1) at %(t)s °C and a humidity of %(h)s %%.")
        message %= {"t": format_given(case.air.temperature_c), "h": format_given(case.air.humidity_pct)}
        yield finding("air-calculated", "10.7", "note", message, "air")
    elif result["bands"]:
        message = _("Air absorption is taken from table 3, which holds for 15 °C and a humidity of 70 per cent.")
        if case.follows(rules.TABLE_AGAINST_WEATHER):
            message += "".join(f" {text}" for text in _by_the_weather(case, result))
        yield finding("air-table", "10.7", "note", message, "air")


def _by_the_weather(case: Case, result: PlantResult) -> Iterator[str]:
    """The text gives no bound for weather that differs markedly from table 3's, so the reader is given the effect."""
    area_m2 = result["geometry"]["measurement_area_m2"]
    for weather in filter(None, [case.weather, *(day.weather for day in case.days)]):
        celsius, humidity = weather.temperature_c, weather.humidity_pct
        pressure_kpa = weather.pressure_kpa or STANDARD_PRESSURE_KPA
        if (
            not area_m2
            or celsius is None
            or humidity is None
            or not (-90 <= celsius <= 70 and 30 <= pressure_kpa <= 120)
        ):
            continue
        powers = {}
        for band, row in result["bands"].items():
            if row["LW"] is not None and row["delta_a"] is not None:
                alpha = absorption_db_per_m(exact_frequency_hz(band), celsius, humidity, pressure_kpa)
                powers[band] = row["LW"] - row["delta_a"] + formulas.air_term_db(alpha, area_m2)
        if powers:
            message = _("At the measured %(t)s °C and %(h)s %%, GOST 31295.1 would give LWA = %(level)s dBA.")
            level = format_number(formulas.a_weighted_db(powers))
            yield message % {"t": format_given(celsius), "h": format_given(humidity), "level": level}


def _rulings(case: Case, result: PlantResult) -> Iterator[Finding]:
    if result["LWA"] is not None:
        if case.follows(rules.FORMULAS_NAMED):
            message = _("LWA = 10 lg Σ 10^(0.1·(LWj + Cj)), where Cj is the band's A-weighting with its own sign.")
        else:
            message = _("The A-weighting is added to the band levels: the minus sign in 10.9 is taken as a misprint.")
        yield finding("a-weighting-added", "10.9", "note", message)
    ratio, row_ratio = result["geometry"]["distance_ratio"], result["uncertainty"]["table_ratio"]
    if ratio is None or row_ratio is None:
        return
    values = {"ratio": format_number(ratio, 4), "row": format_given(row_ratio)}
    if exceeds(row_ratio, ratio):
        message = _("The distance ratio %(ratio)s is below table 1: the uncertainty may be larger than its first row.")
        yield finding("uncertainty-below-table", "4", "deviation", message % values, "contour")
    elif exceeds(ratio, row_ratio) and result["LWA"] is not None:
        message = _("Table 1 has no row for the distance ratio %(ratio)s: the next lower row, %(row)s, is used.")
        yield finding("uncertainty-lower-row", "4", "note", message % values)


def _tall_sources(sources: list[TallFigures]) -> Iterator[Finding]:
    if sources:
        message = _("These tall sources are listed separately and are not added to the plant's level: %(sources)s.")
        yield finding("tall-sources", "11", "note", message % {"sources": names(sources)}, "tall_sources")
    if lacking := [item for item in sources if not item["LW"] or item["x"] is None]:
        message = _("These tall sources lack their sound power levels or their place on the plan: %(sources)s.")
        yield finding(
            "tall-source-incomplete", "12", "deviation", message % {"sources": names(lacking)}, "tall_sources"
        )


def _where(rows: list[PointFigures], test: Callable[[PointBand], bool]) -> str:
    return ", ".join(
        _point_bands(row, bands, len(row["bands"]))
        for row in rows
        if (bands := [band for band, cell in row["bands"].items() if test(cell)])
    )


def _point_bands(row: PointFigures, bands: list[str], total: int) -> str:
    return row["name"] if len(bands) == total > 1 else f"{row['name']} ({_hertz(bands)})"


def _hertz(bands: list[str]) -> str:
    return _("%(bands)s Hz") % {"bands": "; ".join(format_given(float(band)) for band in bands)}
