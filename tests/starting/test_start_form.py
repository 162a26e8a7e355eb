"""One form starts a job."""

from datetime import date

import pytest
from django.urls import reverse

from labs.models import Client, Role
from labs.scope import in_lab
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, JobTemplate, LimitRow, LimitSet, Site, SitePoint
from measurements.services.sessions import copy_session
from protocols.models import Protocol
from protocols.services.templates import offered
from tests.builders import kit_of, session_of, sync, type_in
from tests.cast import http_as, make_member
from tests.starting.steps import COMPANY, NEW, cells, send, shown, started

UNCONFIRMED = "Check the list “Assumptions to confirm”, and confirm it."
SHIPPED = ("flat", "facade", "zone", "traffic")


def problems(session):
    return evaluate(session).sheet.problems


def test_a_private_person_needs_no_legal_address(engineer):
    protocol = started(engineer, "flat", client_name="Жильцова А. С.", client_address="ул. Лесная, 12", basis="№ 1")
    client, site = protocol.client, protocol.job.site
    assert (client.kind, client.legal_address, client.actual_address) == ("person", "", "ул. Лесная, 12")
    assert (site.name, site.address, site.time_zone) == ("Квартира", "ул. Лесная, 12", "Europe/Moscow")
    assert protocol.values == {"purpose": "Оценка шума в жилом помещении", "basis": "№ 1"}


@pytest.mark.parametrize(("kind", "saved"), [("person", True), ("company", False), ("", False)])
def test_nor_on_the_clients_own_page(engineer, kind, saved):
    http_as(engineer).post(reverse("client-new"), {"name": "Некто", "kind": kind})
    assert Client.objects.exists() == saved


def test_a_chosen_client_lends_its_address_and_what_is_typed_under_it_is_ignored(engineer, customer):
    protocol = started(engineer, "zone", client=customer.pk)
    assert (protocol.client, protocol.job.site.address, Client.objects.count()) == (customer, customer.legal_address, 1)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"client_name": " "}, "client_name"),
        ({"client_name": "ООО «Заказчик»", "client_address": "г. примерск,  ул. Вторая, 2"}, "client_name"),
        ({"client_address": "", "same_address": "", "site_address": "Адрес"}, "client_address"),
        ({"client_address": "", "is_private": "on"}, "same_address"),
        ({"same_address": ""}, "site_address"),
        ({"site_name": ""}, "site_name"),
        ({"inn": "123"}, "inn"),
        ({"client_name": "я" * 301}, "client_name"),
        ({"basis_date": "0026-01-01"}, "basis_date"),
        ({"c1__pressure": "750"}, "c1-pressure"),
        ({"c0__wind": "тихо"}, "c0-wind"),
        ({"a__kind": "loud"}, "a-kind"),
        ({"a__points": "0"}, "a-points"),
        ({"witness": "a\x00b"}, "witness"),
    ],
)
def test_a_fault_names_its_field_makes_nothing_and_loses_nothing(engineer, customer, typed, field):
    response = send(engineer, f"{NEW}?template=zone", **{**COMPANY, "basis": "№ 7", "c0__humidity": "55", **typed})
    assert list(response.context["form"].errors) == [field]
    assert (shown(response)["basis"], shown(response)["c0-humidity"]) == ("№ 7", "55")
    assert (Client.objects.count(), Site.objects.count(), Protocol.objects.count()) == (1, 0, 0)


def test_a_refused_schedule_leaves_no_client_behind(engineer):
    response = send(engineer, f"{NEW}?template=zone", **COMPANY, repeat_months="3")
    assert "needs a due date" in response.text
    assert (Client.objects.count(), Site.objects.count(), Protocol.objects.count()) == (0, 0, 0)


def test_changing_the_template_keeps_what_was_typed_and_not_what_was_assumed(engineer):
    response = send(engineer, f"{NEW}?template=flat", switch="zone", client_name="Некто", c0__temperature="21")
    now = shown(response)
    assert (now["client_name"], now["c0-temperature"], now["is_private"]) == ("Некто", "21", "on")
    assert (now["site_name"], now["a-place"], now["a-points"]) == ("Санитарно-защитная зона", "zone_boundary", "4")
    assert "санитарно-защитной" in now["purpose"] and not Protocol.objects.exists()


@pytest.mark.parametrize("template", SHIPPED)
def test_a_shipped_template_presets_no_figure_and_shows_all_that_it_assumes(engineer, template):
    kit_of(engineer.lab)
    listed = {name.partition("-")[2] for name in shown(http_as(engineer).get(f"{NEW}?template={template}"))}
    protocol = started(engineer, template)
    for session in protocol.job.sessions.all():
        sheet = evaluate(session).sheet.cells
        assert not sheet.errors and "limit" in session.values
        for key in session.values:
            assert sheet.seen[key][0].kind in ("choice", "flag", "text", "long"), key
            assert key in listed or key in ("title", "period") or key.endswith(":name"), key
    assert [item.key for item in offered()] == list(SHIPPED)


def test_the_zone_has_a_day_and_a_night_each_with_its_limits_and_conditions(engineer):
    protocol = started(engineer, "zone", c0__temperature="12", c1__temperature="-3", c1__none="on", a__origin="rail")
    day, night = (evaluate(session).case for session in protocol.job.sessions.all())
    assert [(case["period"], case["limits"]["LAeq"]) for case in (day, night)] == [("day", 55), ("night", 45)]
    assert (day["weather"]["temperature_c"], night["weather"]["temperature_c"]) == (12, -3)
    assert ("fog" in day["weather"], night["weather"]["fog"], night["weather"]["precipitation"]) == (False,) * 3
    assert (day["noise"]["origin"], night["noise"]["origin"], len(day["points"])) == ("rail", "rail", 4)


def test_an_archived_set_of_limits_is_not_assumed(engineer):
    LimitSet.objects.update(archived=True)
    assert "limit" not in cells(started(engineer, "flat"))[0]


def test_a_confirmed_set_is_preferred(engineer):
    LimitSet.objects.update(confirmed_at="2024-01-01T00:00Z")
    own = LimitRow.objects.first()
    LimitRow.objects.create(limit_set=LimitSet.objects.create(name="Новый"), place=own.place, period="day")
    assert cells(started(engineer, "flat"))[0]["limit"] == str(own.pk)


def test_a_sites_own_points_replace_the_templates(engineer):
    site = Site.objects.create(name="Дом", address="Адрес", time_zone="UTC")
    SitePoint.objects.create(site=site, name="Т1", height_m=1.5)
    values = cells(started(engineer, "facade", site=site.pk))[0]
    assert {key: text for key, text in values.items() if ":" in key} == {"p1:name": "Т1", "p1:height": "1.5"}


def test_of_two_meters_neither_is_guessed(engineer):
    kit = kit_of(engineer.lab)
    assert cells(started(engineer, "flat"))[0]["meter"] == str(kit.meter.pk)
    Instrument.objects.create(kind="meter", model="Второй", serial="2")
    values = cells(started(engineer, "zone", client_name="Другой"))[0]
    assert ("meter" in values, values["calibrator"]) == (False, str(kit.calibrator.pk))


def test_assumptions_bar_submission_until_they_are_confirmed_on_the_sheet(engineer):
    protocol = started(engineer, "flat", go="later")
    session, http = session_of(protocol), http_as(engineer)
    assert UNCONFIRMED in problems(session)
    assert UNCONFIRMED in problems(copy_session(session, protocol.job, with_readings=False))
    type_in(session, {"windows_closed": "no"})
    assert "Windows and doors are closed:</button> no" in http.get(reverse("session", args=[session.pk])).text
    answer = sync(http, reverse("session-sync", args=[session.pk]), action="confirm-assumed").json()
    type_in(session, answer["set"])
    assert UNCONFIRMED not in problems(session)


def test_a_job_for_another_is_theirs_to_measure_and_to_confirm(engineer):
    other = make_member(Role.ENGINEER, "other")
    protocol = started(engineer, "flat", assignee=other.pk, due_on="2031-05-06", repeat_months="3")
    assert (protocol.assignee, protocol.due_on, protocol.repeat_months) == (other, date(2031, 5, 6), 3)
    assert [key for key in cells(protocol)[0] if key.startswith("staff-")] == [f"staff-{other.pk}"]
    assert UNCONFIRMED in problems(session_of(protocol))


def test_another_labs_template_is_not_offered(engineer, outsider):
    with in_lab(outsider.lab_id):
        theirs = JobTemplate.objects.create(name="Чужой", method="gost-23337-2014", sessions=[{}])
    response = http_as(engineer).post(NEW, {"template": theirs.pk, **COMPANY, "site_name": "Дом"})
    assert ("Чужой" in response.text, shown(response)["client_name"]) == (False, COMPANY["client_name"])
    assert not Protocol.objects.exists()
