"""Made-up protocols: traffic outside a house, a shop's refrigerator heard in a flat, and a fan in an empty room."""

import random

from measurements.entry.common.demo import Example, Kit, rows
from measurements.standards.gost_23337_78.sheet.forms import BANDS
from measurements.standards.gost_23337_78.sheet.readings import SAMPLE_COLUMNS, SAMPLE_ROWS

FAN = [
    (33, 52, 45, 37, 30, 25, 21, 18, 15, 35),
    (34, 53, 46, 36, 31, 26, 20, 17, 15, 36),
    (33, 52, 44, 37, 29, 25, 21, 18, 14, 34),
]
FAN_OFF = [(22, 40, 33, 25, 19, 14, 12, 9, 8)]
ROOM_PLAN = [("room", 200, 80, 800, 520), ("window", 410, 510, 590, 530)]


def examples(kit: Kit) -> list[Example]:
    return [traffic(kit), refrigerator(kit), fan(kit)]


def samples(prefix: str, middle_db: float) -> dict[str, str]:
    """Form 3, filled with a level that wanders about `middle_db`. The same arguments give the same cells."""
    chance, swing, levels = random.Random(prefix), 0.0, []
    for _sample in range(len(SAMPLE_ROWS) * len(SAMPLE_COLUMNS)):
        swing = 0.7 * swing + 10 * (chance.random() - 0.5)
        levels.append(round(middle_db + swing))
    width = len(SAMPLE_COLUMNS)
    table = [levels[start : start + width] for start in range(0, len(levels), width)]
    return rows(f"{prefix}.r", [column.key for column in SAMPLE_COLUMNS], table)


def traffic(kit: Kit) -> Example:
    session = {
        **kit.visit("Днём", "08:00", "10:30"),
        **{"noisiest": "yes", "place": "near_building", "building_windows": "yes", "kind": "fluctuating"},
        **{"representative": "yes", "weighting": "fast", "by_eye": "no", "interval": "5"},
        "place_text": "Территория перед фасадом трёхэтажного жилого дома. Покрытие — газон, экранов нет.",
        "recommendations": "Установить вдоль проезжей части акустический экран и ограничить скорость движения.",
        **kit.limit("Территории, прилегающие"),
        **rows(
            "p",
            ("name", "description", "height", "wall", "x", "y"),
            [
                ("1", "У западного угла дома", 1.5, 2, 260, 345),
                ("2", "У середины фасада", 1.5, 2, 500, 345),
                ("3", "У восточного угла дома", 1.5, 2, 740, 345),
            ],
        ),
        **rows("s", ("name", "mode", "x", "y"), [("Движение по Условному проезду", "Колеблющийся шум", 500, 110)]),
    }
    for point, (middle_db, began) in enumerate([(55, "08:05"), (53, "08:50"), (51, "09:35")], 1):
        session |= samples(f"p{point}.m1", middle_db) | {f"p{point}.m1:began": began, f"p{point}.b1:LAeq": "45"}
    plan = [("green", 60, 190, 940, 320), ("road", 0, 50, 1000, 170), ("building", 240, 370, 760, 500)]
    purpose = "Повторение измерений шума автотранспорта по методике прежнего обследования"
    return Example("Жилой дом в Условном проезде", "г. Примерск, Условный пр., д. 7", purpose, [session], plan)


def _room(kit: Kit, title: str, source: tuple[str, str]) -> dict[str, str]:
    places = [("1", 1.2, 1.2, 1.6, 350, 350), ("2", 1.2, 2, 2.2, 500, 290), ("3", 1.2, 1.2, 3, 650, 210)]
    return {
        **kit.visit(title, "00:10", "02:00", outdoors=False),
        **{"period": "night", "noisiest": "yes", "place": "room", "room_size": "5,4 × 4,0 × 2,7", "volume": "58,3"},
        **{"windows_closed": "yes", "vents_open": "no", "forced_ventilation": "no", "source_side": "inside"},
        "weighting": "slow",
        **kit.limit("Жилые комнаты"),
        **rows("p", ("name", "height", "wall", "window", "x", "y"), places),
        **rows("p", ("description",), [("В западной части комнаты",), ("В центре",), ("В восточной части комнаты",)]),
        **rows("s", ("name", "mode", "x", "y"), [(*source, 260, 140)]),
    }


def refrigerator(kit: Kit) -> Example:
    session = {
        **_room(kit, "Комната, ночью", ("Холодильная установка магазина", "Работает циклами, прерывистый шум")),
        **{"furnished": "yes", "kind": "intermittent", "representative": "yes", "by_eye": "yes"},
        **kit.own_equipment(applies=True),
        "place_text": "Жилая комната над магазином, обставлена мебелью.",
        "recommendations": "Установить компрессор на виброизоляторы и облицевать потолок машинного отделения.",
    }
    for point, running_db in enumerate((43, 41, 40), 1):
        session |= rows(f"p{point}.m1.s", ("LA", "minutes"), [(running_db, 12), (26, 8), (running_db, 5), (25, 5)])
        session |= {f"p{point}.b1:LAeq": "25", f"p{point}.m1:began": ("00:15", "00:50", "01:25")[point - 1]}
    purpose = "Проверка жалобы на шум холодильной установки"
    return Example("Квартира № 1", "г. Примерск, Условный пр., д. 9", purpose, [session], ROOM_PLAN)


def fan(kit: Kit) -> Example:
    session = {
        **_room(kit, "Комната без отделки, ночью", ("Крышный вентилятор", "Непрерывно, постоянный шум")),
        **{"furnished": "no", "absorption": "4", "kind": "steady", "minutes": "3"},
        **kit.own_equipment(applies=True),
        "place_text": "Жилая комната на последнем этаже новостройки, без мебели.",
        "recommendations": "Установить на воздуховоде глушитель, а вентилятор — на виброизоляторы.",
    }
    for point in (1, 2, 3):
        readings = [[level - point + 1 for level in reading] for reading in FAN]
        session |= rows(f"p{point}.r", ("LA", *BANDS, "LAmax"), readings)
        session |= rows(f"p{point}.b", ("LA", *BANDS), FAN_OFF)
    purpose = "Оценка шума вентиляции перед вводом дома"
    return Example("Квартира № 48", "г. Примерск, Условный пр., д. 11", purpose, [session], ROOM_PLAN)
