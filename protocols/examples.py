"""Turns a method's made-up example into a draft, through the services that the pages use."""

from datetime import date, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from labs.models import Client, Member
from measurements.entry.common.demo import Example, Kit, plan_png
from measurements.entry.saving import Change, save_cells
from measurements.models import Instrument, Session, Sheeted, Site, Verification
from measurements.services.method_settings import set_options
from measurements.services.sessions import add_session
from measurements.uploads import put_image
from protocols.models import Protocol
from protocols.services.drafts import create_protocol


def make_kit(today: date) -> Kit:
    """Instruments that do not exist, verified for a year around the visit."""
    maker = "ООО «Вымышленные приборы»"
    limits = {"temperature_min_c": -10, "temperature_max_c": 50, "humidity_min_pct": 25, "humidity_max_pct": 90}
    described: list[dict] = [
        {
            "kind": "meter",
            "model": "Шумомер-анализатор ДЕМО-1",
            "accuracy_class": 1,
            "filter_class": 1,
            "filters": "third",
            "error_db": 0.7,
            **limits,
        },
        {
            "kind": "calibrator",
            "model": "Калибратор ДЕМО-К",
            "accuracy_class": 1,
            "error_db": 0.25,
            "nominal_level_db": 94,
        },
        {
            "kind": "weather",
            "model": "Метеометр ДЕМО-М",
            "error_text": "±0,2 °C; ±2 %; ±0,1 м/с; ±0,13 кПа",
            **{"wind_min_m_s": 0.1, "wind_max_m_s": 20, "wind_error_m_s": 0.1},
            **{"temperature_error_c": 0.2, "humidity_error_pct": 2, "pressure_error_kpa": 0.13},
        },
    ]
    made = [Instrument.objects.create(maker=maker, serial=f"000{n}", **fields) for n, fields in enumerate(described, 1)]
    for number, instrument in enumerate(made, 1):
        period = {"valid_from": today - timedelta(days=120), "valid_until": today + timedelta(days=244)}
        Verification.objects.create(instrument=instrument, number=f"ДЕМО/000{number}", **period)
    return Kit(made[0], made[1], made[2], today - timedelta(days=3))


def draft_example(author: Member, client: Client, method: str, example: Example, kit: Kit) -> Protocol:
    site = Site.objects.filter(name=example.site).first() or _make_site(example, author.lab.time_zone)
    if example.options:
        set_options(method, example.options)
    protocol = create_protocol(author, method, client, site)
    order = {"basis": "Договор № 17-Д", "basis_date": (kit.day - timedelta(days=10)).isoformat()}
    type_in(
        protocol, {"purpose": example.purpose, "witness": "Образцов О. О., представитель", **order, **example.details}
    )
    for index, cells in enumerate(example.sessions):
        session = add_session(protocol.job) if index else Session.objects.get(job=protocol.job)
        type_in(session, cells)
    protocol.refresh_from_db()
    return protocol


def type_in(row: Sheeted, cells: dict[str, str]) -> None:
    row.refresh_from_db()
    save_cells(type(row), row.pk, [Change(key, text, [row.values.get(key, "")]) for key, text in cells.items()])
    row.refresh_from_db()


def _make_site(example: Example, time_zone: str) -> Site:
    plan = put_image(SimpleUploadedFile("plan.png", plan_png(example.plan)), "plans") if example.plan else None
    if plan:
        plan.save()
    return Site.objects.create(name=example.site, address=example.address, time_zone=time_zone, plan=plan)
