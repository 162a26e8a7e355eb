"""A new company's protection zone: four points by day and by night, from eight logs, to the issued PDF."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from benchmarks.jobs import lab as steps
from benchmarks.jobs.lab import check
from benchmarks.jobs.person import Person
from benchmarks.jobs.stage import Stage
from benchmarks.jobs.tally import Tally, real
from measurements.entry.common.demo import plan_png

TARGET_MIN = 3.0
CLIENT = real("name", "ООО «Примерский кирпич»")
ADDRESS = real("address", "г. Примерск, ул. Заводская, д. 140")
INN = "0000000000"
SOURCE = "Кирпичный завод"
# Across and down the picture, as parts of its size.
PLACES = ((0.3, 0.25), (0.7, 0.25), (0.7, 0.75), (0.3, 0.75))
STARTS = {"day": time(14), "night": time(1)}
WEATHER = {
    "day": {"temperature": "12", "humidity": "70", "pressure": "99,8", "wind": "2,5"},
    "night": {"temperature": "7", "humidity": "82", "pressure": "99,9", "wind": "1,5"},
}


@dataclass(frozen=True)
class Visit:
    """`day` and `night` are the first point's lowest LAeq."""

    on: date
    basis: str
    day: float
    night: float

    def level(self, period: str, point: int, reading: int) -> float:
        return round(getattr(self, period) + 0.7 * (point - 1) + 0.4 * reading, 1)

    def start(self, period: str, point: int) -> datetime:
        return datetime.combine(self.on, STARTS[period]) + timedelta(minutes=20 * (point - 1))

    def logs(self) -> dict[str, bytes]:
        """Each has 15 minutes in rows of 10 s: five minutes at each of three levels, with maxima 6 dB higher."""
        files = {}
        for period, word in (("day", "день"), ("night", "ночь")):
            for point in (1, 2, 3, 4):
                lines = ["Время;LAeq;LASmax"]
                for row in range(90):
                    level, at = self.level(period, point, row // 30), self.start(period, point) + timedelta(0, 10 * row)
                    lines.append(f"{at:%d.%m.%Y %H:%M:%S};" + f"{level:.1f};{level + 6:.1f}".replace(".", ","))
                files[f"Т{point} {word}.csv"] = "\n".join(lines).encode()
        return files


def run(stage: Stage, tally: Tally) -> None:
    with steps.working_lab() as lab:
        do(stage, tally, lab, Visit(lab.today - timedelta(days=2), "Договор № 17-СЗЗ", 48.0, 39.0))


def do(stage: Stage, tally: Tally, lab: steps.Lab, visit: Visit) -> None:
    engineer = stage.person(tally, lab.engineer)
    engineer.arrive()
    engineer.go("Новый протокол")
    engineer.go("Санитарно-защитная зона")
    engineer.type(engineer.field("client_name"), CLIENT)
    engineer.type(engineer.field("client_address"), ADDRESS)
    engineer.type(engineer.field("inn"), INN)
    engineer.tick(engineer.field("same_address"))
    steps.order(engineer, visit.basis, visit.on - timedelta(days=10))
    engineer.type(engineer.field("due_on"), f"{visit.on + timedelta(days=7):%d%m%Y}")
    engineer.choose(engineer.field("repeat_months"), "Ежеквартально")
    measure(engineer, visit)
    describe_the_place(engineer)
    engineer.go("Скопировать место в «Ночь»")
    issue(stage, tally, lab, engineer, visit)


def measure(engineer: Person, visit: Visit) -> None:
    """From the conditions on the start form to the readings of both sessions."""
    for index, weather in enumerate(WEATHER.values()):
        steps.conditions(engineer, index, {"calibration_before": "94,0", "calibration_after": "94,1", **weather})
        engineer.tick(engineer.field(f"c{index}-none"))
    engineer.go("Подтвердить список и начать")
    engineer.files(engineer.main.locator("label:has(#imports-input)"), visit.logs())
    engineer.click(engineer.button("Внести всё (строк: 24)"))
    engineer.sees("соответствует", "#verdict")


def describe_the_place(engineer: Person) -> None:
    cell, plan = engineer.cell, engineer.main.locator(".plan")
    for number in (1, 2, 3, 4):
        spacing = [(cell(f"p{number}:spacing"), "45")] if number > 1 else []
        engineer.row([(cell(f"p{number}:height"), "1,5"), *spacing])
    engineer.type(cell("s1:name"), SOURCE)
    engineer.saved()
    engineer.files(plan.locator("[data-do=choose]"), {"план.png": plan_png([("building", 380, 220, 620, 380)])})
    picture = plan.locator(".plan-canvas image[href]")
    picture.wait_for()
    engineer.saved()
    engineer.click(plan.get_by_role("button", name="Точки", exact=True))
    for across, down in PLACES:
        box = picture.bounding_box()
        engineer.click(picture, position={"x": across * box["width"], "y": down * box["height"]}, force=True)
    engineer.saved()


def issue(stage: Stage, tally: Tally, lab: steps.Lab, engineer: Person, visit: Visit) -> None:
    steps.submit(engineer)
    supervisor = stage.person(tally, lab.supervisor)
    steps.approve(supervisor)
    verify(supervisor.download("Скачать PDF"), lab, visit)


def verify(pdf: bytes, lab: steps.Lab, visit: Visit) -> None:
    protocol, snapshot = steps.newest()
    client = snapshot["client"]
    check("client", (client["name"], client["legal_address"], client["inn"]), (CLIENT, ADDRESS, INN))
    check("site", snapshot["site"]["address"], ADDRESS)
    check("periods", [session["case"]["period"] for session in snapshot["sessions"]], ["day", "night"])
    for session, limits in zip(snapshot["sessions"], ((55, 70), (45, 60)), strict=True):
        case = session["case"]
        period = case["period"]
        span = (visit.start(period, 1), visit.start(period, 4) + timedelta(minutes=15))
        check(f"{period}: times", (case["started_at"], case["ended_at"]), tuple(at.isoformat() for at in span))
        check(f"{period}: limits", (case["limits"]["LAeq"], case["limits"]["LAmax"]), limits)
        check(f"{period}: temperature", case["weather"]["temperature_c"], float(WEATHER[period]["temperature"]))
        check(f"{period}: rain and fog", (case["weather"]["precipitation"], case["weather"]["fog"]), (False, False))
        check(f"{period}: heights", [point["height_m"] for point in case["points"]], [1.5] * 4)
        for number, point in enumerate(case["points"], 1):
            levels = [visit.level(period, number, reading) for reading in range(3)]
            expected = [{"LAeq": level, "LAmax": round(level + 6, 1), "duration_s": 300} for level in levels]
            check(f"{period}: point {number}", point["readings"], expected)
        drawn = session["plan"]
        check(f"{period}: plan", [mark["label"] for mark in drawn["markers"]], ["1", "2", "3", "4"])
        check(f"{period}: picture", drawn["image"]["width"], 1000)
        check(f"{period}: staff", [member["name"] for member in session["staff"]], [lab.engineer.name])
        check(f"{period}: not stated", session["unstated"], [])
    check("verdicts", [stored["result"]["verdict"] for stored in protocol.submission.results], ["complies"] * 2)
    check("the file", steps.sha256(pdf), protocol.pdf.sha256)
    steps.check_printed(pdf, [CLIENT, visit.basis, SOURCE, f"{visit.on:%d.%m.%Y}"])
