"""What the protocol must say about how its numbers were reached: options, rulings and corrections."""

from collections.abc import Iterator

from measurements.acoustics.rounding import format_given, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.background import DEFAULT_K1_TABLE
from measurements.methods.base import Finding, finding
from measurements.standards.gost_23337_2014.calc import formulas, rules
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, Case, Options
from measurements.standards.gost_23337_2014.calc.corrections import (
    corrections,
    has_character,
    is_left_to_limit,
    is_unfurnished,
    room_data,
)
from measurements.standards.gost_23337_2014.calc.result import PointResult, rated_items
from measurements.standards.gost_23337_2014.calc.wording import quantity_names

# The differences, in dB, that lie between two printed rows of table 1.
_TABLE_1_GAPS = ((3, 4), (5, 6), (9, 10))

# A note's code, clause and message.
Note = tuple[str, str, str]


def findings(case: Case, points: list[PointResult]) -> Iterator[Finding]:
    measured = {quantity for point in points for quantity, item in point["quantities"].items() if item["n"]}
    for code, clause, message in (
        *_options(case.options),
        *_background(case, points),
        *_room(case, measured),
        *_origin_and_character(case),
        *_night(case),
        *_left_out(case),
        *_maxima(case, measured),
        *_instrument(case, points),
    ):
        yield finding(code, clause, "note", message)


def has_default_k1(options: Options) -> bool:
    return tuple(options.k1_table) == DEFAULT_K1_TABLE


def k1_rows(options: Options) -> str:
    return "; ".join(f"ΔL ≥ {format_given(start)}: {format_given(k1)}" for start, k1 in options.k1_table)


def _options(options: Options) -> Iterator[Note]:
    if options.mean == "arithmetic":
        yield "option-mean", "Б.2", _("Series that spread over at most 7 dB are averaged arithmetically.")
    if options.coverage_factor != Options.model_fields["coverage_factor"].default:
        message = _("The coverage factor is %(factor)s instead of 2.")
        yield "option-coverage-factor", "9", message % {"factor": format_given(options.coverage_factor)}
    if not has_default_k1(options):
        message = _("K1 follows the laboratory's own table instead of table 1, in dB: %(rows)s.")
        yield "option-k1-table", "8.4", message % {"rows": k1_rows(options)}


def _background(case: Case, points: list[PointResult]) -> Iterator[Note]:
    if case.noise.subject == "total" and case.follows(rules.TOTAL_NOISE_TAKES_NO_K1):
        yield (
            "subject-total",
            "7.5",
            _("The total noise is assessed, so K1 is not applied and no source is singled out."),
        )
        return
    differences = (
        round_half_up(item["difference"])
        for point in points
        for item in rated_items(point)
        if item["difference"] is not None and item["k1_basis"] == "table"
    )
    if has_default_k1(case.options) and any(low < d < high for d in differences for low, high in _TABLE_1_GAPS):
        message = _("Table 1 lists whole decibels, so a difference between two of its rows is rounded to find K1.")
        yield "k1-rounded", "8.4", message
    bare = [
        point["name"]
        for point in points
        if point["quantities"] and all(item["background"] is None for item in point["quantities"].values())
    ]
    if bare:
        message = _("The background was not measured, so K1 is not applied. Points: %(points)s.")
        yield "no-background", "8.3", message % {"points": ", ".join(bare)}


def _room(case: Case, measured: set[str]) -> Iterator[Note]:
    if is_unfurnished(case) and (unknown := [q for q in measured if None in room_data(case, q)]):
        message = _("The room's volume or reverberation time is unknown, so K2 is −2 dB (%(quantities)s).")
        yield "k2-default", "8.5", message % {"quantities": quantity_names(unknown)}


def _origin_and_character(case: Case) -> Iterator[Note]:
    if not has_character(case):
        return
    if is_left_to_limit(case, "k4"):
        message = _("K4 is not added: the impulsive or tonal character of the noise is left to the limit.")
        yield "k4-left-to-limit", "8.4", message
    elif "k4" in case.options.apply:
        yield "k4-applied", "8.4", _("K4 = 5 dB is added for the impulsive or tonal character of the noise.")
        if case.noise.tonal and case.noise.kind == "impulsive":
            yield "k4-once", "8.2", _("The noise is both impulsive and tonal; K4 is counted once.")
    if "k3" in case.options.apply and formulas.ORIGIN_DB[case.noise.origin]:
        yield "k3-superseded", "8.2", _("A source takes only its largest correction, here K4, so K3 is 0.")


def _night(case: Case) -> Iterator[Note]:
    if case.period == "night" and "k5" in case.options.apply:
        yield "k5-applied", "8.4", _("K5 = 10 dB is added for the night.")
    elif is_left_to_limit(case, "k5"):
        yield "k5-left-to-limit", "8.4", _("K5 is not added: the time of day is left to the night limit.")


def _left_out(case: Case) -> Iterator[Note]:
    """The corrections switched off that no other note mentions."""
    off = [name for name in ("k3", "k4", "k5") if name not in case.options.apply]
    if names := [name.upper() for name in off if not is_left_to_limit(case, name)]:
        message = _("Not applied, by the laboratory's choice: %(corrections)s.")
        yield "option-apply", "8.4", message % {"corrections": ", ".join(names)}


def _maxima(case: Case, measured: set[str]) -> Iterator[Note]:
    if measured.isdisjoint(MAXIMA):
        return
    if any(corrections(case, "LAeq")[1:]):
        yield "maxima-uncorrected", "8.2", _("K3, K4 and K5 are not added to maximum levels.")
    if case.options.maximum_rule == "mean" and case.follows(rules.LARGEST_MAXIMUM_COUNTS):
        message = _("By the laboratory's rule, a maximum with no reading above the limit is judged by its mean.")
        yield "option-maximum-rule", "7.4", message
    elif case.options.maximum_rule == "largest" and case.follows(rules.LARGEST_MAXIMUM_COUNTS):
        message = _("By the laboratory's rule, a maximum is judged by its largest reading with its uncertainty.")
        yield "option-maximum-rule", "7.4", message
    if case.meter.maximum == "largest":
        yield "maximum-largest", "7.4", _("The maximum level is the largest level in the interval.")
    elif case.meter.maximum == "LA1":
        yield "maximum-la1", "7.4", _("The maximum level is LA1, the level exceeded for one per cent of the time.")


def _instrument(case: Case, points: list[PointResult]) -> Iterator[Note]:
    if any(point.get("octaves") for point in points):
        message = _("Third-octave levels are summed into octaves, and only the octaves are compared with band limits.")
        yield "octaves-from-thirds", "8.10", message
    if case.meter.accuracy_class == 2:
        yield "accuracy-grade", "8.9", _("A class 2 meter was used, so the results are of accuracy grade 2.")
