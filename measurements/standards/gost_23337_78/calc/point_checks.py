"""The checks of one point: its position, its readings and its measurements, with the rulings that touched them."""

from collections.abc import Iterator

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import periods
from measurements.methods.base import Finding, finding
from measurements.methods.labelled import labelled
from measurements.methods.plausibility import CONTRADICTIONS, RECORDS, Taken
from measurements.standards.gost_23337_78.calc import forms, rules
from measurements.standards.gost_23337_78.calc.case import Case, Measurement, Point
from measurements.standards.gost_23337_78.calc.formulas import SAMPLE_COUNT
from measurements.standards.gost_23337_78.calc.result import Form2, Form3, Form4, Measured, NoiseResult, PointResult
from measurements.standards.gost_23337_78.calc.tables import ADDITIONS_DB, STEP_CORRECTIONS_DB

MIN_MINUTES = 30


def findings(case: Case, result: NoiseResult, index: int) -> Iterator[Finding]:
    point, done = case.points[index], result["points"][index]
    where = f"points.{index}"
    label = _("Point %(name)s") % {"name": done["name"]}
    own = [*_position(case, point), *_readings(case, point, done), *_background(done), *_rating_time(result, done)]
    yield from labelled(own, label, where)
    pairs = zip(point.all_measurements(), done["measurements"], strict=True)
    for number, ((source, given), item) in enumerate(pairs, start=1):
        if not (case.follows(rules.STEADY_MAXIMUM) and _is_steady_maximum(done, item)):
            yield from labelled(_measurement(case, given, item), _label(done, number), f"{where}.{source}")


def _is_steady_maximum(done: PointResult, item: Measured) -> bool:
    """The maximum of a reading of form 1."""
    return bool(done["form1"]) and item["source"].startswith("readings") and item["LAeq"] is None


def _label(done: PointResult, number: int) -> str:
    if len(done["measurements"]) > 1:
        return _("Point %(name)s, measurement %(number)s") % {"name": done["name"], "number": number}
    return _("Point %(name)s") % {"name": done["name"]}


def taken(case: Case, result: NoiseResult, index: int) -> Iterator[Taken]:
    """The point's readings, background and measurements, for the checks on data that cannot be true."""
    point, done, where = case.points[index], result["points"][index], f"points.{index}"
    for series, readings, label in (
        ("readings", point.readings, _("Point %(name)s, reading %(number)s")),
        ("background", point.background, _("Point %(name)s, background reading %(number)s")),
    ):
        for row, reading in enumerate(readings):
            named = label % {"name": done["name"], "number": row + 1}
            levels = {str(quantity): level for quantity, level in reading.items()}
            yield Taken(named, f"{where}.{series}.{row}", index, levels, background=series == "background")
    sources = []
    for number, ((source, given), item) in enumerate(
        zip(point.all_measurements(), done["measurements"], strict=True), 1
    ):
        if not _is_steady_maximum(done, item):
            sources.append(source)
            own = {} if source.startswith("readings") else {"LAeq": item["exact"], "LAmax": given.LAmax}
            yield Taken(_label(done, number), f"{where}.{source}", index, own, (item["minutes"] or 0) * 60)
    # The point's own `minutes` are those of form 1 only where no measurement above has taken them.
    if done["form1"] and not any(source.startswith(("readings", "samples")) for source in sources):
        yield Taken(_label(done, 1), where, index, {}, (point.minutes or 0) * 60)


def place_clause(case: Case) -> str:
    return "2.8" if case.indoors else "2.12" if case.place else "2.8, 2.12"


def has_long_step(item: Measured) -> bool:
    return item["form2"] is not None and any((row["minutes"] or 0) >= MIN_MINUTES for row in item["form2"]["rows"])


def quantity_name(quantity: str) -> str:
    return _("%(band)s Hz") % {"band": format_given(float(quantity))} if quantity[0].isdigit() else quantity


def _exactly(minutes: float) -> float:
    """A sum of durations without its binary noise."""
    return round_half_up(minutes, 6)


def _position(case: Case, point: Point) -> Iterator[Finding]:
    kind = case.place.kind if case.place else None
    height, wall, window = point.height_m, point.wall_distance_m, point.window_distance_m
    if height is not None and not 1.2 <= height <= 1.5 and not (point.at_window_level and kind == "near_building"):
        message = _("the microphone is %(height)s m high, not 1.2–1.5 m.") % {"height": format_given(height)}
        yield finding("height", place_clause(case), "deviation", message)
    if case.indoors and wall is not None and wall < 1:
        message = _("it is %(distance)s m from a wall, nearer than 1 m.") % {"distance": format_given(wall)}
        yield finding("wall-distance", "2.8", "deviation", message)
    if case.indoors and window is not None and window < 1.5:
        message = _("it is %(distance)s m from a window, nearer than 1.5 m.") % {"distance": format_given(window)}
        yield finding("window-distance", "2.8", "deviation", message)
    if kind == "near_building" and wall is not None and round_half_up(wall) != 2:
        message = _("it is %(distance)s m from the building, not 2 m.") % {"distance": format_given(wall)}
        yield finding("building-distance", "2.12", "deviation", message)
    if kind == "rest_area" and point.in_sound_shadow:
        yield finding("sound-shadow", "2.12", "deviation", _("it lies in a sound shadow."))


def _readings(case: Case, point: Point, done: PointResult) -> Iterator[Finding]:
    if not done["quantities"]:
        yield finding("no-readings", "2.3, 2.4", "error", _("no level has been entered."))
        return
    if case.noise.kind:
        wanted, clause = ("LA", "1.2") if case.noise.kind == "steady" else ("LAeq", "1.3")
        if wanted not in done["quantities"]:
            message = _("this kind of noise is rated by %(quantity)s, which was not measured.") % {"quantity": wanted}
            yield finding("quantity-missing", clause, "deviation", message)
    outdoors_or_own_source = (case.place and not case.indoors) or case.noise.source == "inside"
    if outdoors_or_own_source and "LAeq" in done["quantities"] and not {"LAmax", "LAImax"} & set(done["quantities"]):
        yield finding("maximum-missing", "1.4", "deviation", _("the maximum level was not measured."))
    if not done["form1"]:
        return
    means = done["form1"]["means"]
    if few := [quantity_name(quantity) for quantity, row in means.items() if row["count"] < 3]:
        message = _("there are fewer than three readings of %(quantities)s.") % {"quantities": ", ".join(few)}
        yield finding("too-few-readings", "2.3", "deviation", message)
    if point.minutes is not None and point.minutes < 3:
        message = _("steady noise was measured for %(minutes)s min, less than 3 min.")
        yield finding("steady-duration", "2.3", "deviation", message % {"minutes": format_given(point.minutes)})
    if case.noise.kind == "steady" and "LA" in means and round_half_up(means["LA"]["spread"]) > 5:
        message = _("the readings span %(spread)s dBA, while steady noise varies by at most 5 dBA.")
        yield finding("not-steady", "1.2", "deviation", message % {"spread": format_number(means["LA"]["spread"])})


def _background(done: PointResult) -> Iterator[Finding]:
    between, first_row = [], False
    for quantity, row in done["quantities"].items():
        if row["difference"] is None:
            continue
        difference = round_half_up(row["difference"])
        values = {"quantity": quantity_name(quantity), "difference": format_number(difference)}
        if row["total_noise"]:
            message = _("%(quantity)s is %(difference)s dB above the background; under 3 dB it may not be measured.")
            yield finding("background-too-high", "5.10", "error", message % values)
        elif not (4 <= difference <= 5 or 6 <= difference <= 9 or difference > 10):
            text = _("%(quantity)s: ΔL = %(difference)s dB, K1 = %(k1)s dB")
            between.append(text % {**values, "k1": format_given(row["k1"])})
            first_row |= difference < 4
        if row["background_quantity"] != quantity and row["k1"]:
            message = _("K1 of %(quantity)s is found from the background measured as %(other)s.")
            message %= {"quantity": quantity, "other": row["background_quantity"]}
            yield finding("ruling-background-quantity", "5.10", "note", message)
    if between:
        message = _("where table 1 has no row for the difference, the nearest row is used (%(cases)s).")
        message %= {"cases": "; ".join(between)}
        if first_row:
            message += " " + _("The table's first row is read as a difference of 3 dB.")
        yield finding("ruling-k1-table", "5.10", "note", message)


def _rating_time(result: NoiseResult, done: PointResult) -> Iterator[Finding]:
    rated = forms.rated(done["measurements"])
    total, most = done["total_minutes"], result["rating_minutes"]
    if len(rated) > 1 and total is None:
        message = _("the duration of a measurement is missing, so all are given equal weight.")
        yield finding("duration-missing", "5.6", "deviation", message)
    elif len(rated) > 1 and any(item["minutes_assumed"] for item in rated):
        message = _("samples with no stated duration are weighted at 5 s each.")
        yield finding("duration-assumed", "5.6", "note", message)
    # A full cycle (2.5) and 360 samples up to 6 s apart (2.6) may outlast the night's half hour.
    prescribed = len(rated) == 1 and (
        has_long_step(rated[0]) or (rated[0]["form3"] and (total or 0) <= SAMPLE_COUNT * 6 / 60)
    )
    if most and total and _exactly(total) > most and not prescribed:
        message = _("the level is averaged over %(minutes)s min, longer than the rating time of %(rating)s min.")
        yield finding("rating-time", "2.1", "deviation", message % {"minutes": format_given(total), "rating": most})


def _measurement(case: Case, given: Measurement, item: Measured) -> Iterator[Finding]:
    if item["minutes"] is not None and not item["minutes_assumed"] and _exactly(item["minutes"]) < MIN_MINUTES:
        message = _("non-steady noise was measured for %(minutes)s min, less than 30 min.")
        yield finding("non-steady-duration", "2.4", "deviation", message % {"minutes": format_given(item["minutes"])})
    low = given.LAeq is not None and given.LAmax is not None and round_half_up(given.LAeq - given.LAmax) > 0
    if low and not case.follows(CONTRADICTIONS):
        yield finding("maximum-low", "5.7", "deviation", _("the maximum level is below the equivalent one."))
    if given.began and case.follows(CONTRADICTIONS) and periods.outside_visit(case, given.began):
        message = _("it began at %(time)s, outside the session's start and end times.") % {
            "time": f"{given.began:%H:%M}"
        }
        yield finding("outside-visit", RECORDS, "deviation", message)
    if item["form2"]:
        yield from _steps(item["form2"])
    if item["form3"] and item["form4"] and item["form3"]["count"]:
        yield from _samples(given, item["form3"], item["form4"])


def _steps(form: Form2) -> Iterator[Finding]:
    rows = list(enumerate(form["rows"], start=1))
    used = [row for row in form["rows"] if row["corrected"] is not None]
    if halves := [str(number) for number, row in rows if (row["LA"] is None) != (row["minutes"] is None)]:
        message = _("a level or a duration is missing, so these rows of form 2 are left out: %(rows)s.")
        yield finding("step-incomplete", "2.7", "error", message % {"rows": ", ".join(halves)})
    if short := [str(number) for number, row in rows if row["minutes"] is not None and row["minutes"] < 0.5]:
        message = _("these rows of form 2 last under 0.5 min, which calls for form 3: %(rows)s.")
        yield finding("step-too-short", "2.7", "deviation", message % {"rows": ", ".join(short)})
    if len(used) == 1:
        message = _("form 2 has one level only; both the intervals and the pauses between them must be read.")
        yield finding("pause-missing", "2.7", "deviation", message)
    if used and (
        _exactly(form["total_minutes"] or 0) != MIN_MINUTES
        or any(row["minutes"] not in STEP_CORRECTIONS_DB for row in used)
    ):
        message = _("table 4 does not list these durations; each correction is 10 lg(t / %(total)s), to a whole dB.")
        yield finding("ruling-step-correction", "5.5", "note", message % {"total": format_given(form["total_minutes"])})
    if any(row["addition"] and round_half_up(row["difference"], 6) not in dict(ADDITIONS_DB) for row in form["sum"]):
        message = _("in summing the levels, table 1 of appendix 2 is interpolated between its columns.")
        yield finding("ruling-addition", "5.5", "note", message)


def _samples(given: Measurement, grid: Form3, tally: Form4) -> Iterator[Finding]:
    if (count := grid["count"]) != SAMPLE_COUNT:
        message = _("the number of samples is %(count)s, not 360.") % {"count": count}
        yield finding("sample-count", "2.6", "deviation", message)
    if given.interval_s is not None and not 5 <= given.interval_s <= 6:
        message = _("the samples are %(interval)s s apart, not 5–6 s.") % {"interval": format_given(given.interval_s)}
        yield finding("sample-interval", "2.6", "deviation", message)
    if given.interval_leq:
        message = _("the samples are equivalent levels of intervals, while form 3 takes instantaneous levels.")
        yield finding("samples-not-instantaneous", "4.5", "deviation", message)
    if obstacle := tally["obstacle"]:
        cause = {
            "count": _("there are not 360 samples"),
            "fractions": _("the samples are not whole decibels"),
            "range": _("a sample lies outside 13–112 dBA"),
            "index": _("the total index is under 32"),
        }[obstacle]
        message = _("the tables of appendix 3 do not apply (%(cause)s), so LAeq is found by formula 2 of appendix 1.")
        yield finding("form4-not-applicable", "5.4", "note", message % {"cause": cause})
