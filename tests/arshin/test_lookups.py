import threading
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from labs.models import AuditRecord, Lab
from labs.scope import in_lab
from measurements.arshin import lookups
from measurements.directory.instrument_forms import InstrumentForm
from measurements.directory.reminders import send_reminders
from measurements.directory.standing import standing_of
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, RegisterLookup, RegisterTurn, Verification
from noiselab.api.forms import save
from tests.arshin.stand_in import HANG, HTML, TYPE
from tests.builders import indoor_draft, session_of
from tests.cast import http_as
from tests.directory.records import make_instrument


@pytest.fixture
def meter(lab):
    return make_instrument(serial="0001", type_number=TYPE)


@pytest.fixture
def ago(lab):
    return lambda days: lab.today() - timedelta(days)


def look_up(member, instrument):
    page = http_as(member).post(reverse("instrument-arshin", args=[instrument.pk]), follow=True)
    instrument.refresh_from_db()
    return page.text


def accept(member, instrument, record):
    url = reverse("instrument-arshin-accept", args=[instrument.pk])
    return http_as(member).post(url, {"record": record}, follow=True).text


def later(**span):
    """As if that much time had passed."""
    for model, name in ((RegisterLookup, "due_at"), (RegisterTurn, "until")):
        for row in model.objects.all():
            model.objects.filter(pk=row.pk).update(**{name: getattr(row, name) - timedelta(**span)})


def test_it_is_off_by_default(settings, engineer, meter):
    assert not settings.ARSHIN_URL
    lookups.sweep()
    assert "Verifications in Arshin" not in look_up(engineer, meter)
    assert not RegisterLookup.objects.exists()


def test_a_record_is_added_by_one_click_and_only_once(register, engineer, meter, ago):
    record = register.add(ago(10))
    assert f'name="record" value="{record}"' in look_up(engineer, meter)
    assert not Verification.objects.exists()
    assert "Already added" in accept(engineer, meter, record)
    added = meter.verifications.get()
    assert (added.valid_from, added.valid_until, added.issuer) == (ago(10), ago(-354), "ФБУ «Вымышленный ЦСМ»")
    assert added.record_url.endswith(record)
    assert AuditRecord.objects.get(object_type="measurements.verification").actor_id == engineer.pk
    for again in (record, "1-1", ""):
        assert "no longer on offer" in accept(engineer, meter, again)
    added.valid_until = ago(-400)
    added.save()
    assert "entered with other dates" in look_up(engineer, meter)


def test_a_later_unfit_record_warns_everywhere_until_a_new_certificate(register, engineer, customer, ago):
    session = session_of(indoor_draft(engineer, customer))
    meter = Instrument.objects.get(kind="meter")
    meter.type_number = TYPE
    meter.save()
    notice = register.add(ago(20), fit=False)
    for _twice in range(2):
        assert f"was found unfit on {ago(20):%d.%m.%Y}" in look_up(engineer, meter)
    send_reminders(ago(0))
    assert ["found unfit" in note.text for note in engineer.notifications.all()] == [True]
    assert "no longer on offer" in accept(engineer, meter, notice)
    assert f"Found unfit on {ago(20):%d.%m.%Y}" in http_as(engineer).get("/").text
    found = evaluate(session)
    assert any("found unfit" in text for text in found.sheet.warnings)
    assert found.obstacles() == []

    repaired = register.add(ago(1))
    look_up(engineer, meter)
    assert "was found unfit" not in accept(engineer, meter, repaired)
    assert standing_of(meter, ago(0)).state == "valid"
    # The visit fell between the notice and the new certificate.
    assert any("found unfit" in text for text in evaluate(session).sheet.warnings)


def test_an_earlier_unfit_record_or_another_type_s_warns_of_nothing(register, engineer, ago):
    meter = make_instrument(serial="0001")
    register.add(ago(200), fit=False)
    own = register.add(ago(100))
    register.add(ago(5), fit=False, type_number="11111-11")
    page = look_up(engineer, meter)
    assert ("Serial numbers repeat" in page, "Счётчики" in page, meter.unfit_on) == (True, True, None)
    page = accept(engineer, meter, own)
    meter.refresh_from_db()
    assert ("Serial numbers repeat" in page, "Счётчики" in page, meter.unfit_on) == (False, False, ago(200))
    assert (standing_of(meter, ago(0)).state, engineer.notifications.count()) == ("valid", 0)


def test_a_corrected_serial_number_drops_what_was_found_under_the_old_one(register, engineer, meter, ago):
    register.add(ago(5), fit=False)
    look_up(engineer, meter)
    assert meter.unfit_on == ago(5)
    meter = save(InstrumentForm, meter, {"serial": "0002"})
    assert meter.unfit_on is None
    assert "not been looked up" in http_as(engineer).get(reverse("instrument", args=[meter.pk])).text
    lookups.sweep()
    assert (RegisterLookup.objects.get().serial, RegisterLookup.objects.get().records) == ("0002", [])


def test_the_sweep_asks_weekly_about_instruments_in_use_of_real_labs(register, meter, outsider):
    make_instrument(serial="0002", archived=True)
    with in_lab(outsider.lab_id):
        make_instrument(serial="0003")
    Lab.objects.filter(pk=outsider.lab_id).update(is_demo=True)
    for days, asked in ((0, 5), (6, 5), (1, 10)):
        later(days=days)
        lookups.sweep()
        assert [query["mi_number"] for _path, query, _at in register.requests] == ["0001"] * asked


def test_an_outage_keeps_the_records_and_leaves_the_service_alone(register, engineer, meter, ago):
    record = register.add(ago(10))
    look_up(engineer, meter)
    register.script = [HTML]
    page = look_up(engineer, meter)
    assert "no usable answer" in page
    assert record in page

    later(minutes=11)
    register.script, before = [(429, {"Retry-After": "7200"}, "")], len(register.requests)
    lookups.sweep()
    later(minutes=119)
    assert "Asking Arshin" in look_up(engineer, meter)
    assert len(register.requests) == before + 1
    poll = reverse("instrument-arshin", args=[meter.pk])
    assert "HX-Refresh" not in http_as(engineer).get(poll)
    later(minutes=2)
    lookups.sweep()
    assert (RegisterLookup.objects.get().outcome, http_as(engineer).get(poll)["HX-Refresh"]) == ("done", "true")


def test_a_partial_answer_keeps_a_warning_and_a_whole_one_can_lift_it(register, engineer, meter, ago):
    register.add(ago(5), fit=False)
    look_up(engineer, meter)
    register.items.clear()
    register.script = [(200, {}, '{"result": {"count": 1, "items": []}}')] * 2
    assert "did not give all" in look_up(engineer, meter)
    assert meter.unfit_on == ago(5)
    assert "Nothing was found" in look_up(engineer, meter)
    assert meter.unfit_on is None


def test_one_process_asks_at_a_time_and_a_dead_one_s_turn_runs_out(register, meter):
    dead = lookups.Turn()
    assert dead.take()
    lookups.sweep()
    assert register.requests == []
    later(seconds=lookups.LEASE_S)
    lookups.sweep()
    assert len(register.requests) == 5
    with pytest.raises(lookups.TurnLost):
        dead.keep()


def test_a_register_that_hangs_holds_no_worker(transactional_db, register, settings, meter):
    settings.TASK_MODE, register.script = "thread", [HANG]
    lookups.sweep()
    (thread,) = [thread for thread in threading.enumerate() if thread.name == "arshin"]
    assert RegisterLookup.objects.get().awaited
    meter.save()
    register.released.set()
    thread.join(60)
    assert RegisterLookup.objects.get().due_at > timezone.now() + timedelta(days=6)


def test_removing_a_certificate_added_by_mistake_lifts_its_type_s_warning(register, engineer, ago):
    meter, wrong = make_instrument(serial="0001"), register.add(ago(100), type_number="11111-11")
    register.add(ago(5), fit=False, type_number="11111-11")
    look_up(engineer, meter)
    assert "was found unfit" in accept(engineer, meter, wrong)
    http_as(engineer).post(reverse("verification-delete", args=[meter.verifications.get().pk]))
    assert Instrument.objects.get().unfit_on is None
