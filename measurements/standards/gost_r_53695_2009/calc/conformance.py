"""The figures that GOST R 53695-2009 prints, beside the same figures from this code. It has no worked example."""

import math

from measurements.acoustics.rounding import format_given
from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from measurements.methods.base import ConformanceRow
from measurements.standards.gost_r_53695_2009.calc import formulas
from measurements.standards.gost_r_53695_2009.calc.tables import DEVIATIONS_DB, SAMPLING_UNCERTAINTY_DB

# 1.895 · √(2²/8 + 0.026 · 2⁴/7) = 1.42
MISPRINTS = {(8, 2.0): (N_("The cell prints 1.5; the formula that gives the other 179 cells gives 1.42."), 1.42)}


def rows() -> list[ConformanceRow]:
    k1, note = _("K1 at ΔL = %(difference)s dBA"), _("А.4, note 1")
    table_1 = _("%(clause)s, table %(table)s") % {"clause": "8.4", "table": 1}
    return [
        ConformanceRow("8.1.2", k1 % {"difference": 3}, 3, formulas.k1_db(3), 0.05),
        ConformanceRow(table_1, k1 % {"difference": 6}, 1.3, formulas.k1_db(6), 0.05),
        ConformanceRow(note, "10 lg π", formulas.SOLID_ANGLE_DB["flat"], 10 * math.log10(math.pi), 0.05),
        ConformanceRow(note, "10 lg 2π", formulas.SOLID_ANGLE_DB["cutting"], 10 * math.log10(math.tau), 0.05),
        ConformanceRow(
            _("А.4, formula А.3"),
            _("The constant under the root, m²"),
            21.7,
            formulas.reference_distance_m(14.5, 0) ** 2,
            0.05,
            _("By note 2 it is 14.5² + 1.2² = 211.7: a digit is lost."),
            211.7,
        ),
        *(
            _cell(count, s_db, printed)
            for count, row in SAMPLING_UNCERTAINTY_DB.items()
            for s_db, printed in zip(DEVIATIONS_DB, row, strict=True)
        ),
    ]


def _cell(count: int, s_db: float, printed: float) -> ConformanceRow:
    misprint, expected = MISPRINTS.get((count, s_db), ("", None))
    computed = formulas.sampling_uncertainty_db(s_db, count)
    subject = _("us for n = %(count)s, s = %(deviation)s dBA") % {"count": count, "deviation": format_given(s_db)}
    return ConformanceRow(_("Table Б.1"), subject, printed, computed, 0.05, misprint and _(misprint), expected)
