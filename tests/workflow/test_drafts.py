import pytest
from django.urls import reverse

from labs.errors import Refused
from labs.models import AuditRecord, Client
from labs.scope import acting_as, in_lab
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, Session, Site, SitePoint
from measurements.services.sessions import add_session, copy_session, remove_session
from protocols.models import Protocol
from protocols.services import drafts
from tests.builders import indoor_draft, outdoor_draft, session_of, submitted, type_in
from tests.cast import http_as


def test_a_repeat_visit_needs_only_date_weather_calibration_and_readings(engineer, customer):
    source = outdoor_draft(engineer, customer)
    with acting_as(engineer):
        repeat = drafts.repeat_protocol(engineer, source)
    assert repeat.job.sessions.count() == 2
    session, original = session_of(repeat), session_of(source)
    visit = {
        "date",
        "start",
        "end",
        "temperature",
        "humidity",
        "pressure",
        "wind",
        "calibration_before",
        "calibration_after",
    }
    readings = {key for key in original.values if key.startswith(("p1.", "p2.", "p3.", "p4."))}
    assert not (visit | readings) & session.values.keys()
    type_in(session, {key: original.values[key] for key in visit | readings})
    assert evaluate(session).obstacles() == []
    assert evaluate(session).result == evaluate(original).result
    assert (session.plan_id, repeat.values["basis"]) == (original.plan_id, source.values["basis"])


def test_a_new_protocol_starts_with_the_sites_points_and_the_last_instruments(engineer, customer):
    meter = session_of(indoor_draft(engineer, customer)).values["meter"]
    site = Site.objects.create(name="Школа", address="Адрес", time_zone="Asia/Omsk")
    SitePoint.objects.create(site=site, name="Т1", height_m=1.5)
    data = {"method": "gost-23337-2014", "client": customer.pk, "site": site.pk}
    assert http_as(engineer).post(reverse("protocol-new"), data).status_code == 302
    session = session_of(Protocol.objects.first())
    assert [session.values[key] for key in ("p1:name", "p1:height", "meter")] == ["Т1", "1.5", meter]
    assert evaluate(session).case["time_zone"] == "Asia/Omsk"


def test_another_labs_client_cannot_be_chosen(engineer, customer, outsider):
    protocol = indoor_draft(engineer, customer)
    with in_lab(outsider.lab_id):
        foreign = Client.objects.create(name="Чужой", legal_address="—")
    data = {"method": "gost-23337-2014", "client": foreign.pk, "site": protocol.job.site_id}
    for url in (reverse("protocol-new"), reverse("protocol-parties", args=[protocol.pk])):
        response = http_as(engineer).post(url, data)
        assert (list(response.context["form"].errors), "Чужой" in response.text) == (["client"], False)


def test_sessions_come_and_go_only_in_a_draft(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    session = session_of(protocol)
    with pytest.raises(Refused, match="at least one session"):
        remove_session(session)
    twin = copy_session(session, protocol.job, with_readings=True)
    assert twin.values == {**session.values, "title": "Спальня, ночью (копия)"}
    submitted(protocol)
    for action in (
        lambda: add_session(protocol.job),
        lambda: remove_session(twin),
        lambda: drafts.delete_draft(protocol),
    ):
        with pytest.raises(Refused, match="submitted"):
            action()


def test_a_deleted_draft_leaves_its_readings_in_the_trail(engineer, customer):
    drafts.delete_draft(indoor_draft(engineer, customer))
    assert not Session.objects.exists()
    entry = AuditRecord.objects.get(action="deleted", object_type="measurements.session")
    assert entry.changes["values"][0]["p1.r1:LA"] == "29,4"


def test_a_bad_method_setting_is_named_and_kept(supervisor):
    url = reverse("method-settings", args=["gost-23337-2014"])
    response = http_as(supervisor).post(url, {"citation": "Моя ссылка", "k1_table": "6: -1; 3: -3"})
    assert (list(response.context["form"].errors), "Моя ссылка" in response.text) == (["k1_table"], True)


def test_a_labs_only_meter_is_chosen_for_it(engineer, customer):
    meter = Instrument.objects.create(kind="meter", model="М", serial="1")
    for serial in "12":
        Instrument.objects.create(kind="calibrator", model="К", serial=serial)
    site = Site.objects.create(name="Школа", address="Адрес", time_zone="Asia/Omsk")
    values = session_of(drafts.create_protocol(engineer, "gost-23337-2014", customer, site)).values
    assert (values["meter"], "calibrator" in values) == (str(meter.pk), False)
