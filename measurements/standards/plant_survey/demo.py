"""Made-up protocols: a dairy on a contour, with the readings of appendix 3, and a large works' boundary."""

from measurements.entry.common.demo import Box, Example, Kit, rows
from measurements.entry.common.plan import write_vertices
from measurements.standards.plant_survey.calc.conformance import DAIRY_LAEQ, DAIRY_LAMAX

OPTIONS = {"citation": "Рекомендации по измерению внешнего шума промышленных предприятий (ссылка для примера)"}
ANSWERS = dict.fromkeys(
    ("integrating_meter", "slow", "noisiest_period", "summer_openings", "aimed", "background_low"), "yes"
)
FENCE = [(30, 35), (270, 35), (270, 145), (30, 145)]
# Two metres inside the fence. The last three were added between points 7 and 8, 10 and 11, 11 and 12.
PLACES = [
    *((32, 37), (79, 37), (126, 37), (173, 37), (220, 37), (268, 37), (268, 85), (240, 143), (200, 143), (160, 143)),
    *((95, 143), (32, 120), (32, 78), (268, 125), (128, 143), (55, 143)),
]
AFTER = {14: "7", 15: "10", 16: "11"}
DAIRY_SOURCES = [
    ("Трансформаторная подстанция", "Непрерывно", 245, 62),
    ("Компрессорная", "Непрерывно", 236, 124),
    ("Котельная", "Непрерывно", 195, 127),
    ("Насосная станция", "Непрерывно", 160, 129),
]
DAIRY_PLAN: list[Box] = [
    ("road", 0, 30, 1000, 85),
    ("building", 150, 170, 390, 400),
    ("building", 790, 185, 845, 230),
    ("building", 750, 390, 825, 440),
    ("building", 615, 400, 685, 450),
    ("building", 510, 412, 556, 450),
]
NIGHT = [(52, 58), (53, 60), (55, 61), (56, 63), (54, 60), (53, 59), (51, 57), (50, 55)]
DAY = [(56, 63), (58, 64), (59, 67), (61, 68), (60, 66), (57, 65), (56, 62), (55, 61)]


def examples(kit: Kit) -> list[Example]:
    return [dairy(kit), boundary(kit)]


def _times(first_min: int, count: int) -> dict[str, str]:
    """Ten minutes at each point, and five to walk to the next."""
    spans = [(first_min + 15 * index, first_min + 15 * index + 10) for index in range(count)]
    return rows("p", ("start", "end"), [[f"{m // 60 % 24}.{m % 60:02}" for m in span] for span in spans])


def dairy(kit: Kit) -> Example:
    points = [(n, *place, AFTER.get(n)) for n, place in enumerate(PLACES, 1)]
    session = {
        **kit.visit("Днём", "09:00", "13:30"),
        **{**ANSWERS, "round_the_clock": "no", "zone": "residential", "inside_for_background": "1"},
        **{"enterprise": "Молочный завод «Примерский»", "capacity": "5 тыс. т в год"},
        **{"plan_scale": "0,3", "plant": write_vertices(FENCE), "wall": "2", "microphone_height": "1,5"},
        "conditions": "Сплошной забор высотой 2,5 м экранирует точки от шума транспорта на прилегающих улицах.",
        **rows("s", ("name", "mode", "x", "y"), DAIRY_SOURCES),
        **rows("p", ("name", "x", "y", "after"), points),
        **rows("p", ("LAeq", "LAmax"), zip(DAIRY_LAEQ, DAIRY_LAMAX, strict=True)),
        **_times(9 * 60 + 20, len(points)),
    }
    purpose = "Определение шумовых характеристик предприятия для расчёта санитарно-защитной зоны"
    return Example(
        "Молочный завод", "г. Примерск, ул. Сливочная, д. 3", purpose, [session], DAIRY_PLAN, options=OPTIONS
    )


def boundary(kit: Kit) -> Example:
    session = {
        **kit.visit("Ночью", "00:20", "02:40"),
        **{**ANSWERS, "round_the_clock": "yes", "day_and_night": "yes", "period": "night"},
        **{"enterprise": "Завод железобетонных изделий", "capacity": "80 тыс. м³ в год"},
        **{"zone": "industrial", "layout": "line", "plan_scale": "0,4"},
        **{"distance": "30", "wall": "10", "microphone_height": "3"},
        **rows("s", ("name", "mode", "x", "y"), [("Формовочный цех", "Вибростолы, циклически", 170, 185)]),
        **rows("p", ("name", "x", "y"), [(n, 45 * n, 90) for n in range(1, len(NIGHT) + 1)]),
        **rows("p", ("LAeq", "LAmax", "background"), [(*levels, 41) for levels in NIGHT]),
        **_times(30, len(NIGHT)),
    }
    by_day = {
        **session,
        **kit.visit("Днём", "10:00", "12:20"),
        **{"period": "day", "temperature": "12", "humidity": "55", "wind": "3,0", "calibration_after": "93,9"},
        **rows("p", ("LAeq", "LAmax", "background"), [(*levels, 48) for levels in DAY]),
        **_times(10 * 60 + 10, len(DAY)),
    }
    plan: list[Box] = [("road", 0, 300, 1000, 600), ("building", 280, 390, 600, 540), ("green", 0, 0, 1000, 150)]
    purpose = "Определение уровней звука на границе предприятия с жилым районом"
    return Example("Завод ЖБИ", "г. Примерск, Бетонный проезд, д. 7", purpose, [session, by_day], plan, options=OPTIONS)
