"""From a case to its result: forms, corrections (5.9) and verdicts (section 6)."""

import math

from measurements.acoustics.levels import energy_mean
from measurements.methods.background import is_total_noise, k1_db
from measurements.methods.base import Result, worst_verdict
from measurements.standards.gost_23337_78.calc import checks, forms, formulas
from measurements.standards.gost_23337_78.calc.case import MAXIMA, QUANTITIES, Case, Point, Quantity, Room

# A background read as one of these serves for the other: for a steady background they are the same level.
STAND_INS: dict[Quantity, Quantity] = {"LAeq": "LA", "LA": "LAeq"}


def calculate(case: Case) -> Result:
    room = _room(case.room)
    points = [_point(point, index) for index, point in enumerate(case.points)]
    reasons = _class_2_reasons(case, points)
    accuracy_class = 2 if reasons else case.accuracy_class
    for given, point in zip(case.points, points, strict=True):
        for quantity, row in point["quantities"].items():
            _correct(row, given, quantity, room["k2"])
            _judge(row, case.limits.get(quantity), accuracy_class)
        point["verdict"] = worst_verdict(row["verdict"] for row in point["quantities"].values())
    verdict = worst_verdict(point["verdict"] for point in points)
    result = {
        "accuracy_class": accuracy_class,
        "class_2_reasons": reasons,
        "rating_minutes": formulas.RATING_MINUTES.get(case.period or ""),
        "room": room,
        "points": points,
        "highest": _highest(points),
        "verdict": verdict,
        "recommendations_required": verdict == "exceeds",
    }
    return {**result, "findings": list(checks.findings(case, result))}


def _room(room: Room | None) -> Result:
    if not room or room.furnished:
        return {"k2": 0.0, "k2_basis": None, "reference_absorption_m2": None}
    reference = formulas.standard_absorption_m2(room.volume_m3) or room.reference_absorption_m2
    if reference is None or room.absorption_m2 is None:
        return {"k2": formulas.DEFAULT_K2_DB, "k2_basis": "default", "reference_absorption_m2": reference}
    k2 = formulas.k2_db(room.absorption_m2, reference)
    return {"k2": k2, "k2_basis": "formula", "reference_absorption_m2": reference}


def _point(point: Point, index: int) -> Result:
    form1 = forms.form1(point.readings)
    measurements = [forms.measurement(source, item) for source, item in point.all_measurements()]
    found = {quantity: {"measured": row["mean"]} for quantity, row in (form1["means"] if form1 else {}).items()}
    if rated := forms.rated(measurements):
        found["LAeq"] = {"measured": forms.combined(rated, "LAeq"), "exact": forms.combined(rated, "exact")}
    if maxima := forms.filled([item["LAmax"] for item in measurements]):
        found["LAmax"] = {"measured": max(maxima)}
    if maxima := forms.column(point.readings, "LAImax"):
        found["LAImax"] = {"measured": max(maxima)}
    minutes = [item["minutes"] for item in rated]
    own = {item["source"]: item for item in measurements}
    return {
        "name": point.name or str(index + 1),
        "form1": form1,
        "form2": None if point.steps is None else own["steps"]["form2"] if point.steps else forms.form2([]),
        "form3": None if point.samples is None else forms.form3(point.samples),
        "form4": None if point.samples is None else own["samples"]["form4"] if point.samples else forms.form4([]),
        "measurements": measurements,
        "total_minutes": math.fsum(minutes) if minutes and None not in minutes else None,
        "quantities": {quantity: found[quantity] for quantity in QUANTITIES if quantity in found},
    }


def _class_2_reasons(case: Case, points: list[Result]) -> list[str]:
    """What rules out accuracy class 1, by 5.1 and 5.2."""
    has_bands = any(quantity[0].isdigit() for point in points for quantity in point["quantities"])
    non_steady = case.noise.kind not in (None, "steady") or any("LAeq" in point["quantities"] for point in points)
    reasons = {
        "meter": any(meter.accuracy_class == 2 for meter in case.instruments_of("meter")),
        "filters": case.meter.filter_class == 3 and has_bands,
        "read_by_eye": case.meter.read_by_eye and non_steady,
    }
    return [reason for reason, holds in reasons.items() if holds]


def _background(point: Point, quantity: Quantity) -> tuple[float | None, Quantity | None]:
    for name in (quantity, STAND_INS.get(quantity)):
        if name and (levels := forms.column(point.background, name)):
            if name in MAXIMA:
                return max(levels), name
            return energy_mean(levels) if name == "LAeq" else formulas.steady_mean(levels)[0], name
    return None, None


def _correct(row: Result, point: Point, quantity: Quantity, k2: float) -> None:
    background, name = _background(point, quantity)
    difference = None if background is None else row["measured"] - background
    k1 = 0.0 if difference is None else k1_db(difference)
    row |= {"background": background, "background_quantity": name, "difference": difference}
    row |= {"total_noise": difference is not None and is_total_noise(difference)}
    row |= {"k1": k1, "k2": k2, "corrected": row["measured"] + k1 + k2}


def _judge(row: Result, limit: float | None, accuracy_class: int) -> None:
    margin = None if limit is None else limit - row["corrected"]
    verdict = None if margin is None else formulas.verdict(margin, accuracy_class)
    if verdict == "exceeds" and row["total_noise"]:
        verdict = "undetermined"
    row |= {"limit": limit, "margin": margin, "verdict": verdict}


def _highest(points: list[Result]) -> Result:
    """6.1: for each quantity, the point with the highest corrected level."""
    highest: Result = {}
    for quantity in QUANTITIES:
        rows = {at: point["quantities"][quantity] for at, point in enumerate(points) if quantity in point["quantities"]}
        if rows:
            at, row = max(rows.items(), key=lambda pair: pair[1]["corrected"])
            figures = {key: row[key] for key in ("corrected", "limit", "margin", "verdict")}
            highest[quantity] = {"point": at, "name": points[at]["name"], **figures}
    return highest
