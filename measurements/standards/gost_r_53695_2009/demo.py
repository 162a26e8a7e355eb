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
# By side: the reference source's level at each point; and the K2 that follows from them.
REFERENCE = [
    {1: 67.1, 51: 71.5, 2: 75.9, 3: 67.2},
    {1: 70.9, 2: 76.6, 3: 71.1},
    {1: 67.9, 2: 76.8, 3: 68.2},
    {1: 70.1, 2: 76.0, 3: 70.3},
]
K2_DB = (0.3, 1.0, 1.2, 0.3)
PILING_GAIN_DB = 12
BUILDINGS = ["5; 78\n45; 78\n45; 92\n5; 92", "56; 78\n92; 78\n92; 92\n56; 92", "112; 0\n126; 0\n126; 46\n112; 46"]


def examples(kit: Kit) -> list[Example]:
    site = {
        **{"integrating": "yes", "weighting": "slow", "minutes": "30", "settled": "yes", "as_listed": "yes"},
        **{"terrain": "flat", "length": "80", "width": "50", "side1:at51": "-20"},
        "surroundings": "С севера — два пятиэтажных жилых дома, с востока — школа. С юга и запада застройки нет.",
        **rows("side", ["faces"], [["улица Макетная"], ["школа"], ["жилые дома"], ["пустырь"]]),
        **{f"building{number}": outline for number, outline in enumerate(BUILDINGS, 1)},
    }
    machines, origin = ("name", "count", "x", "y"), "измерена с образцовым источником при земляных работах"
    earthworks = {
        **_two_days(kit, 3, "Земляные работы"),
        **site,
        **{"kind": "fluctuating", "reference_power": "104", "reference_stand": "outside"},
        "reference_name": "ДЕМО-ОИ, ООО «Вымышленные приборы», № 0007",
        **rows("side", ["k2_basis"], [["reference"]] * len(REFERENCE)),
        **rows("s", machines, [("Экскаватор", 1, 44, 12), ("Бульдозер", 1, 62, 32), ("Автосамосвал", 3, 24, 26)]),
        **readings(0, 9),
    }
    for side, levels in enumerate(REFERENCE, 1):
        for place, (slot, level_db) in enumerate(levels.items()):
            background_db = EARTHWORKS[side - 1][1] + 0.3 * (place - 1)
            earthworks |= {
                f"side{side}.s{slot}:LAeq": _typed(level_db),
                f"side{side}.q{slot}:LAeq": _typed(background_db),
            }
    piling = {
        **_two_days(kit, 1, "Забивка свай"),
        **site,
        **{"kind": "impulsive", "temperature": "5", "humidity": "74", "wind": "2,8"},
        **rows("side", ["k2_basis", "k2", "k2_origin"], [("given", k2_db, origin) for k2_db in K2_DB]),
        **rows("s", machines, [("Копёр с дизельным молотом", 1, 46, 18), ("Автокран", 1, 28, 32)]),
        **readings(PILING_GAIN_DB, 14),
    }
    purpose = "Определение шумовых характеристик строительной площадки"
    return [Example("Стройплощадка на Макетной", "г. Примерск, ул. Макетная, уч. 5", purpose, [earthworks, piling])]


def _two_days(kit: Kit, days_before: int, work: str) -> dict[str, str]:
    """One meter needs two long days for three runs of 30 minutes at each point, and their background."""
    first = kit.day - timedelta(days=days_before)
    last = (first + timedelta(days=1)).isoformat()
    second = {
        **{"date": last, "calibration_before": "93,9", "calibration_after": "94,0"},
        **{"temperature": 7 + days_before, "humidity": 72, "pressure": "100,1", "wind": "1,6"},
        **{"wind_direction": "юго-западный", "precipitation": 0, "fog": 0},
    }
    visit = replace(kit, day=first).visit(work, "07:00", "21:30")
    return {**visit, "end_date": last, **rows("day", list(second), [list(second.values())])}


def _typed(level_db: float) -> str:
    return f"{level_db:.1f}".replace(".", ",")


def readings(gain_db: float, crest_db: float, runs: int = 3) -> dict[str, str]:
    """Levels scattered about those of EARTHWORKS. The same arguments give the same cells."""
    chance, cells = random.Random(gain_db), {}

    def near(level_db: float, scatter_db: float) -> str:
        return _typed(level_db + 2 * scatter_db * (chance.random() - 0.5))

    for side, (levels, background_db) in enumerate(EARTHWORKS, 1):
        for run in range(1, runs + 1):
            shift_db = gain_db + 2 * (chance.random() - 0.5)
            for slot, level_db in levels.items():
                on, off = (f"side{side}.{rows}{run * 100 + slot}" for rows in "rb")
                cells[f"{on}:LAeq"] = near(level_db + shift_db, 0.5)
                cells[f"{on}:LAmax"] = near(level_db + shift_db + crest_db, 1)
                cells |= {f"{off}:LAeq": near(background_db, 0.6), f"{off}:LAmax": near(background_db + 7, 1.5)}
    return cells
