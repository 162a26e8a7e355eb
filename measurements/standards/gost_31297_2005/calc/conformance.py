"""The tables and stated figures of GOST 31297-2005, beside what this code gives. It prints no worked example."""

from measurements.acoustics.rounding import format_given
from measurements.i18n import gettext as _
from measurements.methods.base import ConformanceRow
from measurements.standards.gost_31297_2005.calc import formulas
from measurements.standards.gost_31297_2005.calc.calculation import calculate
from measurements.standards.gost_31297_2005.calc.case import Case

_TABLE_1 = ((0.05, 3.0, 3.5), (0.1, 2.5, 2.5), (0.2, 2.0, 2.5), (0.5, 1.5, 2.0))
_TABLE_2 = ((6, 1), (7, 1), (8, 1), (9, 0.5), (10, 0.5), (11, 0))
_TABLE_3 = {"31.5": 0, "63": 0, "125": 0, "250": 1, "500": 2, "1000": 5, "2000": 10, "4000": 26, "8000": 46}  # dB/km


def rows() -> list[ConformanceRow]:
    found = []
    for ratio, plus, minus in _TABLE_1:
        row, subject = formulas.uncertainty_row(ratio), f"{_('Uncertainty by table 1')}: d̄/√Sp = {format_given(ratio)}"
        found += [ConformanceRow("4", f"{subject}, +", plus, row[1], 0)]
        found += [ConformanceRow("4", f"{subject}, −", minus, row[2], 0)]
    for difference, printed in _TABLE_2:
        subject = f"{_('Background correction by table 2, dB')}: ΔL = {difference}"
        found.append(ConformanceRow("9.5.4", subject, printed, formulas.background_correction_db(difference) or 0, 0))
    for ratio, printed in ((0.05, -1.9), (0.5, -0.9)):
        subject = f"{_('Near-field term, dB')}: d̄/√Sp = {format_given(ratio)}"
        found.append(ConformanceRow("10.5", subject, printed, formulas.near_field_term_db(ratio), 0.05))
    case = Case.model_validate({"method": "gost-31297-2005", "points": [{"levels": dict.fromkeys(_TABLE_3, 60)}]})
    for band, figures in calculate(case)["bands"].items():
        subject = f"{_('Air absorption by table 3, dB/m')}: f = {format_given(float(band))}"
        found.append(ConformanceRow("10.7", subject, _TABLE_3[band] / 1000, figures["alpha_db_per_m"] or 0, 0))
    misprint = _("The A-weighting is added to the band levels: the minus sign in 10.9 is taken as a misprint.")
    subject = _("LWA of 100 dB in the 63 Hz octave, by the formula as it is printed, dBA")
    weighted = formulas.a_weighted_db({"63": 100}) or 0
    return [*found, ConformanceRow("10.9", subject, 126.2, weighted, 0.05, misprint, 73.8)]
