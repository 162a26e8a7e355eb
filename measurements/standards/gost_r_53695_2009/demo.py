"""A made-up protocol: earthworks and pile driving on the site of a house."""

import random
from dataclasses import replace
from datetime import timedelta

from measurements.entry.common.demo import Example, Kit, rows

# By side: the level at each point, by its slot; then the background.
EARTHWORKS = [
    ({1: 66.5, 51: 69.6, 2: 72.4, 3: 69.0}, 58.0),
    ({1: 68.0, 2: 69.5, 3: 67.0}, 56.0),
    ({1: 65.5, 2: 67.5, 3: 65.0}, 52.0),
    ({1: 63.0, 2: 64.5, 3: 63.5}, 55.5),
]
PILING_GAIN_DB = 12
BUILDINGS = ["5; 78\n45; 78\n45; 92\n5; 92", "56; 78\n92; 78\n92; 92\n56; 92", "112; 0\n126; 0\n126; 46\n112; 46"]


def examples(kit: Kit) -> list[Example]:
    kit = replace(kit, day=kit.day - timedelta(days=2))
    site = {
        # One meter needs two days for three runs of 30 minutes at each point.
        "end_date": (kit.day + timedelta(days=1)).isoformat(),
        **{"integrating": "yes", "weighting": "slow", "minutes": "30", "settled": "yes"},
        **{"terrain": "flat", "length": "80", "width": "50", "side1:at51": "-20"},
        "surroundings": "С севера — два пятиэтажных жилых дома, с востока — школа. С юга и запада застройки нет.",
        **rows("side", ["faces"], [["улица Макетная"], ["школа"], ["жилые дома"], ["пустырь"]]),
        **{f"building{number}": outline for number, outline in enumerate(BUILDINGS, 1)},
    }
    machines = ("name", "count", "x", "y")
    earthworks = {
        **kit.visit("Земляные работы", "08:00", "19:30"),
        **site,
        **{"kind": "fluctuating", "side3:k2_basis": "reference", "reference_power": "104"},
        **rows("s", machines, [("Экскаватор", 1, 44, 12), ("Бульдозер", 1, 62, 32), ("Автосамосвал", 3, 24, 26)]),
        **rows("side3.s", ["LAeq"], [[67.9], [76.8], [68.2]]),
        **rows("side3.q", ["LAeq"], [[52.1], [51.8], [52.4]]),
        **readings(0, 9),
    }
    piling = {
        **replace(kit, day=kit.day + timedelta(days=2)).visit("Забивка свай", "08:00", "19:30"),
        **site,
        "end_date": (kit.day + timedelta(days=3)).isoformat(),
        **{"kind": "impulsive", "side3:k2_basis": "given", "side3:k2": "1,2"},
        "side3:k2_origin": "измерена с образцовым источником перед земляными работами",
        **rows("s", machines, [("Копёр с дизельным молотом", 1, 46, 18), ("Автокран", 1, 28, 32)]),
        **readings(PILING_GAIN_DB, 14),
    }
    purpose = "Определение шумовых характеристик строительной площадки"
    return [Example("Стройплощадка на Макетной", "г. Примерск, ул. Макетная, уч. 5", purpose, [earthworks, piling])]


def readings(gain_db: float, crest_db: float, runs: int = 3) -> dict[str, str]:
    """Levels scattered about those of EARTHWORKS. The same arguments give the same cells."""
    chance, cells = random.Random(gain_db), {}

    def near(level_db: float, scatter_db: float) -> str:
        return f"{level_db + 2 * scatter_db * (chance.random() - 0.5):.1f}".replace(".", ",")

    for side, (levels, background_db) in enumerate(EARTHWORKS, 1):
        for run in range(1, runs + 1):
            shift_db = gain_db + 2 * (chance.random() - 0.5)
            for slot, level_db in levels.items():
                on, off = (f"side{side}.{rows}{run * 100 + slot}" for rows in "rb")
                cells[f"{on}:LAeq"] = near(level_db + shift_db, 0.5)
                cells[f"{on}:LAmax"] = near(level_db + shift_db + crest_db, 1)
                cells |= {f"{off}:LAeq": near(background_db, 0.6), f"{off}:LAmax": near(background_db + 7, 1.5)}
    return cells
