"""Made-up protocols: road traffic outside a house by day and night, and a pump heard in a flat."""

from measurements.acoustics.bands import OCTAVES
from measurements.entry.common.demo import Example, Kit, rows

LEVELS = ("LAeq", "LAmax")
# By point: three readings, then the background.
TRAFFIC_DAY = [
    [(52.1, 63.0), (52.8, 64.2), (51.7, 62.5), (43.9, None)],
    [(53.0, 65.1), (52.4, 63.8), (53.3, 66.0), (44.2, None)],
    [(51.2, 61.9), (50.6, 62.7), (51.5, 63.3), (43.5, None)],
    [(49.8, 59.4), (50.3, 60.8), (49.5, 58.9), (42.8, None)],
]
TRAFFIC_NIGHT = [
    [(44.9, 57.2), (45.6, 58.1), (44.3, 56.4), (34.1, None)],
    [(46.2, 58.0), (45.4, 57.3), (46.8, 58.4), (34.6, None)],
    [(43.0, 55.1), (43.7, 56.6), (42.8, 54.9), (33.8, None)],
    [(41.9, 53.0), (42.5, 54.4), (41.6, 52.7), (33.0, None)],
]
PUMP = [
    (52.3, 47.1, 41.6, 31.2, 24.8, 20.3, 17.1, 14.2, 12.5, 29.4),
    (51.8, 47.9, 42.2, 30.7, 24.1, 19.8, 16.6, 14.0, 12.9, 29.7),
    (52.9, 46.8, 41.1, 31.6, 25.2, 20.6, 17.4, 13.7, 12.2, 29.2),
]
PUMP_OFF = [(44.0, 35.2, 27.4, 21.0, 16.9, 13.8, 11.2, 9.6, 8.4, 20.6)]


def examples(kit: Kit) -> list[Example]:
    return [traffic(kit), pump(kit)]


def traffic(kit: Kit) -> Example:
    place = {
        **{"place": "near_building", "storeys": "5", "kind": "fluctuating", "origin": "road", "mode": "single"},
        "place_text": (
            "Территория перед фасадом пятиэтажного жилого дома, обращённым к улице. Покрытие — газон и асфальт."
        ),
        **{"tonal": "0", "subject": "source", "maximum": "largest", "minutes": "5", "weighting": "slow"},
        "conditions": "Фон измерен в перерывах движения.",
        **kit.limit("Территории, прилегающие"),
        **rows(
            "p",
            ("name", "description", "height", "wall", "storey", "x", "y"),
            [
                ("1", "У западного угла дома", 1.5, 2, None, 240, 335),
                ("2", "У середины фасада", 1.5, 2, None, 450, 335),
                ("3", "У восточного угла дома", 1.5, 2, None, 760, 335),
                ("4", "На уровне пятого этажа", 13.5, 2, 5, 590, 335),
            ],
        ),
        **rows(
            "s",
            ("name", "mode", "x", "y"),
            [("Движение по улице Придуманной", "Четыре полосы, движение с перерывами", 500, 110)],
        ),
    }
    sessions = [
        {**kit.visit("Днём", "14:00", "15:40"), **place, **_readings(TRAFFIC_DAY)},
        {
            **kit.visit("Ночью", "01:10", "02:50"),
            "period": "night",
            "temperature": "4",
            **place,
            **_readings(TRAFFIC_NIGHT),
        },
    ]
    plan = [("green", 60, 190, 940, 320), ("road", 0, 50, 1000, 170), ("building", 220, 360, 780, 500)]
    purpose = "Оценка шума автотранспорта на территории, прилегающей к жилому дому"
    return Example("Жилой дом на Придуманной", "г. Примерск, ул. Придуманная, д. 12", purpose, sessions, plan)


def _readings(by_point: list) -> dict[str, str]:
    cells: dict[str, str] = {}
    for number, table in enumerate(by_point, 1):
        cells |= rows(f"p{number}.r", LEVELS, table[:3]) | rows(f"p{number}.b", LEVELS, table[3:])
    return cells


def pump(kit: Kit) -> Example:
    session = {
        **kit.visit("Спальня, ночью", "00:20", "01:05", outdoors=False),
        **{"period": "night", "place": "room", "floor": "1", "room_size": "4,5 × 3,6 × 2,7", "area": "16,2"},
        **{
            "volume": "43,7",
            "furnished": "yes",
            "windows_closed": "yes",
            "vents_open": "no",
            "forced_ventilation": "no",
        },
        "place_text": "Спальня квартиры № 3 над тепловым пунктом. Обставлена мебелью, окно выходит во двор.",
        **{
            "kind": "steady",
            "origin": "other",
            "mode": "maximum",
            "source_side": "inside",
            "minutes": "2",
            "weighting": "slow",
            "settled": "yes",
            "tonal": "0",
            "subject": "source",
        },
        **kit.limit("Жилые комнаты"),
        **kit.own_equipment(applies=True),
        "conditions": "Фон измерен при выключенном насосе.",
        **rows("p", ("name", "description", "height", "x", "y"), [("1", "В центре комнаты", 1.2, 500, 300)]),
        **rows(
            "s",
            ("name", "mode", "x", "y"),
            [("Насос теплового пункта в подвале", "Непрерывно, постоянный широкополосный шум", 320, 160)],
        ),
        **rows("p1.r", (*OCTAVES, "LA"), PUMP),
        **rows("p1.b", (*OCTAVES, "LA"), PUMP_OFF),
    }
    plan = [("room", 225, 80, 775, 520), ("window", 410, 510, 590, 530), ("building", 600, 90, 765, 330)]
    purpose = "Проверка жалобы жильца на шум насоса теплового пункта"
    return Example("Квартира № 3", "г. Примерск, пер. Вымышленный, д. 4", purpose, [session], plan)
