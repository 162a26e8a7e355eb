"""From a case to its result: forms, corrections (5.9) and verdicts (section 6)."""

import math

from measurements.acoustics.levels import energy_mean
from measurements.methods.background import is_total_noise, k1_db
from measurements.methods.base import worst_verdict
from measurements.standards.gost_23337_78.calc import checks, forms, formulas, rules
from measurements.standards.gost_23337_78.calc.case import MAXIMA, QUANTITIES, Case, Point, Quantity, Room
from measurements.standards.gost_23337_78.calc.result import Highest, NoiseResult, PointResult, Rated, RoomResult

# A background read as one of these serves for the other: for a steady background they are the same level.
STAND_INS: dict[Quantity, Quantity] = {"LAeq": "LA", "LA": "LAeq"}


def calculate(case: Case) -> NoiseResult:
    room = _room(case.room)
    points = [_point(point, index) for index, point in enumerate(case.points)]
    measured = [_measured(given, point) for given, point in zip(case.points, points, strict=True)]
    reasons = _class_2_reasons(case, {quantity for levels in measured for quantity in levels})
    accuracy_class = 2 if reasons else case.accuracy_class
    for given, point, levels in zip(case.points, points, measured, strict=True):
        rows = point["quantities"] = _rated_point(case, given, levels, room["k2"], accuracy_class)
        if "LAeq" in rows:
            exact = rows["LAeq"]["exact"] = forms.combined(forms.rated(point["measurements"]), "exact")
            exactly = _rated_point(case, given, {**levels, "LAeq": exact}, room["k2"], accuracy_class)
            rows["LAeq"]["exact_verdict"] = exactly["LAeq"]["verdict"]
        point["verdict"] = worst_verdict(row["verdict"] for row in rows.values())
    verdict = worst_verdict(point["verdict"] for point in points)
    result = NoiseResult(
        accuracy_class=accuracy_class,
        class_2_reasons=reasons,
        rating_minutes=formulas.RATING_MINUTES.get(case.period or ""),
        room=room,
        points=points,
        highest=_highest(points),
        verdict=verdict,
        recommendations_required=verdict == "exceeds",
        findings=[],
    )
    result["findings"] = list(checks.findings(case, result))
    return result


def _room(room: Room | None) -> RoomResult:
    if not room or room.furnished:
        return {"k2": 0.0, "k2_basis": None, "reference_absorption_m2": None}
    reference = formulas.standard_absorption_m2(room.volume_m3) or room.reference_absorption_m2
    if reference is None or room.absorption_m2 is None:
        return {"k2": formulas.DEFAULT_K2_DB, "k2_basis": "default", "reference_absorption_m2": reference}
    k2 = formulas.k2_db(room.absorption_m2, reference)
    return {"k2": k2, "k2_basis": "formula", "reference_absorption_m2": reference}


def _point(point: Point, index: int) -> PointResult:
    """Its forms. It is rated once the accuracy class, which depends on all points, is known."""
    measurements = [forms.measurement(source, item) for source, item in point.all_measurements()]
    minutes = [item["minutes"] for item in forms.rated(measurements)]
    own = {item["source"]: item for item in measurements}
    return {
        "name": point.name or str(index + 1),
        "form1": forms.form1(point.readings),
        "form2": None if point.steps is None else own["steps"]["form2"] if point.steps else forms.form2([]),
        "form3": None if point.samples is None else forms.form3(point.samples),
        "form4": None if point.samples is None else own["samples"]["form4"] if point.samples else forms.form4([]),
        "measurements": measurements,
        "total_minutes": math.fsum(forms.filled(minutes)) if minutes and None not in minutes else None,
        "quantities": {},
        "verdict": None,
    }


def _measured(given: Point, point: PointResult) -> dict[Quantity, float]:
    found = {quantity: row["mean"] for quantity, row in (point["form1"]["means"] if point["form1"] else {}).items()}
    if rated := forms.rated(point["measurements"]):
        found["LAeq"] = forms.combined(rated, "LAeq")
    if maxima := forms.filled([item["LAmax"] for item in point["measurements"]]):
        found["LAmax"] = max(maxima)
    if maxima := forms.column(given.readings, "LAImax"):
        found["LAImax"] = max(maxima)
    return {quantity: found[quantity] for quantity in QUANTITIES if quantity in found}


def _class_2_reasons(case: Case, quantities: set[Quantity]) -> list[str]:
    """What rules out accuracy class 1, by 5.1 and 5.2."""
    has_bands = any(quantity[0].isdigit() for quantity in quantities)
    non_steady = case.noise.kind not in (None, "steady") or "LAeq" in quantities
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


def _rated_point(
    case: Case, point: Point, levels: dict[Quantity, float], k2: float, accuracy_class: int
) -> dict[Quantity, Rated]:
    rows = {quantity: _corrected(point, quantity, level, k2) for quantity, level in levels.items()}
    masked = case.follows(rules.MASKED_POINT) and any(rows[name]["total_noise"] for name in STAND_INS if name in rows)
    for quantity, row in rows.items():
        if masked and row["background"] is None:
            row["total_noise"] = True
        if (limit := case.limits.get(quantity)) is not None:
            margin = limit - row["corrected"]
            verdict = formulas.verdict(margin, accuracy_class)
            row["limit"], row["margin"] = limit, margin
            row["verdict"] = "undetermined" if verdict == "exceeds" and row["total_noise"] else verdict
    return rows


def _corrected(point: Point, quantity: Quantity, measured: float, k2: float) -> Rated:
    background, name = _background(point, quantity)
    difference = None if background is None else measured - background
    k1 = 0.0 if difference is None else k1_db(difference)
    return Rated(
        measured=measured,
        background=background,
        background_quantity=name,
        difference=difference,
        total_noise=difference is not None and is_total_noise(difference),
        k1=k1,
        k2=k2,
        corrected=measured + k1 + k2,
        limit=None,
        margin=None,
        verdict=None,
    )


def _highest(points: list[PointResult]) -> dict[Quantity, Highest]:
    """6.1: for each quantity, the point with the highest corrected level."""
    highest = {}
    for quantity in QUANTITIES:
        rows = {at: point["quantities"][quantity] for at, point in enumerate(points) if quantity in point["quantities"]}
        if rows:
            at, row = max(rows.items(), key=lambda pair: pair[1]["corrected"])
            highest[quantity] = Highest(
                point=at,
                name=points[at]["name"],
                corrected=row["corrected"],
                limit=row["limit"],
                margin=row["margin"],
                verdict=row["verdict"],
            )
    return highest
