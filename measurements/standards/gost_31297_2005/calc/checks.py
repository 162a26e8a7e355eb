"""The checks on conditions, instruments and readings, and the notes on how the text was read."""

from collections.abc import Callable, Iterator

from measurements.acoustics.bands import BANDS
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import fact_checks
from measurements.methods.base import Finding, Result, finding
from measurements.methods.outlines import names
from measurements.standards.gost_31297_2005.calc.case import Case
from measurements.standards.gost_31297_2005.calc.formulas import exceeds
from measurements.standards.gost_31297_2005.calc.geometry import Row

SOUND_SPEED_M_S = 340.0
MIN_DURATION_S = 60
REQUIRED_BANDS = {kind: [band for band in bands if 50 <= float(band) <= 5000] for kind, bands in BANDS.items()}


def findings(case: Case, result: Result) -> Iterator[Finding]:
    yield from _conditions(case, result)
    yield from _instruments(case)
    yield from _declared(case)
    yield from _completeness(case, result)
    yield from _levels(case, result["points"])
    yield from _absorption(case, result)
    yield from _rulings(result)
    yield from _tall_sources(result["tall_sources"])


def _conditions(case: Case, result: Result) -> Iterator[Finding]:
    yield from fact_checks.wind(case, "6", 5)
    yield from fact_checks.precipitation(case, "6")
    change, distance_m = case.conditions.humidity_change_pct, case.conditions.reflector_distance_m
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


def _completeness(case: Case, result: Result) -> Iterator[Finding]:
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
    timed = [row for row in rows if row["bands"] and row["duration_s"] is not None]
    if short := [row for row in timed if row["duration_s"] < MIN_DURATION_S]:
        message = _("The measurement lasted less than 1 min at points: %(points)s.") % {"points": names(short)}
        yield finding("duration", "9.5.1", "deviation", message, "points")


def _levels(case: Case, rows: list[Row]) -> Iterator[Finding]:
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
    if _where(rows, lambda cell: cell["correction"] is not None and 8 < round_half_up(cell["difference"]) < 9):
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


def _absorption(case: Case, result: Result) -> Iterator[Finding]:
    if result["absorption"] is None:
        message = _("Third octaves need the air's temperature and humidity: table 3 lists octaves only.")
        yield finding("air-missing", "10.7", "error", message, "air")
    elif result["bands"] and case.air:
        message = _("Air absorption follows GOST 31295.1 (ISO 9613-1) at %(t)s °C and a humidity of %(h)s %%.")
        message %= {"t": format_given(case.air.temperature_c), "h": format_given(case.air.humidity_pct)}
        yield finding("air-calculated", "10.7", "note", message, "air")
    elif result["bands"]:
        message = _("Air absorption is taken from table 3, which holds for 15 °C and a humidity of 70 per cent.")
        yield finding("air-table", "10.7", "note", message, "air")


def _rulings(result: Result) -> Iterator[Finding]:
    if result["LWA"] is not None:
        message = _("The A-weighting is added to the band levels: the minus sign in 10.9 is taken as a misprint.")
        yield finding("a-weighting-added", "10.9", "note", message)
    ratio, row_ratio = result["geometry"]["distance_ratio"], result["uncertainty"]["table_ratio"]
    if ratio is None:
        return
    values = {"ratio": format_number(ratio, 4), "row": format_given(row_ratio)}
    if exceeds(row_ratio, ratio):
        message = _("The distance ratio %(ratio)s is below table 1: the uncertainty may be larger than its first row.")
        yield finding("uncertainty-below-table", "4", "deviation", message % values, "contour")
    elif exceeds(ratio, row_ratio) and result["LWA"] is not None:
        message = _("Table 1 has no row for the distance ratio %(ratio)s: the next lower row, %(row)s, is used.")
        yield finding("uncertainty-lower-row", "4", "note", message % values)


def _tall_sources(sources: list[Row]) -> Iterator[Finding]:
    if sources:
        message = _("These tall sources are listed separately and are not added to the plant's level: %(sources)s.")
        yield finding("tall-sources", "11", "note", message % {"sources": names(sources)}, "tall_sources")
    if lacking := [item for item in sources if not item["LW"] or item["x"] is None]:
        message = _("These tall sources lack their sound power levels or their place on the plan: %(sources)s.")
        yield finding(
            "tall-source-incomplete", "12", "deviation", message % {"sources": names(lacking)}, "tall_sources"
        )


def _where(rows: list[Row], test: Callable[[Row], bool]) -> str:
    return ", ".join(
        _point_bands(row, bands, len(row["bands"]))
        for row in rows
        if (bands := [band for band, cell in row["bands"].items() if test(cell)])
    )


def _point_bands(row: Row, bands: list[str], total: int) -> str:
    return row["name"] if len(bands) == total > 1 else f"{row['name']} ({_hertz(bands)})"


def _hertz(bands: list[str]) -> str:
    return _("%(bands)s Hz") % {"bands": "; ".join(format_given(float(band)) for band in bands)}
