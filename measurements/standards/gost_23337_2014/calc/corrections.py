"""The corrections K2 to K5, which depend on the case and the quantity but not on the readings."""

from typing import NamedTuple

from measurements.standards.gost_23337_2014.calc import formulas, rules
from measurements.standards.gost_23337_2014.calc.case import MAXIMA, WEIGHTED, Case


class Corrections(NamedTuple):
    k2: float
    k3: float
    k4: float
    k5: float


def has_character(case: Case) -> bool:
    return case.noise.tonal or case.noise.kind == "impulsive"


def is_left_to_limit(case: Case, name: str) -> bool:
    """Whether a correction is due but not added, and may be taken to lie in the limit."""
    due = {"k4": has_character(case), "k5": case.period == "night"}.get(name, False)
    held = case.options.held_by_limit if case.follows(rules.LIMIT_MUST_HOLD_CORRECTION) else None
    return due and name not in case.options.apply and (held is None or name in held)


def is_unfurnished(case: Case) -> bool:
    return case.room is not None and not case.room.furnished


def room_data(case: Case, quantity: str) -> tuple[float | None, float | None]:
    """The volume and the reverberation time behind a quantity's K2; A-weighted levels take that of 500 Hz (8.5)."""
    if case.room is None:
        return None, None
    return case.room.volume_m3, case.room.reverberation_s.get("500" if quantity in WEIGHTED else quantity)


def corrections(case: Case, quantity: str) -> Corrections:
    k2 = formulas.absorption_db(*room_data(case, quantity)) if is_unfurnished(case) else 0.0
    if quantity in MAXIMA:
        return Corrections(k2, 0.0, 0.0, 0.0)
    apply = case.options.apply
    # 8.2: a source takes only its largest correction, and K4 is larger than any K3.
    k3 = formulas.ORIGIN_DB[case.noise.origin] if "k3" in apply and not has_character(case) else 0.0
    k4 = formulas.CHARACTER_DB if "k4" in apply and has_character(case) else 0.0
    k5 = formulas.PERIOD_DB[case.period] if "k5" in apply else 0.0
    return Corrections(k2, k3, k4, k5)
