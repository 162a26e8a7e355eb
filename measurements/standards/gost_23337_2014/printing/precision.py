"""How finely a quantity's figures are printed, so that a reader who adds them up reaches its K1 and its verdict."""

from measurements.acoustics.rounding import round_half_up
from measurements.methods.background import is_total_noise, k1_db
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.result import Figure, Quantity, Rated, is_rated, k1_basis
from measurements.standards.gost_23337_2014.calc.verdicts import is_above

MOST_DECIMALS = 3


def decimals(case: Case, item: Quantity | None) -> int:
    if not is_rated(item):
        return 1
    return next((places for places in range(1, MOST_DECIMALS) if _reads_alike(case, item, places)), MOST_DECIMALS)


def _reads_alike(case: Case, item: Rated, places: int) -> bool:
    def printed(*keys: Figure) -> float:
        return sum(round_half_up(item.get(key) or 0, places) for key in keys)

    if item["difference"] is not None and k1_basis(item) in ("table", "masked"):
        differences = item["difference"], printed("difference"), printed("mean") - printed("background")
        if len({(k1_db(value, case.options.k1_table), is_total_noise(value)) for value in differences}) > 1:
            return False
    if not item["verdict"]:
        return True
    # Each figure, with the sums by which a reader may reach it.
    sums: dict[Figure, list[float]] = {
        "rating": [printed("corrected", "expanded"), printed("mean", "k1", "k2", "k3", "k4", "k5", "expanded")],
        "largest_corrected": [(item.get("largest") or 0) + printed("k1", "k2")],
        "largest_rating": [printed("largest_corrected") + case.options.coverage_factor * round_half_up(item["u_b"], 3)],
    }
    return all(
        len({is_above(value, item["limit"]) for value in (exact, printed(key), *reached)}) == 1
        for key, reached in sums.items()
        if (exact := item.get(key)) is not None
    )
