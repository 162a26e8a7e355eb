"""Forms 1 to 4 of appendix 5, with every figure that they print."""

import math
from collections import Counter
from collections.abc import Sequence

from measurements.acoustics.levels import energy_mean, spread, time_weighted_mean
from measurements.acoustics.rounding import round_half_up
from measurements.methods.base import Result
from measurements.standards.gost_23337_78.calc import formulas
from measurements.standards.gost_23337_78.calc.case import STEADY, Measurement, Quantity, Reading, Step
from measurements.standards.gost_23337_78.calc.tables import INTERVALS, TOTAL_INDICES

FORM3_COLUMNS = 18
SHORTEST_INTERVAL_S = 5


def column(readings: Sequence[Reading], quantity: Quantity) -> list[float]:
    return [reading[quantity] for reading in readings if quantity in reading]


def filled(samples: Sequence[float | None] | None) -> list[float]:
    return [level for level in samples or [] if level is not None]


def form1(readings: Sequence[Reading]) -> Result | None:
    means = {}
    for quantity in STEADY:
        if levels := column(readings, quantity):
            mean, kind = formulas.steady_mean(levels)
            means[quantity] = {"count": len(levels), "spread": spread(levels), "kind": kind, "mean": mean}
    rows = [
        {"number": number, "levels": {quantity: reading[quantity] for quantity in STEADY if quantity in reading}}
        for number, reading in enumerate(readings, start=1)
    ]
    return {"rows": rows, "means": means} if means else None


def form2(steps: Sequence[Step]) -> Result:
    """Appendix 4. A step that lacks its level or its duration keeps its row and is left out of the sum."""
    rows: list[Result] = [
        {"LA": step.LA, "minutes": step.minutes, "correction": None, "corrected": None} for step in steps
    ]
    used = [row for row in rows if row["LA"] is not None and row["minutes"] is not None]
    if not used:
        return {"rows": rows, "sum": [], **dict.fromkeys(("total_minutes", "LAeq", "exact", "LAmax"))}
    total_minutes = math.fsum(row["minutes"] for row in used)
    for row in used:
        row["correction"] = formulas.step_correction_db(row["minutes"], total_minutes)
        row["corrected"] = row["LA"] + row["correction"]
    total, *others = sorted((row["corrected"] for row in used), reverse=True)
    running = []
    for level in others:
        addition = formulas.addition_db(total - level)
        pair = {"higher": total, "lower": level, "difference": total - level}
        total += addition
        running.append({**pair, "addition": addition, "total": total})
    return {
        "rows": rows,
        "sum": running,
        "total_minutes": total_minutes,
        "LAeq": total,
        "exact": time_weighted_mean([row["LA"] for row in used], [row["minutes"] for row in used]),
        "LAmax": max(step.LA for step in steps if step.LA is not None),
    }


def form3(samples: Sequence[float | None]) -> Result:
    """The grid, 18 to a row, filled out with nulls to at least 20 rows."""
    cells = [*samples, *[None] * max(formulas.SAMPLE_COUNT - len(samples), -len(samples) % FORM3_COLUMNS)]
    rows = [cells[start : start + FORM3_COLUMNS] for start in range(0, len(cells), FORM3_COLUMNS)]
    return {"rows": rows, "count": len(filled(samples))}


def form4(samples: Sequence[float | None]) -> Result:
    """Appendix 3. Where its tables do not hold, `obstacle` says why, and only the tally and `exact` are given."""
    levels = filled(samples)
    tally: Counter[float] = Counter()
    for level, count in Counter(levels).items():
        tally[round_half_up(level, 0)] += count
    counts = [sum(tally[level] for level in range(low, high + 1)) for low, high in INTERVALS]
    obstacle = None
    if len(levels) != formulas.SAMPLE_COUNT:
        obstacle = "count"
    elif any(level % 1 for level in levels):
        obstacle = "fractions"
    elif sum(counts) != len(levels):
        obstacle = "range"
    indices = [] if obstacle else [formulas.partial_index(count, place) for place, count in enumerate(counts)]
    if not obstacle and sum(indices) < min(TOTAL_INDICES.values()):
        obstacle = "index"
    delta = None if obstacle else formulas.index_level_db(sum(indices))
    return {
        "rows": [
            {"from": low, "to": high, "count": counts[place], "index": indices[place] if indices else None}
            for place, (low, high) in enumerate(INTERVALS)
        ],
        "outside": len(levels) - sum(counts),
        "total_index": sum(indices) if indices else None,
        "table_index": None if delta is None else TOTAL_INDICES[delta],
        "delta_LA": delta,
        "LAeq": None if delta is None else delta + 10,
        "exact": energy_mean(levels) if levels else None,
        "LAmax": max(levels, default=None),
        "obstacle": obstacle,
    }


def measurement(source: str, item: Measurement) -> Result:
    """One measurement of non-steady noise: its forms, its level by hand and exactly, and its duration."""
    result: Result = {"source": source, "minutes": item.minutes, "minutes_assumed": False}
    result |= {"LAeq": item.LAeq, "exact": item.LAeq, "LAmax": item.LAmax, "form2": None, "form3": None, "form4": None}
    if item.steps:
        form = result["form2"] = form2(item.steps)
        result["minutes"] = form["total_minutes"]
    elif item.samples:
        result["form3"] = form3(item.samples)
        form = result["form4"] = form4(item.samples)
        if item.minutes is None and result["form3"]["count"]:
            result["minutes"] = result["form3"]["count"] * (item.interval_s or SHORTEST_INTERVAL_S) / 60
            result["minutes_assumed"] = item.interval_s is None
    else:
        return result
    result["exact"] = form["exact"]
    result["LAeq"] = form["exact"] if form["LAeq"] is None else form["LAeq"]
    result["LAmax"] = max(filled([item.LAmax, form["LAmax"]]), default=None)
    return result


def rated(measurements: Sequence[Result]) -> list[Result]:
    return [item for item in measurements if item["LAeq"] is not None]


def weights(measurements: Sequence[Result]) -> list[float]:
    """The durations for formula 5; all 1 where any is unknown."""
    minutes = [item["minutes"] for item in measurements]
    return [1.0] * len(minutes) if None in minutes else minutes


def combined(measurements: Sequence[Result], key: str) -> float:
    """Appendix 1, formula 5, for one measurement or more."""
    levels = [item[key] for item in measurements]
    return levels[0] if len(levels) == 1 else time_weighted_mean(levels, weights(measurements))
