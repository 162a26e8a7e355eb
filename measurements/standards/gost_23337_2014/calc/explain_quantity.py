"""The explanations of one quantity's column, from the mean to the verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.base import Explanation
from measurements.standards.gost_23337_2014.calc import verdicts
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.corrections import has_character, is_unfurnished, room_data
from measurements.standards.gost_23337_2014.calc.notes import k1_rows
from measurements.standards.gost_23337_2014.calc.result import Figure, Quantity, is_rated


@dataclass(frozen=True)
class Subject:
    case: Case
    quantity: str
    item: Quantity
    levels: list[float]
    background: list[float]

    def terms(self, *keys: Figure, sign: str = "+") -> str:
        return f" {sign} ".join(term(value) for key in keys if (value := self.item[key]) is not None)

    def equals(self, key: Figure, decimals: int = 1) -> str:
        return f" = {format_number(self.item[key], decimals)}"


def explain_quantity(subject: Subject, key: str) -> Explanation | None:
    return _EXPLAINERS[key](subject) if key in _EXPLAINERS else None


def term(value: float) -> str:
    """An operand, to three decimals so that the sum can be repeated by hand; in brackets if negative."""
    text = format_given(round_half_up(value, 3))
    return f"({text})" if text.startswith("−") else text


def powers(levels_db: Sequence[float]) -> str:
    return " + ".join(f"10^({term(0.1)}·{term(level)})" for level in levels_db)


def _listed(levels_db: Sequence[float]) -> str:
    return "; ".join(format_given(round_half_up(level, 3)) for level in levels_db)


def _mean(key: Figure, s: Subject) -> Explanation:
    title, levels, kind = _("Mean of the readings"), s.levels, s.item["mean_kind"]
    if key == "background":
        title, levels, kind = _("Mean of the background readings"), s.background, s.item["background_mean_kind"]
    if kind == "arithmetic":
        values = f"({' + '.join(map(term, levels))}) / {len(levels)}"
        return Explanation(title, "Б.2", "Lm = Σ Li / n", values + s.equals(key))
    fell_back = s.case.options.mean == "arithmetic"
    note = _("The spread is over 7 dB, so the arithmetic mean is not allowed.") if fell_back else ""
    values = f"10 lg(({powers(levels)}) / {len(levels)})"
    return Explanation(title, "Б.1", f"Lm = 10 lg(Σ 10^({term(0.1)}·Li) / n)", values + s.equals(key), note)


def _count(s: Subject) -> Explanation:
    return Explanation(_("Number of readings"), "7.15", "n ≥ 3", f"n = {s.item['n']}", _listed(s.levels))


def _difference(s: Subject) -> Explanation:
    values = s.terms("mean", "background", sign="−") + s.equals("difference")
    return Explanation(_("Difference from the background"), "7.9", "ΔL = Lm − Lbg", values)


def _k1(s: Subject) -> Explanation:
    title, rows = _("Correction K1 for the background"), k1_rows(s.case.options)
    if s.item["k1_basis"] == "total":
        note = _("The total noise is assessed, so K1 is not applied and no source is singled out.")
        return Explanation(title, "7.5", rows, "K1 = 0", note)
    if s.item["k1_basis"] == "events":
        note = _("LAeq from sound exposure levels holds none of the background between the events, and takes no K1.")
        return Explanation(title, "7.20", rows, "K1 = 0", note)
    if s.item["difference"] is None:
        return Explanation(title, "8.3", rows, "K1 = 0", _("No background was measured for this quantity."))
    values = f"{_difference(s).substituted} → K1 = {format_given(s.item['k1'])}"
    if s.item["total_noise"]:
        return Explanation(title, "7.10", rows, values, _("Under 3 dB there is no correction: this is total noise."))
    return Explanation(title, "8.4", rows, values, _("The difference is rounded to 0.1 dB first."))


def _k2(s: Subject) -> Explanation:
    title, formula = _("Correction K2 for the room's absorption"), f"K2 = 10 lg({term(0.16)}·V / T / 10)"
    if not is_unfurnished(s.case):
        return Explanation(title, "8.5", formula, "K2 = 0", _("It applies only in an unfurnished room."))
    volume_m3, time_s = room_data(s.case, s.quantity)
    if volume_m3 is None or time_s is None:
        return Explanation(title, "8.5", formula, "K2 = −2", _("The volume or the reverberation time is unknown."))
    values = f"10 lg({term(0.16)}·{format_given(volume_m3)} / {format_given(time_s)} / 10)" + s.equals("k2")
    note = _("A-weighted levels take the reverberation time at 500 Hz.") if s.quantity in WEIGHTED else ""
    return Explanation(title, "8.5", formula, values, note)


def _table_2(key: Literal["k3", "k4", "k5"], s: Subject) -> Explanation:
    title, formula = {
        "k3": (_("Correction K3 for the origin of the noise"), _("Table 2: air +3, rail −3, otherwise 0.")),
        "k4": (_("Correction K4 for the character of the noise"), _("Table 2: impulsive or tonal +5, otherwise 0.")),
        "k5": (_("Correction K5 for the time of day"), _("Table 2: night +10, day 0.")),
    }[key]
    note = ""
    if s.quantity in MAXIMA:
        note = _("K3, K4 and K5 are not added to maximum levels.")
    elif key not in s.case.options.apply:
        note = _("Not applied, by the laboratory's choice: %(corrections)s.") % {"corrections": key.upper()}
    elif key == "k3" and has_character(s.case):
        note = _("A source takes only its largest correction, here K4, so K3 is 0.")
    elif key == "k3" and s.case.noise.origin == "rail_exempt":
        note = _("Long diesel trains and trains over 250 km/h take no correction.")
    return Explanation(title, "8.2, 8.4", formula, f"{key.upper()} = {format_given(s.item[key])}", note)


def _corrected(s: Subject) -> Explanation:
    values = s.terms("mean", "k1", "k2", "k3", "k4", "k5") + s.equals("corrected")
    return Explanation(_("Corrected mean level"), "8.3 (1)", "LR = Lm + K1 + K2 + K3 + K4 + K5", values)


def _u_a(s: Subject) -> Explanation:
    title, formula, n = _("Standard uncertainty of type A"), "uA = √(Σ(Li − Lm)² / (n·(n − 1)))", len(s.levels)
    if n == 1:
        return Explanation(title, "9 (6)", formula, "uA = 0", _("One reading shows no scatter."))
    squares = " + ".join(f"({term(level)} − {s.terms('mean')})²" for level in s.levels)
    return Explanation(title, "9 (6)", formula, f"√(({squares}) / ({n}·{n - 1}))" + s.equals("u_a", 3))


def _u_b(s: Subject) -> Explanation:
    title, formula, meter = _("Standard uncertainty of type B"), "uB = ΔLinstr / √3", s.case.meter
    if meter.error_db is None:
        note = _("The meter's error is not given, so the standard's value for class %(class)s is used.")
        return Explanation(title, "9", formula, f"uB = {s.terms('u_b')}", note % {"class": meter.accuracy_class})
    return Explanation(title, "9 (7)", formula, f"{term(meter.error_db)} / √3" + s.equals("u_b", 3))


def _expanded(s: Subject) -> Explanation:
    values = f"{term(s.case.options.coverage_factor)}·√({s.terms('u_a')}² + {s.terms('u_b')}²)"
    return Explanation(_("Expanded uncertainty"), "9 (8)", "U = k·√(uA² + uB²)", values + s.equals("expanded"))


def _rating(s: Subject) -> Explanation:
    values = s.terms("corrected", "expanded") + s.equals("rating")
    return Explanation(_("Upper bound of the coverage interval"), "8.10, 9 (9)", "LR + U", values)


def _margin(s: Subject) -> Explanation:
    values = f"{s.terms('limit')} − {term(round_half_up(s.item['rating'] or 0))}" + s.equals("margin")
    note = _("The rating level is rounded to 0.1 dB first.")
    return Explanation(_("Margin to the limit"), "8.10", "Llim − (LR + U)", values, note)


def _verdict(s: Subject) -> Explanation:
    item = s.item
    keys = verdicts.compared(s.case, item) if is_rated(item) else ()
    values = "; ".join(
        f"{format_number(item[key])} {'>' if verdicts.is_above(item[key], item['limit']) else '≤'} {s.terms('limit')}"
        for key in keys
    )
    note = ""
    if item["verdict"] == "undetermined":
        if item["total_noise"]:
            note = _("This is total noise, so the excess cannot be put down to the source.")
        elif item.get("largest_exceeds"):
            note = _("The largest reading with K1 and K2 is above the limit, so compliance is undetermined.")
        else:
            note = _("The mean and the largest reading disagree, so compliance is undetermined.")
    formula = "; ".join(f"{_SYMBOLS[key]} ≤ Llim" for key in keys)
    return Explanation(_("Comparison with the limit"), "8.10", formula, values, note)


def _largest(s: Subject) -> Explanation:
    return Explanation(_("Largest reading"), "7.4", "max Li", f"max({_listed(s.levels)})" + s.equals("largest"))


def _largest_corrected(s: Subject) -> Explanation:
    values = s.terms("largest", "k1", "k2") + s.equals("largest_corrected")
    return Explanation(_("Largest reading with K1 and K2"), "7.4, 8.3", "max Li + K1 + K2", values)


def _largest_rating(s: Subject) -> Explanation:
    values = f"{s.terms('largest_corrected')} + {term(s.case.options.coverage_factor)}·{s.terms('u_b')}"
    title, formula = _("Largest reading with its uncertainty"), "max Li + K1 + K2 + k·uB"
    return Explanation(title, "7.4, 9 (4)", formula, values + s.equals("largest_rating"))


_SYMBOLS = {"rating": "LR + U", "largest_corrected": "max Li + K1 + K2", "largest_rating": "max Li + K1 + K2 + k·uB"}
_EXPLAINERS: dict[str, Callable[[Subject], Explanation]] = {
    "mean": partial(_mean, "mean"),
    "background": partial(_mean, "background"),
    "n": _count,
    "difference": _difference,
    "k1": _k1,
    "k2": _k2,
    "k3": partial(_table_2, "k3"),
    "k4": partial(_table_2, "k4"),
    "k5": partial(_table_2, "k5"),
    "corrected": _corrected,
    "u_a": _u_a,
    "u_b": _u_b,
    "expanded": _expanded,
    "rating": _rating,
    "margin": _margin,
    "verdict": _verdict,
    "largest": _largest,
    "largest_corrected": _largest_corrected,
    "largest_rating": _largest_rating,
}
