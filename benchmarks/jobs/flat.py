"""A new private client complains of a shop's ventilation: one room at night, to the PDF in the client's hands."""

from datetime import date, timedelta

from benchmarks.jobs import lab as steps
from benchmarks.jobs.lab import check
from benchmarks.jobs.person import Person
from benchmarks.jobs.stage import Stage
from benchmarks.jobs.tally import Tally, real

TARGET_MIN = 3.0
CLIENT = real("name", "Жильцова Анна Сергеевна")
ADDRESS = real("address", "г. Примерск, ул. Лесная, 12, кв. 5")
BASIS = "Заявление № 41-Ж"
SOURCE = "Вентиляция магазина"
REASON = real("reason", "Фон на 8000 Гц близок к собственному шуму прибора.")
QUANTITIES = ("31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000", "LA")
MIDDLE = (58.0, 52.0, 46.0, 38.0, 31.0, 26.0, 22.0, 18.0, 14.0, 35.0)
# To a wall and to the window, in metres.
DISTANCES = (("1,5", "1,5"), ("1,5", "2,8"), ("1,5", "4,1"))


def levels(point: int, reading: int) -> list[float]:
    return [round(level + 0.3 * point + 0.2 * (reading - 2), 1) for level in MIDDLE]


def background(point: int) -> list[float]:
    """15 dB below the ventilation, but only 1 dB below it at 8000 Hz."""
    return [
        round(level - (1 if band == "8000" else 15), 1)
        for band, level in zip(QUANTITIES, levels(point, 2), strict=True)
    ]


def table(day: date) -> str:
    """As copied from a spreadsheet: a row every five minutes from 23:00, each of two minutes."""
    lines = [["Точка", "Начало", "Длительность", *(name.replace(".", ",") for name in QUANTITIES)]]
    for point in (1, 2, 3):
        rows = [(f"Точка {point}", levels(point, n)) for n in (1, 2, 3)] + [(f"Точка {point}, фон", background(point))]
        for label, figures in rows:
            start = f"{day:%d.%m.%Y} 23:{5 * (len(lines) - 1):02}:00"
            lines.append([label, start, "00:02:00", *(f"{level:.1f}".replace(".", ",") for level in figures)])
    return "\n".join("\t".join(line) for line in lines)


def run(stage: Stage, tally: Tally) -> None:
    with steps.working_lab() as lab:
        day = lab.today - timedelta(days=2)
        engineer, supervisor = stage.person(tally, lab.engineer), stage.person(tally, lab.supervisor)
        start(engineer, day)
        measure(engineer, day)
        steps.submit(engineer)
        steps.approve(supervisor)
        verify(deliver(supervisor, stage.person(tally)), day, lab)


def start(engineer: Person, day: date) -> None:
    engineer.arrive()
    engineer.go("Новый протокол")
    engineer.go("Квартира")
    engineer.type(engineer.field("client_name"), CLIENT)
    engineer.type(engineer.field("client_address"), ADDRESS)
    engineer.tick(engineer.field("same_address"))
    steps.order(engineer, BASIS, day - timedelta(days=3))
    air = {"calibration_before": "94,0", "calibration_after": "94,1", "temperature": "22", "humidity": "41"}
    steps.conditions(engineer, 0, air)
    engineer.go("Подтвердить список и начать")


def measure(engineer: Person, day: date) -> None:
    cell = engineer.cell
    engineer.paste(cell("p1.r1:31.5"), table(day))
    engineer.click(engineer.button("Внести всё (строк: 12)"))
    engineer.sees("превышает", "#verdict")
    engineer.type(cell("floor"), "2")
    engineer.type(cell("room_size"), "5,6х4х2,7")
    engineer.click(engineer.button("Вычислить площадь и объём"))
    for number, (wall, window) in enumerate(DISTANCES, 1):
        figures = {"height": "1,2", "wall": wall, "window": window}
        engineer.row([(cell(f"p{number}:{key}"), text) for key, text in figures.items()])
    engineer.type(cell("s1:name"), SOURCE)
    engineer.click(engineer.button("Расставить точки"))
    engineer.choose(engineer.main.get_by_label("Шум инженерного оборудования"), "да")
    engineer.choose(cell("settled"), "да")
    engineer.type(cell("reason-total-noise"), REASON)


def deliver(supervisor: Person, client: Person) -> bytes:
    """The link is copied, and pasted into a messenger."""
    supervisor.go("Создать ссылку")
    supervisor.click(supervisor.button("Копировать"))
    supervisor.tally.add("paste the link elsewhere, and send it", decisions=1, pointings=1, keys=3)
    client.open_link(supervisor.main.locator("#delivery input[readonly]").first.input_value())
    return client.download("Скачать PDF")


def verify(pdf: bytes, day: date, lab: steps.Lab) -> None:
    protocol, snapshot = steps.newest()
    (session,), client = snapshot["sessions"], snapshot["client"]
    case = session["case"]
    check("client", (client["name"], client["legal_address"], client["actual_address"]), (CLIENT, "", ADDRESS))
    check("site", (snapshot["site"]["name"], snapshot["site"]["address"]), ("Квартира", ADDRESS))
    times = (case["period"], case["started_at"], case["ended_at"])
    check("times", times, ("night", f"{day}T23:00:00", f"{day}T23:57:00"))
    check("instruments", [item["role"] for item in case["instruments"]], ["meter", "calibrator", "weather"])
    check("room", (case["room"]["area_m2"], case["room"]["volume_m3"]), (22.4, 60.48))
    # The night's 30 dBA for living rooms, less 5 dB for the building's own equipment.
    check("limit", case["limits"]["LA"], 25)
    check("points", len(case["points"]), 3)
    for number, point in enumerate(case["points"], 1):
        rows = [*(levels(number, n) for n in (1, 2, 3)), background(number)]
        expected = [dict(zip(QUANTITIES, row, strict=True)) | {"duration_s": 120} for row in rows]
        check(f"point {number}", (point["readings"], point["background"]), (expected[:3], expected[3:]))
    check("reasons", session["reasons"], {"total-noise": REASON})
    check("not stated", session["unstated"], [])
    check("verdict", protocol.submission.results[0]["result"]["verdict"], "exceeds")
    check("the client's file", steps.sha256(pdf), protocol.pdf.sha256)
    steps.check_printed(pdf, [CLIENT, BASIS, SOURCE, lab.engineer.name, f"{day:%d.%m.%Y}"], ("Юридический адрес",))
