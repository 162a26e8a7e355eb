from datetime import date

from django.test import Client as HttpClient

from labs.models import Lab
from labs.services.setup import setup_link
from measurements.directory import services
from measurements.models import Instrument, LimitSet, Verification
from tests.cast import PASSWORD, http_as

METER = {"model": "Шумомер-1", "maker": "Завод", "serial": "1", "accuracy_class": 1, "error_db": "0,7"}
CERTIFICATE = {"certificate-number": "С-АБ/15-03-2026/123456789", "certificate-valid_until": "14.03.2027"}


def of(kind, fields):
    return {f"{kind}-{name}": value for name, value in fields.items()}


def test_the_first_page_takes_the_details_and_leads_to_the_instruments(db):
    details = {"legal_name": "ООО «Т»", "address": "г. П", "phone": "1", "accreditation_number": "RA.RU.1"}
    account = {"name": "П", "email": "p@example.org", "new_password": PASSWORD, "repeated_password": PASSWORD}
    answer = HttpClient().post(setup_link(), {"lab_name": "Т", "time_zone": "Europe/Moscow", **details, **account})
    assert answer.url == "/instruments/kit/" and Lab.objects.filter(**details).exists()


def test_the_kit_leads_through_the_limits_to_a_colleague(head):
    http, limits = http_as(head), LimitSet.objects.get()
    answer = http.post("/instruments/kit/", of("meter", METER | CERTIFICATE), follow=True)
    assert list(Verification.objects.values_list("instrument__kind", "valid_from")) == [("meter", date(2026, 3, 15))]
    assert Instrument.objects.count() == 1 and answer.context["limit_set"] == limits
    url = f"/limits/{limits.pk}/confirm/?{answer.request['QUERY_STRING']}"
    assert 'value="supervisor" selected' in http.post(url, {"version": answer.context["version"]}, follow=True).text


def test_a_faulty_kit_saves_nothing_and_keeps_what_was_typed(engineer):
    for fault, message in (
        (of("calibrator", CERTIFICATE), "This field is required"),
        (of("calibrator", METER), "already on the list"),
        (of("weather", METER | {"serial": "2", "wind_error_m_s": "много"}), "Enter a number"),
    ):
        text = http_as(engineer).post("/instruments/kit/", of("meter", METER) | fault).text
        assert message in text and 'value="Шумомер-1"' in text and not Instrument.objects.exists()


def test_a_place_is_copied_with_both_periods_and_says_where_it_is_from(engineer, supervisor):
    limits, zone = LimitSet.objects.get(), "Граница санитарно-защитной зоны"
    services.confirm_limits(limits, supervisor, services.limits_version(limits))
    originals = list(limits.rows.filter(place__startswith="Территории, прилегающие"))

    def copy(place):
        return http_as(engineer).post(f"/limits/{limits.pk}/copy/", {"row": originals[0].pk, "place": place})

    assert copy(zone).status_code == 302
    copies = limits.rows.filter(place=zone)
    assert [(row.period, row.levels["LAeq"]) for row in copies] == [("day", 55), ("night", 45)]
    assert [row.levels for row in copies] == [row.levels for row in originals]
    assert all(row.source.endswith("5.35, по строке «Территории, прилегающие к жилым домам»") for row in copies)
    assert LimitSet.objects.get().confirmed_at is None
    assert "already on the list" in copy(zone.upper()).text and limits.rows.count() == 11
