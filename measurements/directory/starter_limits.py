"""The limit set that a new lab starts with.

Its figures come from secondary sources, not from the official text, so it stays unconfirmed until a supervisor has
checked it. The names are Russian in any interface language, because protocols print them.
"""

from typing import Any

from labs.models import writing
from measurements.acoustics.bands import OCTAVES
from measurements.models import LimitAdjustment, LimitRow, LimitSet

DOCUMENT = "СанПиН 1.2.3685-21"
SOURCE = f"{DOCUMENT}, таблица 5.35"
FLATS = "Жилые комнаты квартир"
TERRITORY = "Территории, прилегающие к жилым домам"
WARDS = "Палаты больниц"
HOSPITAL_GROUNDS = "Территории больниц"
# Place, period, octaves from 31.5 to 8000 Hz, LAeq, LAmax.
ROWS: list[tuple[str, str, tuple[int, ...], int, int]] = [
    (FLATS, "day", (79, 63, 52, 45, 39, 35, 32, 30, 28), 40, 55),
    (FLATS, "night", (72, 55, 44, 35, 29, 25, 22, 20, 18), 30, 45),
    (TERRITORY, "day", (90, 75, 66, 59, 54, 50, 47, 45, 44), 55, 70),
    (TERRITORY, "night", (83, 67, 57, 49, 44, 40, 37, 35, 33), 45, 60),
    (WARDS, "day", (), 35, 50),
    (WARDS, "night", (), 25, 40),
    (HOSPITAL_GROUNDS, "day", (), 45, 60),
    (HOSPITAL_GROUNDS, "night", (), 35, 50),
    ("Площадки отдыха на территории микрорайонов", "any", (), 45, 60),
]
# Name, and whether it stands for the character of the noise. One group: the two never add up.
ADJUSTMENTS = [("Тональный или импульсный шум", True), ("Шум инженерного оборудования самого здания", False)]


def add_starter_limits(**signal_arguments: Any) -> LimitSet:
    with writing():
        limit_set = LimitSet.objects.create(name=SOURCE, document=DOCUMENT)
        for place, period, octaves, equivalent, maximum in ROWS:
            levels = {**dict(zip(OCTAVES, octaves, strict=False)), "LAeq": equivalent, "LAmax": maximum}
            LimitRow.objects.create(limit_set=limit_set, place=place, period=period, levels=levels, source=SOURCE)
        for name, for_character in ADJUSTMENTS:
            LimitAdjustment.objects.create(
                limit_set=limit_set, name=name, delta_db=-5, for_character=for_character, group="1"
            )
    return limit_set
