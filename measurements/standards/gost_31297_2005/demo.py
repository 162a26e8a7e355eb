"""A made-up protocol: a crushing plant with a concave outline and a tall stack, in two operating modes."""

import math
from collections.abc import Sequence

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.levels import energy_sum
from measurements.entry.common.demo import Box, Example, Kit, rows
from measurements.entry.common.plan import write_coordinate, write_vertices
from measurements.standards.gost_31297_2005.calc.proposal import propose

SCALE = 0.3
OUTLINE = [(80, 60), (220, 60), (220, 105), (165, 105), (165, 135), (80, 135)]
# Name, height, how many, role, x, y.
SOURCES = [
    ("Щековая дробилка", 4, 1, "plant", 110, 112),
    ("Грохот", 6, 2, "plant", 148, 90),
    ("Привод конвейера", 2.5, 3, "plant", 195, 80),
    ("Труба аспирации", 28, 1, "tall", 95, 75),
    ("Автодорога", None, None, "background", 250, 9),
    ("Стена склада", None, None, "reflector", 268, 140),
]
SPECTRUM = (72, 74, 72, 69, 67, 64, 60, 54, 45)
BACKGROUND = (54, 56, 54, 51, 48, 45, 40, 33, 26)
STACK = (96, 99, 101, 98, 95, 91, 86, 80, 72)
PLAN: list[Box] = [
    ("road", 0, 10, 1000, 50),
    ("green", 10, 90, 120, 590),
    ("building", 893, 400, 985, 560),
    ("building", 330, 340, 410, 410),
    ("building", 455, 270, 535, 330),
    ("building", 600, 250, 710, 285),
]
FACTS = {
    "plan_scale": str(SCALE),
    "noise_text": "Широкополосный непостоянный шум дробления с повторяющимися импульсами при загрузке",
    "nearby": "Автодорога с редким движением к югу от контура; замеры велись в паузах между автомобилями",
    "screening": "Экранирования микрофона не было",
    "background_text": "В тех же точках во время перерыва, при остановленном оборудовании и том же движении по дороге",
    **{"cloud": "сплошная", "calibration_method": "acoustic"},
    **{"integrating": "yes", "repeatable": "yes", "steady": "no", "settled": "yes", "aimed": "yes"},
    **{"reflectors": "yes", "reflector_distance": "20", "wind_steady": "yes", "humidity_change": "4", "minutes": "3"},
    **rows("s", ("name", "height", "count", "role", "x", "y"), SOURCES),
    "s4:standard": "ГОСТ Р ИСО 3746",
}


def examples(kit: Kit) -> list[Example]:
    heights = [
        height
        for _name, height, count, role, *_place in SOURCES
        if height and role == "plant"
        for _ in range(count or 1)
    ]
    layout = propose(OUTLINE, heights, mean_distance_m=28)
    places = [(point["x"], point["y"]) for point in layout["points"]]
    common = {
        **FACTS,
        **{"plant": write_vertices(OUTLINE), "contour": write_vertices(layout["contour"])},
        **{"microphone_height": write_coordinate(layout["microphone"]["height_m"])},
        **rows("p", ("name", "x", "y"), [(number, *place) for number, place in enumerate(places, 1)]),
        **{"p4:inaccessible": "1", "p4:reason": "Водоотводная канава; измерено на её краю"},
    }
    sessions = [
        {**kit.visit(title, start, end), **common, "mode_text": text, **_readings(places, gain_db)}
        for title, start, end, text, gain_db in (
            ("Полная загрузка", "09:00", "12:10", "Работают дробилка, оба грохота и все конвейеры, 120 т/ч", 0),
            ("Половинная загрузка", "13:00", "16:10", "Работает всё оборудование, подача 60 т/ч", -3.5),
        )
    ]
    purpose = "Определение уровней звуковой мощности предприятия для расчёта шума в окружающей среде"
    return [Example("Дробильно-сортировочный завод", "г. Примерск, Карьерный проезд, д. 1", purpose, sessions, PLAN)]


def _readings(places: Sequence[tuple[float, float]], gain_db: float) -> dict[str, str]:
    """Levels that fall with the distance from the plant's sources, with a ripple in place of chance."""
    levels, background = [], []
    for index, place in enumerate(places):
        near_db = energy_sum(-20 * math.log10(math.dist(place, source[4:]) / 40) for source in SOURCES[:3])
        ripple = [math.sin(2.4 * index + 1.7 * band) for band in range(len(OCTAVES))]
        levels.append(
            [round(level + gain_db + near_db + wave, 1) for level, wave in zip(SPECTRUM, ripple, strict=True)]
        )
        background.append([round(level - wave, 1) for level, wave in zip(BACKGROUND, ripple, strict=True)])
    stack = {f"s4:w{band}": str(level) for band, level in zip(OCTAVES, STACK, strict=True)}
    return rows("p", OCTAVES, levels) | rows("p", [f"b{band}" for band in OCTAVES], background) | stack
