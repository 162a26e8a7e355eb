"""Forms 1 to 4 of appendix 5, with every figure that they print."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from measurements.acoustics.levels import energy_mean, spread, time_weighted_mean
from measurements.acoustics.rounding import round_half_up
from measurements.standards.gost_23337_78.calc import formulas
from measurements.standards.gost_23337_78.calc.case import STEADY, Measurement, Quantity, Reading, Step
from measurements.standards.gost_23337_78.calc.result import (
    Addition,
    Form1,
    Form1Row,
    Form2,
    Form2Row,
    Form3,
    Form4,
    Mean,
    Measured,
    Obstacle,
)
from measurements.standards.gost_23337_78.calc.tables import INTERVALS, TOTAL_INDICES

FORM3_COLUMNS = 18
SHORTEST_INTERVAL_S = 5


def column(readings: Sequence[Reading], quantity: Quantity) -> list[float]:
    return [reading[quantity] for reading in readings if quantity in reading]


def filled(samples: Sequence[float | None] | None) -> list[float]:
    return [level for level in samples or [] if level is not None]


def form1(readings: Sequence[Reading]) -> Form1 | None:
    means: dict[Quantity, Mean] = {}
    for quantity in STEADY:
        if levels := column(readings, quantity):
            mean, kind = formulas.steady_mean(levels)
            means[quantity] = {"count": len(levels), "spread": spread(levels), "kind": kind, "mean": mean}
    rows: list[Form1Row] = [
        {"number": number, "levels": {quantity: reading[quantity] for quantity in STEADY if quantity in reading}}
        for number, reading in enumerate(readings, start=1)
    ]
    return {"rows": rows, "means": means} if means else None


def form2(steps: Sequence[Step]) -> Form2:
    """Appendix 4. A step that lacks its level or its duration keeps its row and is left out of the sum."""
    rows = [Form2Row(LA=step.LA, minutes=step.minutes, correction=None, corrected=None) for step in steps]
    levels, minutes = timed_levels(rows)
    if not levels:
        return Form2(rows=rows, sum=[], total_minutes=None, LAeq=None, exact=None, LAmax=None)
    total_minutes = math.fsum(minutes)
    for row in rows:
        if row["LA"] is not None and row["minutes"] is not None:
            correction = formulas.step_correction_db(row["minutes"], total_minutes)
            row["correction"], row["corrected"] = correction, row["LA"] + correction
    total, *others = sorted(filled([row["corrected"] for row in rows]), reverse=True)
    running = []
    for level in others:
        addition = formulas.addition_db(total - level)
        running.append(
            Addition(higher=total, lower=level, difference=total - level, addition=addition, total=total + addition)
        )
        total += addition
    return {
        "rows": rows,
        "sum": running,
        "total_minutes": total_minutes,
        "LAeq": total,
        "exact": time_weighted_mean(levels, minutes),
        "LAmax": max(step.LA for step in steps if step.LA is not None),
    }


def timed_levels(rows: Sequence[Form2Row]) -> tuple[list[float], list[float]]:
    """The levels and the durations of the steps that have both."""
    used = [row for row in rows if row["LA"] is not None and row["minutes"] is not None]
    return filled([row["LA"] for row in used]), filled([row["minutes"] for row in used])


def form3(samples: Sequence[float | None]) -> Form3:
    """The grid, 18 to a row, filled out with nulls to at least 20 rows."""
    cells = [*samples, *[None] * max(formulas.SAMPLE_COUNT - len(samples), -len(samples) % FORM3_COLUMNS)]
    rows = [cells[start : start + FORM3_COLUMNS] for start in range(0, len(cells), FORM3_COLUMNS)]
    return {"rows": rows, "count": len(filled(samples))}


def form4(samples: Sequence[float | None]) -> Form4:
    """Appendix 3. Where its tables do not hold, `obstacle` says why, and only the tally and `exact` are given."""
    levels = filled(samples)
    tally: Counter[float] = Counter()
    for level, count in Counter(levels).items():
        tally[round_half_up(level, 0)] += count
    counts = [sum(tally[level] for level in range(low, high + 1)) for low, high in INTERVALS]
    obstacle: Obstacle | None = None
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


def measurement(source: str, item: Measurement) -> Measured:
    """One measurement of non-steady noise: its forms, its level by hand and exactly, and its duration."""
    result = Measured(
        source=source,
        minutes=item.minutes,
        minutes_assumed=False,
        LAeq=item.LAeq,
        exact=item.LAeq,
        LAmax=item.LAmax,
        form2=None,
        form3=None,
        form4=None,
    )
    form: Form2 | Form4
    if item.steps:
        form = result["form2"] = stepped = form2(item.steps)
        result["minutes"] = stepped["total_minutes"]
    elif item.samples:
        grid = result["form3"] = form3(item.samples)
        form = result["form4"] = form4(item.samples)
        if item.minutes is None and grid["count"]:
            result["minutes"] = grid["count"] * (item.interval_s or SHORTEST_INTERVAL_S) / 60
            result["minutes_assumed"] = item.interval_s is None
    else:
        return result
    result["exact"] = form["exact"]
    result["LAeq"] = form["exact"] if form["LAeq"] is None else form["LAeq"]
    result["LAmax"] = max(filled([item.LAmax, form["LAmax"]]), default=None)
    return result


def rated(measurements: Sequence[Measured]) -> list[Measured]:
    return [item for item in measurements if item["LAeq"] is not None]


def weights(measurements: Sequence[Measured]) -> list[float]:
    """The durations for formula 5; all 1 where any is unknown."""
    minutes = [item["minutes"] for item in measurements]
    return [1.0] * len(minutes) if None in minutes else filled(minutes)


def combined(measurements: Sequence[Measured], key: Literal["LAeq", "exact"]) -> float:
    """Appendix 1, formula 5, for one rated measurement or more."""
    levels = filled([item[key] for item in measurements])
    return levels[0] if len(levels) == 1 else time_weighted_mean(levels, weights(measurements))
