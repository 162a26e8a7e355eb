"""From a quantity's figures to its verdict (7.4, 7.10, 8.10)."""

from measurements.acoustics.rounding import round_half_up
from measurements.methods.base import Verdict
from measurements.standards.gost_23337_2014.calc import rules
from measurements.standards.gost_23337_2014.calc.case import Case, MaximumRule
from measurements.standards.gost_23337_2014.calc.result import Figure, Rated

# The figures of a maximum that meet its limit, by the laboratory's rule.
COMPARED: dict[MaximumRule, tuple[Figure, ...]] = {
    "mean": ("rating",),
    "largest": ("largest_rating",),
    "both": ("rating", "largest_rating"),
}


def is_above(level_db: float | None, limit_db: float | None) -> bool:
    return level_db is not None and limit_db is not None and round_half_up(level_db) > limit_db


def compared(case: Case, item: Rated) -> tuple[Figure, ...]:
    """The figures that decide the verdict."""
    if "largest" not in item or not case.follows(rules.LARGEST_MAXIMUM_COUNTS):
        return ("rating",)
    if is_above(item["largest_corrected"], item["limit"]):
        return ("largest_corrected",)
    return COMPARED[case.options.maximum_rule]


def figures_disagree(case: Case, item: Rated) -> bool:
    return len({is_above(item[key], item["limit"]) for key in compared(case, item)}) > 1


def verdict(case: Case, item: Rated) -> Verdict | None:
    if item["limit"] is None:
        return None
    above = [is_above(item[key], item["limit"]) for key in compared(case, item)]
    if any(above):
        return "exceeds" if all(above) and not item["total_noise"] else "undetermined"
    # Only before LARGEST_MAXIMUM_COUNTS does a largest reading above the limit come this far.
    return "undetermined" if item.get("largest_exceeds") else "complies"
