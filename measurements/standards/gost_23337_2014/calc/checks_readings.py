"""Checks on each point's readings. A check gives one finding per point, however many bands it concerns."""

from collections.abc import Iterator

from measurements.acoustics.bands import BANDS, THIRDS, THIRDS_OF_OCTAVE
from measurements.acoustics.levels import spread
from measurements.acoustics.rounding import format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from measurements.methods import plausibility
from measurements.methods.base import Finding, Severity, finding
from measurements.standards.gost_23337_2014.calc import rules, verdicts
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, Case
from measurements.standards.gost_23337_2014.calc.result import (
    PointResult,
    events_stand_for_total,
    is_rated,
    mean_of,
    measured,
)
from measurements.standards.gost_23337_2014.calc.series import derived_level, series_of
from measurements.standards.gost_23337_2014.calc.wording import at_point, names_where, point_label, quantity_names

MIN_READINGS = 3
STEADY_SPREAD_DB = 5.0
TONE_DB = 10.0
# By kind of noise: the reading's key, its least value, the finding's code, the clause and the text.
INTERVALS = {
    "steady": ("duration_s", 60, "short-reading", "7.16", N_("readings shorter than 1 min: No. %(rows)s.")),
    "fluctuating": ("duration_s", 300, "short-reading", "7.17", N_("readings shorter than 5 min: No. %(rows)s.")),
    "intermittent": ("cycles", 3, "too-few-cycles", "7.18", N_("readings of under three cycles: No. %(rows)s.")),
    "impulsive": ("impulses", 10, "too-few-impulses", "7.19", N_("readings of under ten impulses: No. %(rows)s.")),
}

# A finding's code, clause, severity and text, before it is tied to its point.
Found = tuple[str, str, Severity, str]


def findings(case: Case, points: list[PointResult]) -> Iterator[Finding]:
    if not points:
        yield finding("no-points", "7.15", "error", _("There are no measurement points."), "points")
    if case.noise.kind == "steady" and case.noise.settled is False:
        message = _("The readings ended before the level had settled to within 0.5 dB over a minute.")
        yield finding("not-settled", "7.16", "deviation", message, "noise")
    other = "LAeq" if case.main_quantity == "LA" else "LA"
    if other in case.limits and case.main_quantity not in case.limits:
        message = _("The limit is given for %(other)s, but this kind of noise is rated by %(quantity)s.")
        message %= {"other": other, "quantity": case.main_quantity}
        yield finding("limit-mismatch", "4.3", "deviation", message, "limits")
    for index, point in enumerate(points):
        for check in (_completeness, _octaves, _events, _intervals, _steadiness, _tones, _background, _maxima, _means):
            for found in check(case, index, point):
                yield at_point(case, index, *found)
        yield from _durations(case, index)
    yield from plausibility.readings(case, _taken(case), bands=case.bands, maximum_is_la1=case.meter.maximum == "LA1")


def _durations(case: Case, index: int) -> Iterator[Finding]:
    point, label = case.points[index], point_label(case, index)
    background = _("%(reading)s, background") % {"reading": label}
    for name, readings in ((label, point.readings), (background, point.background)):
        durations = (reading.get("duration_s") for reading in readings)
        yield from plausibility.unequal_durations(case, "8.1", name, f"points.{index}", durations)


def _taken(case: Case) -> Iterator[plausibility.Taken]:
    for index, point in enumerate(case.points):
        for series, readings, wording in (
            ("readings", point.readings, _("Point %(point)s, reading %(row)s")),
            ("background", point.background, _("Point %(point)s, background reading %(row)s")),
        ):
            for row, reading in enumerate(readings):
                label, where = (
                    wording % {"point": case.point_name(index), "row": row + 1},
                    f"points.{index}.{series}.{row}",
                )
                background = series == "background"
                yield plausibility.Taken(label, where, index, reading, reading.get("duration_s"), background)
                # Apart from the bands, which hold the background between the events too.
                if (level := derived_level(reading)) is not None:
                    maxima = {name: reading.get(name) for name in MAXIMA}
                    yield plausibility.Taken(label, where, index, {"LAeq": level, **maxima}, background=background)


def required_quantities(case: Case) -> tuple[str, ...]:
    """What 4.3 requires for the kind of noise."""
    if case.noise.kind == "steady":
        return ("LA", *BANDS[case.bands])
    return ("LAeq", *MAXIMA) if case.noise.kind == "impulsive" else ("LAeq", "LAmax")


def _completeness(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    given = measured(point["quantities"])
    if not given:
        yield "no-readings", "7.15", "error", _("there are no readings.")
        return
    if missing := [quantity for quantity in required_quantities(case) if quantity not in given]:
        text = _("required for this kind of noise but not measured: %(quantities)s.")
        yield "quantity-missing", "4.3", "deviation", text % {"quantities": quantity_names(missing)}
    if names := names_where(point, lambda item: item["n"] == 1):
        text = _("one reading gives no uncertainty of type A; at least three are required (%(quantities)s).")
        yield "single-reading", "7.15", "error", text % {"quantities": names}
    if names := names_where(point, lambda item: 1 < item["n"] < MIN_READINGS):
        text = _("two readings; at least three are required (%(quantities)s).")
        yield "too-few-readings", "7.15", "deviation", text % {"quantities": names}


def _octaves(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if case.bands != "third":
        return
    partial = [
        octave
        for octave, thirds in THIRDS_OF_OCTAVE.items()
        if octave in case.limits
        and not is_rated(point["octaves"].get(octave))
        and any(is_rated(point["quantities"].get(third)) for third in thirds)
    ]
    if partial:
        text = _("an octave lacks one of its thirds, so it is not compared with its limit (%(bands)s).")
        yield "octave-incomplete", "8.10", "deviation", text % {"bands": quantity_names(partial)}


def _events(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    given = case.points[index]
    with_events = [reading for reading in (*given.readings, *given.background) if reading.get("LEA")]
    if any("LAeq" not in reading and "duration_s" not in reading for reading in with_events):
        text = _("sound exposure levels without the interval's duration give no LAeq, and are left out.")
        yield "events-without-duration", "3.22", "error", text
    if any("LAeq" in reading for reading in with_events):
        text = _("where a reading has both LAeq and sound exposure levels, its LAeq is used.")
        yield "events-unused", "3.22", "note", text


def _intervals(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if case.noise.kind == "impulsive" and case.noise.all_impulses:
        return
    key, least, code, clause, text = INTERVALS[case.noise.kind]
    readings = case.points[index].readings
    if rows := [str(row) for row, reading in enumerate(readings, start=1) if reading.get(key, least) < least]:
        yield code, clause, "deviation", _(text) % {"rows": ", ".join(rows)}


def _steadiness(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if case.noise.kind != "steady":
        return
    readings = case.points[index].readings
    levels = series_of(readings, "LA") or series_of(readings, "LAeq")
    if levels and round_half_up(spread(levels)) > STEADY_SPREAD_DB:
        text = _("the noise is stated as steady, but its readings spread over %(spread)s dBA, more than 5 dBA.")
        yield "not-steady", "3.6", "deviation", text % {"spread": format_number(spread(levels))}


def _tones(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if case.bands != "third" or case.noise.tonal:
        return
    means = [mean_of(point, band) for band in THIRDS]
    tones = [
        band
        for band, below, mean, above in zip(THIRDS[1:], means, means[1:], means[2:], strict=False)
        if below is not None
        and mean is not None
        and above is not None
        and round_half_up(mean - max(below, above)) >= TONE_DB
    ]
    if tones:
        text = _("a band is 10 dB or more above both neighbours (%(bands)s), but the noise is not marked as tonal.")
        yield "tone-unmarked", "3.11", "deviation", text % {"bands": quantity_names(tones)}


def _background(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if names := names_where(point, lambda item: item["k1_basis"] == "masked"):
        text = _(
            "less than 3 dB above the background (%(quantities)s). "
            "The source cannot be assessed by itself; the result is total noise."
        )
        yield "total-noise", "7.10", "deviation", text % {"quantities": names}
    if names := names_where(point, lambda item: item["k1_basis"] == "masked_with_level"):
        text = _(
            "the sound level cannot be told from the background, so what has no background of its own "
            "is total noise too (%(quantities)s)."
        )
        yield "masked-with-level", "7.10", "note", text % {"quantities": names}
    if names_where(point, lambda item: item["k1_basis"] == "events"):
        text = _("LAeq from sound exposure levels holds none of the background between the events, and takes no K1.")
        yield "events-no-k1", "7.20", "note", text
    if events_stand_for_total(point):
        text = _(
            "the total noise is assessed, but LAeq is found from single events and holds none of the background "
            "between them. The total noise may be higher."
        )
        yield "events-not-total", "7.5", "note", text


def _maxima(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    names = names_where(point, lambda item: item.get("largest_exceeds"))
    if names and case.follows(rules.LARGEST_MAXIMUM_COUNTS):
        text = _(
            "the rating of %(quantities)s is within the limit, but the largest reading with K1 and K2 is above it."
        )
        yield "largest-exceeds", "7.4", "note", text % {"quantities": names}
    elif names:
        text = _(
            "the rating of %(quantities)s is within the limit, but the largest reading with K1 and K2 is above it, "
            "so compliance is undetermined."
        )
        yield "largest-exceeds", "7.4", "deviation", text % {"quantities": names}
    if names := names_where(point, lambda item: is_rated(item) and verdicts.figures_disagree(case, item)):
        text = _(
            "the mean of %(quantities)s and its largest reading, each with its uncertainty, "
            "lie on either side of the limit, so compliance is undetermined."
        )
        yield "maximum-undetermined", "7.4", "note", text % {"quantities": names}


def _means(case: Case, index: int, point: PointResult) -> Iterator[Found]:
    if case.options.mean == "arithmetic" and (
        names := names_where(point, lambda item: "energy" in (item["mean_kind"], item["background_mean_kind"]))
    ):
        text = _("the readings or the background spread over more than 7 dB and take the energy mean (%(quantities)s).")
        yield "energy-mean-used", "Б.2", "note", text % {"quantities": names}
