"""The figures that GOST 23337-78 prints, beside the same figures from this code."""

from measurements.acoustics.levels import energy_sum
from measurements.methods.background import k1_db
from measurements.methods.base import ConformanceRow
from measurements.methods.gost_23337_78 import forms, formulas
from measurements.methods.gost_23337_78.case import Step
from measurements.methods.gost_23337_78.tables import ADDITIONS_DB, INTERVALS, STEP_CORRECTIONS_DB, TOTAL_INDICES

# Example 1 by its tally: the start of each interval, its count and its printed partial index.
EXAMPLE_1 = ((38, 14, 39), (43, 40, 386), (48, 187, 5280), (53, 95, 8780), (58, 24, 7220))


def rows() -> list[ConformanceRow]:
    return [*_example_1(), *_example_2(), *_tables()]


def _example_1() -> list[ConformanceRow]:
    clause = "Example 1"
    form = forms.form4([low for low, count, _index in EXAMPLE_1 for _sample in range(count)])
    indices = {row["from"]: row["index"] for row in form["rows"]}
    scanned = sum(formulas.partial_index(n, INTERVALS.index((low, low + 4))) for low, n in ((48, 186), (53, 96)))
    return [
        *(
            ConformanceRow(clause, f"Partial index, {count} samples of {low}–{low + 4} dBA", index, indices[low], 0)
            for low, count, index in EXAMPLE_1
        ),
        ConformanceRow(
            clause, "Indices of 48–57 dBA from the scanned form 3, which tallies 186 and 96", 5280 + 8780, scanned, 0
        ),
        ConformanceRow(clause, "Total index", 21705, form["total_index"], 0),
        ConformanceRow(clause, "Nearest index of table 3", 19950, form["table_index"], 0),
        ConformanceRow(clause, "ΔLA, dBA", 43, form["delta_LA"], 0),
        ConformanceRow(clause, "LAeq, dBA", 53, form["LAeq"], 0),
    ]


def _example_2() -> list[ConformanceRow]:
    form = forms.form2([Step(LA=44, minutes=20), Step(LA=38, minutes=10)])
    (running, pause), (added,) = form["rows"], form["sum"]
    figures = (
        ("Correction for 20 min, dBA", -2, running["correction"]),
        ("Correction for 10 min, dBA", -5, pause["correction"]),
        ("Corrected level while running, dBA", 42, running["corrected"]),
        ("Corrected level in the pause, dBA", 33, pause["corrected"]),
        ("Difference, dBA", 9, added["difference"]),
        ("Addition, dBA", 0.5, added["addition"]),
        ("LAeq, dBA", 42.5, form["LAeq"]),
    )
    return [ConformanceRow("Example 2", subject, printed, computed, 0) for subject, printed, computed in figures]


def _tables() -> list[ConformanceRow]:
    misprint = "The first row reads “from 4 to 3”, but 4 dB belongs to the next row. It means 3 dB."
    return [
        ConformanceRow("5.10, table 1", "K1 at 4 dB by the first row", -3, k1_db(4), 0, misprint, -2),
        *(
            ConformanceRow("5.10, table 1", f"K1 at {difference} dB", k1, k1_db(difference), 0)
            for difference, k1 in ((3, -3), (4, -2), (5, -2), (6, -1), (9, -1), (11, 0))
        ),
        *(
            ConformanceRow(
                "Appendix 2, table 1", f"Addition at {gap} dB against the exact sum", add, energy_sum([0, -gap]), 0.15
            )
            for gap, add in ADDITIONS_DB
        ),
        *(
            ConformanceRow("Appendix 3, table 3", f"ΔLA at index {index}", level, formulas.index_level_db(index), 0)
            for level, index in TOTAL_INDICES.items()
            if level % 10 == 5
        ),
        *(
            ConformanceRow(
                "Appendix 4, table 4", f"Correction for {time} min", printed, formulas.step_correction_db(time, 30), 0
            )
            for time, printed in STEP_CORRECTIONS_DB.items()
        ),
    ]
