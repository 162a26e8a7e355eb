"""How each computed number of a result came about. Numbers copied from the case or a table heading have none."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

from measurements.acoustics.rounding import format_given as given
from measurements.acoustics.rounding import format_number as shown
from measurements.i18n import gettext as _
from measurements.methods.base import Explanation, value_at
from measurements.methods.steps import term
from measurements.standards.gost_23337_78.calc import forms, formulas
from measurements.standards.gost_23337_78.calc.case import MAXIMA, Case, Measurement, Point, Quantity
from measurements.standards.gost_23337_78.calc.result import (
    Form2,
    Form4,
    Forms,
    Measured,
    NoiseResult,
    PointResult,
    Rated,
    RoomResult,
)

LONGEST_LIST = 12


def explain(case: Case, result: NoiseResult, path: str) -> Explanation | None:
    try:
        value = value_at(result, path)
    except KeyError:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    match re.findall(r"31\.5(?=\.)|[^.]+", path):
        case ["accuracy_class"]:
            note = _(
                "Class 1 needs a class 1 meter, filters of class 1 or 2, and no reading of non-steady noise by eye."
            )
            return Explanation(_("Accuracy class of the result"), "5.1, 5.2", "1 | 2", str(value), note)
        case ["rating_minutes"]:
            return Explanation(_("Rating time, min"), "2.1", _("T = 480 by day, 30 at night"), f"T = {value}")
        case ["room", key]:
            return _room(case, result["room"], key)
        case ["highest", quantity, "corrected"]:
            rows = [point["quantities"][quantity] for point in result["points"] if quantity in point["quantities"]]
            substituted = f"max({_listed(shown(row['corrected'], 2) for row in rows)}) = {shown(value)}"
            return Explanation(_("Highest level among the points"), "6.1", "max(Lk)", substituted)
        case ["highest", quantity, "margin"]:
            return explain(case, result, f"points.{result['highest'][quantity]['point']}.quantities.{quantity}.margin")
        case ["points", index, "quantities", _quantity, "k2"]:
            return _room(case, result["room"], "k2")
        case ["points", index, *rest]:
            return _point(case.points[int(index)], result["points"][int(index)], rest)
    return None


def _listed(terms: Iterable[str], separator: str = "; ") -> str:
    items = list(terms)
    return separator.join(items if len(items) <= LONGEST_LIST else [*items[: LONGEST_LIST - 2], "…", items[-1]])


def _energy(title: str, clause: str, levels: Sequence[float], value: float) -> Explanation:
    powers = _listed((f"10^({given(0.1)}·{term(level)})" for level in levels), " + ")
    substituted = f"10 lg(({powers}) / {len(levels)}) = {shown(value)}"
    return Explanation(title, clause, f"10 lg(Σ 10^({given(0.1)}·Li) / n)", substituted)


def _timed(levels: Sequence[float], minutes: Sequence[float], value: float) -> Explanation:
    pairs = zip(levels, minutes, strict=True)
    powers = _listed((f"{given(time)}·10^({given(0.1)}·{term(level)})" for level, time in pairs), " + ")
    return Explanation(
        _("Equivalent level of timed intervals"),
        _("appendix 1, formula 5"),
        f"10 lg(Σ Tj·10^({given(0.1)}·Lj) / Σ Tj)",
        f"10 lg(({powers}) / {given(sum(minutes))}) = {shown(value)}",
    )


def _steady(title: str, levels: Sequence[float]) -> Explanation:
    mean, kind = formulas.steady_mean(levels)
    if kind == "energy":
        return _energy(title, _("appendix 2, formula 6"), levels, mean)
    substituted = f"({_listed(map(term, levels), ' + ')}) / {len(levels)} = {shown(mean)}"
    note = _("The readings span at most 7 dB, so the mean is arithmetic.")
    return Explanation(title, _("appendix 2, formula 7"), "Σ Li / n", substituted, note)


def _largest(levels: Sequence[float], title: str = "") -> Explanation:
    substituted = f"max({_listed(map(given, sorted(levels, reverse=True)))}) = {shown(max(levels))}"
    return Explanation(title or _("Largest level during the measurement"), "5.7", "max(Li)", substituted)


def _total_minutes(minutes: Sequence[float], clause: str) -> Explanation:
    substituted = f"{_listed(map(given, minutes), ' + ')} = {given(sum(minutes))}"
    return Explanation(_("Total duration, min"), clause, "Σ ti", substituted)


def _room(case: Case, room: RoomResult, key: str) -> Explanation:
    reference = given(room["reference_absorption_m2"])
    if key == "reference_absorption_m2":
        substituted = f"V = {given(case.room.volume_m3 if case.room else None)} → A₀ = {reference}"
        note = _("For a room over 150 m³, A₀ is entered.")
        return Explanation(_("Standard absorption area, m²"), "5.11", "V ≤ 60 → 10; V ≤ 150 → 25", substituted, note)
    substituted, note = f"K2 = {shown(room['k2'])}", _("K2 applies only to an unfurnished room.")
    if room["k2_basis"] == "default":
        note = _("K2 is taken as −2 dB, since the absorption area A of the room or its A₀ is not known.")
    elif room["k2_basis"] and case.room:
        substituted = f"10 lg({given(case.room.absorption_m2)} / {reference}) = {shown(room['k2'])}"
    return Explanation(_("Correction K2 for the room's absorption"), "5.11", "K2 = 10 lg(A / A₀)", substituted, note)


def _point(point: Point, done: PointResult, path: list) -> Explanation | None:
    match path:
        case ["quantities", quantity, "measured" | "exact" as key]:
            return _measured(point, done, quantity, key)
        case ["quantities", quantity, key]:
            return _quantity(point, done["quantities"][quantity], key)
        case ["form1", "means", quantity, key]:
            levels = forms.column(point.readings, quantity)
            if key == "count":
                return Explanation(_("Readings in the series"), "2.3", "n", f"n = {len(levels)}")
            if key == "spread":
                substituted = f"{term(max(levels))} − {term(min(levels))} = {shown(max(levels) - min(levels))}"
                return Explanation(_("Spread of the readings"), "5.3", "max(Li) − min(Li)", substituted)
            return _measured(point, done, quantity, "measured")
        case ["total_minutes"]:
            return _total_minutes(forms.weights(forms.rated(done["measurements"])), "5.6")
        case ["measurements", index, *rest]:
            return _measurement(point.all_measurements()[int(index)][1], done["measurements"][int(index)], rest)
    return _form(done, path)


def _measured(point: Point, done: PointResult, quantity: Quantity, key: str) -> Explanation | None:
    if quantity == "LAImax":
        return _largest(forms.column(point.readings, quantity))
    if quantity == "LAmax":
        sources = [at for at, item in enumerate(done["measurements"]) if item["LAmax"] is not None]
        own = _point(point, done, ["measurements", sources[0], "LAmax"]) if len(sources) == 1 else None
        return own or _largest(forms.filled([item["LAmax"] for item in done["measurements"]]))
    if quantity != "LAeq":
        return _steady(_("Mean level of steady noise"), forms.column(point.readings, quantity))
    rated = forms.rated(done["measurements"])
    name: Literal["LAeq", "exact"] = "LAeq" if key == "measured" else "exact"
    own = _point(point, done, ["measurements", done["measurements"].index(rated[0]), name]) if len(rated) == 1 else None
    return own or _timed(
        forms.filled([item[name] for item in rated]), forms.weights(rated), forms.combined(rated, name)
    )


def _quantity(point: Point, row: Rated, key: str) -> Explanation | None:
    measured, value = term(row["measured"]), shown(value_at(row, key))
    if key == "background" and (name := row["background_quantity"]):
        title = _("Level of the background")
        levels = forms.column(point.background, name)
        if name == "LAeq":
            return _energy(title, _("appendix 1, formula 5"), levels, value_at(row, key))
        return _largest(levels, title) if name in MAXIMA else _steady(title, levels)
    if key == "difference":
        substituted = f"{measured} − {term(row['background'])} = {value}"
        return Explanation(_("Excess over the background"), "5.10", _("ΔL = L − Lbg"), substituted)
    if key == "k1":
        note = _("The difference is rounded to a whole dB. With no background, or under 3 dB, K1 is 0.")
        substituted = f"ΔL = {shown(row['difference'])} → K1 = {value}"
        formula = "3 → −3; 4…5 → −2; 6…9 → −1; ≥ 10 → 0"
        return Explanation(_("Correction K1 for the background"), "5.10", formula, substituted, note)
    if key == "corrected":
        substituted = f"{measured} + {term(row['k1'])} + {term(row['k2'])} = {value}"
        return Explanation(_("Level with corrections K1 and K2"), "5.9", "Lk = L + K1 + K2", substituted)
    if key == "margin":
        note = _("Class 1 complies from 0 dB. Class 2 complies from +5 dB, exceeds from −5 dB, and is open between.")
        substituted = f"{term(row['limit'])} − {term(row['corrected'])} = {value}"
        return Explanation(_("Margin to the permissible level"), "6.2", _("Llim − Lk"), substituted, note)
    return None


def _measurement(source: Measurement, item: Measured, path: list[str]) -> Explanation | None:
    form, levels = "form2" if item["form2"] else "form4", item["form2"] or item["form4"]
    match path:
        case ["minutes"] if form == "form2":
            return _form(item, [form, "total_minutes"])
        case ["minutes"] if item["form3"] and source.minutes is None:
            interval = given(source.interval_s or forms.SHORTEST_INTERVAL_S)
            substituted = f"{item['form3']['count']} · {interval} / 60 = {shown(item['minutes'])}"
            return Explanation(_("Total duration, min"), "2.6", "N · Δt / 60", substituted)
        case ["LAmax"] if levels and source.LAmax is not None:
            return _largest(forms.filled([source.LAmax, levels["LAmax"]]))
        case ["LAeq" | "exact" | "LAmax" as key] if levels:
            return _form(item, [form, "exact" if value_at(levels, key) is None else key])
    return _form(item, path)


def _form(owner: Forms, path: list[str]) -> Explanation | None:
    match path:
        case ["form2", *rest] if owner["form2"]:
            return _form2(owner["form2"], rest)
        case ["form3", "count"] if owner["form3"]:
            return Explanation(_("Samples entered"), "2.6", "N", f"N = {owner['form3']['count']}")
        case ["form4", *rest] if owner["form3"] and owner["form4"]:
            return _form4(owner["form4"], forms.filled([cell for row in owner["form3"]["rows"] for cell in row]), rest)
    return None


def _form2(form: Form2, path: list[str]) -> Explanation | None:
    levels, minutes = forms.timed_levels(form["rows"])
    clause, table = _("appendix 4"), _("appendix 2, table 1")
    match path:
        case ["rows", index, "correction"]:
            row = form["rows"][int(index)]
            substituted = (
                f"10 lg({given(row['minutes'])} / {given(form['total_minutes'])}) ≈ {given(row['correction'])}"
            )
            note = _("Rounded to a whole dB, as in table 4.")
            return Explanation(_("Correction for the duration"), clause, "ΔLAi = 10 lg(ti / T)", substituted, note)
        case ["rows", index, "corrected"]:
            row = form["rows"][int(index)]
            substituted = f"{term(row['LA'])} + {term(row['correction'])} = {shown(row['corrected'])}"
            return Explanation(_("Level corrected for its duration"), clause, "LAi + ΔLAi", substituted)
        case ["sum", index, _key]:
            pair = form["sum"][int(index)]
            higher, lower, difference, addition = map(
                term, (pair["higher"], pair["lower"], pair["difference"], pair["addition"])
            )
            substituted = (
                f"{higher} − {lower} = {difference} → {addition}; {higher} + {addition} = {shown(pair['total'])}"
            )
            note = _("The addition δ to the higher level is read from the table, linearly between its columns.")
            return Explanation(_("Sum of two levels"), table, "L1 − L2 → δ; L1 + δ", substituted, note)
        case ["total_minutes"]:
            return _total_minutes(minutes, clause)
        case ["LAeq"]:
            terms = [
                max(forms.filled([row["corrected"] for row in form["rows"]])),
                *(pair["addition"] for pair in form["sum"]),
            ]
            substituted = f"{_listed(map(term, terms), ' + ')} = {shown(form['LAeq'])}"
            return Explanation(_("Equivalent level by form 2"), clause, "max(LAi + ΔLAi) + Σ δ", substituted)
        case ["exact"] if form["exact"] is not None:
            return _timed(levels, minutes, form["exact"])
        case ["LAmax"]:
            return _largest(forms.filled([row["LA"] for row in form["rows"]]))
    return None


def _form4(form: Form4, levels: list[float], path: list[str]) -> Explanation | None:
    clause = _("appendix 3")
    match path:
        case ["rows", index, "count" | "index" as key]:
            row = form["rows"][int(index)]
            tally = f"n({row['from']}…{row['to']}) = {row['count']}"
            if key == "count":
                return Explanation(_("Samples in the interval"), clause, "n", tally)
            return Explanation(_("Partial index by table 2"), clause, "n → I", f"{tally} → {row['index']}")
        case ["outside"]:
            substituted = f"{len(levels)} − {len(levels) - form['outside']} = {form['outside']}"
            return Explanation(_("Samples outside the intervals"), clause, "N − Σ n", substituted)
        case ["total_index"]:
            terms = " + ".join(str(row["index"]) for row in form["rows"] if row["count"])
            return Explanation(_("Sum of the partial indices"), clause, "Σ I", f"{terms} = {form['total_index']}")
        case ["table_index" | "delta_LA"]:
            substituted = f"{form['total_index']} ≈ {form['table_index']} → {form['delta_LA']}"
            return Explanation(_("Nearest index of table 3, and its level"), clause, "Σ I → ΔLA", substituted)
        case ["LAeq"]:
            substituted = f"{form['delta_LA']} + 10 = {form['LAeq']}"
            return Explanation(_("Equivalent level by form 4"), clause, "LAeq = ΔLA + 10", substituted)
        case ["exact"] if form["exact"] is not None:
            return _energy(_("Equivalent level of the samples"), _("appendix 1, formula 2"), levels, form["exact"])
        case ["LAmax"]:
            return _largest(levels)
    return None
