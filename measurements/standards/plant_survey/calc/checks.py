"""The checks of a plant survey, by clause."""

from collections.abc import Callable, Iterator
from typing import Literal

from measurements.acoustics.rounding import format_given, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import days, fact_checks
from measurements.methods.base import Finding, Rule, Severity, finding
from measurements.methods.plausibility import CONTRADICTIONS
from measurements.standards.plant_survey.calc.case import Case
from measurements.standards.plant_survey.calc.formulas import required_layout
from measurements.standards.plant_survey.calc.geometry import Row
from measurements.standards.plant_survey.calc.result import SurveyResult

# A note where a visit of several days has no calibration and weather for each.
FURTHER_DAYS = Rule(since=2)
# 1.2 does not say whether a plant's largest dimension is its longer side or its diagonal, so either may stand.
SIDE_OR_DIAGONAL = Rule(since=2)
MIN_POINTS = 8
MAX_WIND_M_S = 5
HEIGHTS_M = (3.0, 1.5)
# Times that wrap past midnight into more than this were most likely typed the wrong way round.
_HALF_DAY_MIN = 720


def findings(case: Case, result: SurveyResult, plant_fault: str, stray: list[int]) -> Iterator[Finding]:
    rows = result["points"]
    yield from _plant(case, result, plant_fault)
    yield from fact_checks.verification(case, "2.2")
    yield from fact_checks.weather_instruments(case)
    yield from days.each_day(case, _calibration)
    if case.follows(FURTHER_DAYS):
        yield from days.unrecorded(case, "2.3")
    yield from _declared(case)
    yield from _places(case, rows)
    yield from _neighbours(result, stray)
    yield from _readings(case, result)
    yield from days.each_day(case, _weather)
    if any(row["directivity"] is not None for row in rows):
        message = _("The directivity index is the point's equivalent level less the mean, as in the worked example.")
        yield finding("directivity-formula", "3.5", "note", message)


def _calibration(case: Case) -> Iterator[Finding]:
    yield from fact_checks.calibration_done(case, "2.3")
    yield from fact_checks.calibration_level(case, "2.3")
    yield from fact_checks.calibration_shift(case, "2.3")


def _weather(case: Case) -> Iterator[Finding]:
    yield from fact_checks.precipitation(case, "2.10")
    yield from fact_checks.wind(case, "2.10", MAX_WIND_M_S)
    yield from fact_checks.windscreen(case, "2.10", 1, inclusive=False)
    yield from fact_checks.weather_remarks(case, "2.10", MAX_WIND_M_S)
    if case.follows(fact_checks.EQUIPMENT):
        yield from fact_checks.operating_range(case, "ISO/IEC 17025, 6.3")


def _at(rows: list[Row], code: str, clause: str, message: str, severity: Severity = "deviation") -> Iterator[Finding]:
    if rows:
        yield finding(code, clause, severity, message % {"points": ", ".join(row["name"] for row in rows)}, "points")


def _having(
    rows: list[Row], key: Literal["distance_m", "duration_min", "background_difference"], test: Callable[[float], bool]
) -> list[Row]:
    return [row for row in rows if (value := row[key]) is not None and test(value)]


def _plant(case: Case, result: SurveyResult, fault: str) -> Iterator[Finding]:
    if fault:
        message = _("The plant's outline cannot be used: %(fault)s.") % {"fault": fault}
        yield finding("plant-invalid", "3.1", "error", message, "plant")
    if case.layout == "contour" and result["area_m2"] is None:
        message = _("The sound power needs the plant's area or its outline.")
        yield finding("area-missing", "3.1", "error", message, "area_m2")
    if result["required_layout"] not in (None, case.layout):
        if case.layout == "contour":
            message = _("A plant in an industrial zone, or larger than 300 m, is measured on a line at its boundary.")
        else:
            message = _("A plant of up to 300 m in a residential zone is measured on a contour, for its sound power.")
        yield finding("layout", "1.2", "deviation", message, "layout")
    elif result["required_layout"] is None and required_layout(case.zone, result["size_m"]):
        message = _(
            "The plant is over 300 m between its farthest corners, but not along its longer side, "
            "so the outline alone does not decide between a contour and a line."
        )
        yield finding("layout-either", "1.2", "note", message, "layout")


def _declared(case: Case) -> Iterator[Finding]:
    facts = case.conditions
    both_periods = facts.day_and_night if facts.round_the_clock else None
    for met, code, clause, message in (
        (
            facts.integrating_meter,
            "meter-type",
            "2.1",
            _("No integrating meter with a free-field microphone was used."),
        ),
        (facts.noisiest_period, "not-noisiest-period", "2.4", _("The plant was not measured in its noisiest period.")),
        (
            both_periods,
            "day-and-night",
            "2.4",
            _("A plant that works round the clock is measured by day and by night."),
        ),
        (facts.summer_openings, "openings", "2.8", _("The workshops' windows and vents were not set as in summer.")),
        (facts.background_low, "other-noise", "2.9", _("Other noise was not at least 6 dBA below the plant's.")),
        (facts.aimed, "microphone-direction", "2.11", _("The microphone did not face the plant.")),
        (facts.slow, "time-weighting", "2.12", _("The meter was not set to the slow time weighting.")),
    ):
        if met is False:
            yield finding(code, clause, "deviation", message, "conditions")
    if case.microphone_height_m is not None and round_half_up(case.microphone_height_m) not in HEIGHTS_M:
        message = _("The microphone stood at %(height)s m; it should be at 3 m, or at 1.5 m.")
        message %= {"height": format_given(case.microphone_height_m)}
        yield finding("microphone-height", "2.11", "deviation", message, "microphone_height_m")


def _places(case: Case, rows: list[Row]) -> Iterator[Finding]:
    far = _having(rows, "distance_m", lambda metres: round_half_up(metres, 0) > 30)
    yield from _at(far, "boundary-far", "2.5", _("These points are more than 30 m from the boundary: %(points)s."))
    near = _having(rows, "distance_m", lambda metres: 0 <= round_half_up(metres) < 5)
    yield from _at(near, "boundary-near", "2.5", _("These points are less than 5 m outside the boundary: %(points)s."))
    within = _having(rows, "distance_m", lambda metres: round_half_up(metres) < 0)
    message = _("These points are on the plant's land, which is allowed only to escape other noise: %(points)s.")
    severity: Severity = "note" if case.conditions.inside_for_background else "deviation"
    yield from _at(within, "inside-plant", "2.5", message, severity)
    paired = list(zip(case.points, rows, strict=True))
    walled = [row for point, row in paired if point.wall_distance_m is not None and point.wall_distance_m < 2]
    yield from _at(walled, "wall-near", "2.5", _("These points are less than 2 m from a wall or fence: %(points)s."))
    shaded = [row for point, row in paired if point.in_shadow]
    yield from _at(shaded, "sound-shadow", "2.7", _("These points are in a sound shadow: %(points)s."))


def _neighbours(result: SurveyResult, stray: list[int]) -> Iterator[Finding]:
    rows = result["points"]
    count = result["averaging"]["LAeq"]["count"] or len(rows)
    if count < MIN_POINTS:
        message = _("Number of points: %(count)s. At least 8 are required.") % {"count": count}
        yield finding("too-few-points", "2.6", "deviation", message, "points")
    message = _("The point that these added points follow was not found, so they are taken last: %(points)s.")
    yield from _at([rows[index] for index in stray], "order-unknown", "2.6", message)
    for reason, message in (
        ("spacing", _("Neighbouring points are more than 50 m apart. Add points between: %(points)s.")),
        ("level-step", _("Neighbouring levels differ by more than 5 dBA. Add a point between: %(points)s.")),
    ):
        if gaps := [f"{gap['after']}–{gap['before']}" for gap in result["add_points"] if reason in gap["reasons"]]:
            yield finding(reason, "2.6", "deviation", message % {"points": ", ".join(gaps)}, "points")


def _readings(case: Case, result: SurveyResult) -> Iterator[Finding]:
    rows = result["points"]
    if result["mean_LAeq"] is None:
        yield finding("no-readings", "1.3", "error", _("No equivalent sound levels have been entered."), "points")
    else:
        gaps = [row for row in rows if row["LAeq"] is None or row["LAmax"] is None]
        message = _("Levels are missing, and the mean is taken without them, at points: %(points)s.")
        yield from _at(gaps, "levels-missing", "1.3", message)
    if not case.follows(CONTRADICTIONS):
        pairs = [
            (row, row["LAeq"] - row["LAmax"]) for row in rows if row["LAeq"] is not None and row["LAmax"] is not None
        ]
        swapped = [row for row, excess in pairs if round_half_up(excess) > 0]
        yield from _at(
            swapped, "maximum-low", "3.3", _("The maximum level is below the equivalent one at: %(points)s.")
        )
    masked = _having(rows, "background_difference", lambda difference: round_half_up(difference) < 6)
    message = _("Other noise is less than 6 dBA below the plant's at points: %(points)s.")
    yield from _at(masked, "background-high", "2.9", message)
    short = _having(rows, "duration_min", lambda minutes: minutes < 10)
    yield from _at(short, "duration", "2.13", _("The measurement lasted less than 10 min at points: %(points)s."))
    timed = [row for row in rows if row["start"] and row["end"] and row["end"] < row["start"]]
    backwards = _having(timed, "duration_min", lambda minutes: minutes > _HALF_DAY_MIN)
    yield from _at(backwards, "times-reversed", "2.13", _("The measurement ends before it starts at: %(points)s."))
