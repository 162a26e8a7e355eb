"""From the set-up link to a lab that can issue a protocol. All names and numbers are made up.

The head enters all that a protocol prints or checks of the lab and its instruments, apart from the makers' operating
conditions. The supervisor, invited by a copied link, chooses a password.
"""

from datetime import date, timedelta

from benchmarks.jobs.person import Person
from benchmarks.jobs.stage import Stage
from benchmarks.jobs.tally import Tally, real
from labs.models import Member
from labs.scope import in_lab
from labs.services.setup import setup_link
from measurements.directory.standing import verifications_due
from measurements.models import Instrument, LimitSet
from protocols.snapshot import lab_gaps

TARGET_MIN = 4.0
PASSWORD = real("password", "тихий-двор-2468")
HEAD, SUPERVISOR = "head@lab.example.org", "olga@lab.example.org"
LAB = {
    "lab_name": "Лаборатория «Тишина»",
    "legal_name": "ООО «Центр экологии»",
    "address": real("address", "г. Примерск, ул. Заводская, д. 12а"),
    "phone": "+7 000 000-00-00",
    "accreditation_number": "RA.RU.21АА00",
    "name": real("name", "Первова Анна Алексеевна"),
    "post": "Начальник лаборатории",
    "email": HEAD,
}
KIT = {
    "meter": ("Шумомер-110А", "ООО «Прибор»", "АУ12345"),
    "calibrator": ("АК-1000", "ООО «Прибор»", "12345"),
    "weather": ("Метеометр-М", "ООО «Погода»", "123456"),
}
WEATHER = {
    "wind_min_m_s": "0,1",
    "wind_max_m_s": "20",
    "wind_error_m_s": "0,1",
    "temperature_error_c": "0,2",
    "humidity_error_pct": "2",
    "pressure_error_kpa": "0,13",
}


def run(stage: Stage, tally: Tally) -> None:
    head = stage.person(tally)
    head.open_link(setup_link() or "")
    _fill(head, LAB)
    _choose_password(head)
    _enter_the_kit(head)
    head.go("Сверено, подтверждаю")
    _fill(head, {"name": real("name", "Второва Ольга Борисовна"), "post": "Ведущий инженер", "email": SUPERVISOR})
    head.enter()
    head.click(head.button("Копировать"))

    supervisor = stage.person(tally)
    supervisor.open_link(head.page.evaluate("navigator.clipboard.readText()"))
    _choose_password(supervisor)
    supervisor.sees(LAB["lab_name"])
    _check()


def _fill(person: Person, texts: dict[str, str], prefix: str = "") -> None:
    for name, text in texts.items():
        person.type(person.field(prefix + name), text)


def _choose_password(person: Person) -> None:
    _fill(person, {"new_password": PASSWORD, "repeated_password": PASSWORD})
    person.enter()


def _enter_the_kit(head: Person) -> None:
    verified = date.today() - timedelta(30)
    names = ("model", "maker", "serial", "certificate-number", "certificate-valid_until")
    for index, (kind, texts) in enumerate(KIT.items()):
        certificate = (f"С-АБ/{verified:%d-%m-%Y}/12345678{index}", f"{verified + timedelta(364):%d%m%Y}")
        head.row([(head.field(f"{kind}-{name}"), text) for name, text in zip(names, texts + certificate, strict=True)])
    head.choose(head.field("meter-accuracy_class"), "1")
    _fill(head, {"error_db": "0,7"}, "meter-")
    head.choose(head.field("meter-filters"), "Октав")
    head.choose(head.field("meter-filter_class"), "1")
    head.choose(head.field("calibrator-accuracy_class"), "1")
    _fill(head, {"error_db": "0,25", "nominal_level_db": "94"}, "calibrator-")
    _fill(head, WEATHER, "weather-")
    head.enter()


def _check() -> None:
    member = Member.objects.get_by_natural_key(SUPERVISOR)
    assert member.is_supervisor and member.post and member.check_password(PASSWORD)
    with in_lab(member.lab_id):
        assert not list(lab_gaps(member.lab))
        assert sorted(Instrument.objects.values_list("kind", flat=True)) == sorted(KIT)
        assert not verifications_due(member.lab.today())
        assert LimitSet.objects.get().confirmed_at
