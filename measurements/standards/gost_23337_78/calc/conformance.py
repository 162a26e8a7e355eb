"""The figures that GOST 23337-78 prints, beside the same figures from this code."""

import math
from collections.abc import Iterator

from measurements.acoustics.levels import energy_sum
from measurements.acoustics.rounding import format_given
from measurements.i18n import gettext as _
from measurements.methods.background import k1_db
from measurements.methods.base import ConformanceRow
from measurements.standards.gost_23337_78.calc import forms, formulas
from measurements.standards.gost_23337_78.calc.case import Step
from measurements.standards.gost_23337_78.calc.tables import ADDITIONS_DB, INTERVALS, STEP_CORRECTIONS_DB

# Example 1 by its tally: the start of each interval, its count and its printed partial index.
EXAMPLE_1 = ((38, 14, 39), (43, 40, 386), (48, 187, 5280), (53, 95, 8780), (58, 24, 7220))
# Every tenth row of table 3, apart from the copy that the calculation reads.
_TABLE_3 = {15: 32, 25: 316, 35: 3162, 45: 31620, 55: 316200, 65: 3162000, 75: 31620000, 85: 316200000}


def rows() -> list[ConformanceRow]:
    return [*_example_1(), *_example_2(), *_tables()]


def _example_1() -> Iterator[ConformanceRow]:
    clause = _("Example %(number)s") % {"number": 1}
    form = forms.form4([low for low, count, _index in EXAMPLE_1 for _sample in range(count)])
    indices = {row["from"]: row["index"] for row in form["rows"]}
    for low, count, index in EXAMPLE_1:
        subject = _("Partial index, %(count)s samples of %(span)s dBA") % {"count": count, "span": f"{low}–{low + 4}"}
        yield ConformanceRow(clause, subject, index, _figure(indices[low]), 0)
    scanned = sum(formulas.partial_index(n, INTERVALS.index((low, low + 4))) for low, n in ((48, 186), (53, 96)))
    for subject, printed, computed in (
        (_("Indices of 48–57 dBA from the scanned form 3, which tallies 186 and 96"), 5280 + 8780, scanned),
        (_("Total index"), 21705, form["total_index"]),
        (_("Nearest index of table 3"), 19950, form["table_index"]),
        (_("ΔLA, dBA"), 43, form["delta_LA"]),
        (_("LAeq, dBA"), 53, form["LAeq"]),
    ):
        yield ConformanceRow(clause, subject, printed, _figure(computed), 0)


def _example_2() -> Iterator[ConformanceRow]:
    form = forms.form2([Step(LA=44, minutes=20), Step(LA=38, minutes=10)])
    (running, pause), (added,) = form["rows"], form["sum"]
    for subject, printed, computed in (
        (_correction_for(20), -2, running["correction"]),
        (_correction_for(10), -5, pause["correction"]),
        (_("Corrected level while running, dBA"), 42, running["corrected"]),
        (_("Corrected level in the pause, dBA"), 33, pause["corrected"]),
        (_("Difference of the two levels, dBA"), 9, added["difference"]),
        (_("Addition to the higher level, dBA"), 0.5, added["addition"]),
        (_("LAeq, dBA"), 42.5, form["LAeq"]),
    ):
        yield ConformanceRow(_("Example %(number)s") % {"number": 2}, subject, printed, _figure(computed), 0)


def _tables() -> Iterator[ConformanceRow]:
    clause = _("%(clause)s, table %(table)s") % {"clause": "5.10", "table": 1}
    misprint = _("The first row reads “from 4 to 3”, but 4 dB belongs to the next row. It means 3 dB.")
    yield ConformanceRow(clause, _("K1 at 4 dB by the first row"), -3, k1_db(4), 0, misprint, -2)
    for gap, k1 in ((3, -3), (4, -2), (5, -2), (6, -1), (9, -1), (11, 0)):
        yield ConformanceRow(clause, _("K1 at ΔL = %(difference)s dBA") % {"difference": gap}, k1, k1_db(gap), 0)
    for gap, addition in ADDITIONS_DB:
        subject = _("Addition at %(difference)s dB against the exact sum") % {"difference": gap}
        yield ConformanceRow(_appendix(2, 1), subject, addition, energy_sum([0, -gap]), 0.15)
    for level, index in _TABLE_3.items():
        subject = _("ΔLA at index %(index)s") % {"index": index}
        yield ConformanceRow(_appendix(3, 3), subject, level, formulas.index_level_db(index), 0)
    for time, printed in STEP_CORRECTIONS_DB.items():
        yield ConformanceRow(_appendix(4, 4), _correction_for(time), printed, formulas.step_correction_db(time, 30), 0)


def _figure(value: float | None) -> float:
    """A figure that the code did not give fails its row."""
    return math.nan if value is None else value


def _appendix(appendix: int, table: int) -> str:
    return _("Appendix %(appendix)s, table %(table)s") % {"appendix": appendix, "table": table}


def _correction_for(minutes: float) -> str:
    return _("Correction for %(minutes)s min, dBA") % {"minutes": format_given(minutes)}
