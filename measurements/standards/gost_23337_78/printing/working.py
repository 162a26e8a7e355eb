"""The steps between the forms and the verdict, so that a reader can redo each number."""

from collections.abc import Sequence

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.entry.common.printing_tables import Head, PrintTable
from measurements.entry.engine.tables import Cell, Row
from measurements.methods.background import is_total_noise, k1_db
from measurements.standards.gost_23337_78.calc import formulas
from measurements.standards.gost_23337_78.calc.point_checks import quantity_name
from measurements.standards.gost_23337_78.calc.result import Form2, NoiseResult, Rated


def decimals(row: Rated, accuracy_class: int) -> int:
    """2 where the row's figures, taken as printed to 0.1 dB, would give another K1 or another verdict."""
    measured = round_half_up(row["measured"])
    if row["background"] is not None:
        difference = measured - round_half_up(row["background"])
        if (k1_db(difference), is_total_noise(difference)) != (row["k1"], row["total_noise"]):
            return 2
    if row["limit"] is None:
        return 1
    levels = (row["corrected"], round_half_up(row["corrected"]), measured + row["k1"] + round_half_up(row["k2"]))
    return 1 if len({formulas.verdict(row["limit"] - level, accuracy_class) for level in levels}) == 1 else 2


def sums(measurements: Sequence[tuple[str, Form2]]) -> PrintTable | None:
    """How the corrected levels of form 2 add up to its LAeq."""
    groups = [
        [
            Row(label, [Cell(format_number(value, 2)) for value in figures])
            for pair in form["sum"]
            for figures in [(pair["higher"], pair["lower"], pair["difference"], pair["addition"], pair["total"])]
        ]
        for label, form in measurements
    ]
    if not any(groups):
        return None
    head = [Head(text) for text in ("Точка", "Больший уровень", "Меньший уровень", "Разность", "Добавка", "Сумма")]
    return PrintTable("Сложение скорректированных уровней формы 2 (приложение 2), дБА", [head], groups, kind="by-point")


def energy_means(result: NoiseResult) -> str:
    """The means of form 1 that are not arithmetic, by point."""
    found = []
    for point in result["points"]:
        means = point["form1"]["means"] if point["form1"] else {}
        if names := [quantity_name(quantity) for quantity, mean in means.items() if mean["kind"] == "energy"]:
            found.append(f"точка {point['name']} — {', '.join(names)}")
    return "; ".join(found)
