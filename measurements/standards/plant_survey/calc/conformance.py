"""The dairy of appendix 3 and the table of appendix 2, beside what this code gives."""

from measurements.acoustics.levels import energy_sum
from measurements.i18n import gettext as _
from measurements.methods.base import ConformanceRow, value_at
from measurements.standards.plant_survey.calc import formulas
from measurements.standards.plant_survey.calc.calculation import calculate
from measurements.standards.plant_survey.calc.case import Case

DAIRY_AREA_M2 = 26400
DAIRY_LAEQ = (57, 61, 58, 54, 59, 64, 66, 72, 70, 70, 62, 52, 53, 68, 65, 57)
DAIRY_LAMAX = (64, 64, 61, 56, 60, 65, 69, 74, 72, 71, 64, 55, 60, 69, 68, 60)
_PRINTED_MEAN_DB = 59
_PRINTED_DIRECTIVITY = {4: -5, 6: 5, 7: 7, 8: 13, 9: 11, 10: 11, 12: -7, 13: -6, 14: 9, 15: 6}
# The cells for differences of 5 and 6 dBA are illegible in the scan.
_ADDITIONS = {0: 3, 1: 2.5, 2: 2, 3: 1.8, 4: 1.5, 7: 0.8, 8: 0.6, 9: 0.5, 10: 0.4}


def rows() -> list[ConformanceRow]:
    points = [{"LAeq": level, "LAmax": peak} for level, peak in zip(DAIRY_LAEQ, DAIRY_LAMAX, strict=True)]
    case = {"method": "plant-survey", "layout": "contour", "area_m2": DAIRY_AREA_M2, "points": points}
    result = calculate(Case.model_validate(case))
    mean = _("The printed mean follows from neither formula 4 nor formula 5 with the example's own readings.")
    power = _("The printed value is the misprinted mean plus 10 lg S, without the factor 2 of formulas 1 and 2.")
    found = [
        ConformanceRow(clause, subject, printed, value_at(result, key), 0.05, why, expected)
        for clause, subject, key, printed, expected, why in (
            ("3.2", _("Mean of the equivalent levels, dBA"), "mean_LAeq", _PRINTED_MEAN_DB, 65.6, mean),
            ("3.2", _("Mean of the maximum levels, dBA"), "mean_LAmax", 65, 67.6, mean),
            ("3.1", _("Mean A-weighted sound power level, dBA"), "LWA", 103, 112.8, power),
            ("3.1", _("Maximum A-weighted sound power level, dBA"), "LWA_max", 109, 114.8, power),
        )
    ]
    for number, printed in _PRINTED_DIRECTIVITY.items():
        subject = _("Directivity index at point %(point)s, from the printed mean of 59 dBA") % {"point": number}
        computed = formulas.directivity_db(DAIRY_LAEQ[number - 1], _PRINTED_MEAN_DB) or 0
        found.append(ConformanceRow("3.5", subject, printed, computed, 0))
    for difference, addition in _ADDITIONS.items():
        subject = _("Addition to the higher of two levels %(step)s dBA apart") % {"step": difference}
        why, right = (_("The table rounds this cell to a whole decibel."), 2.1) if difference == 2 else ("", None)
        found.append(ConformanceRow("3.2", subject, addition, energy_sum([0, -difference]), 0.05, why, right))
    return found
