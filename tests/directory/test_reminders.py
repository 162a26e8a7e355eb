from datetime import date, timedelta

import pytest
from django.urls import reverse

from labs.scope import in_lab, no_lab
from measurements.directory.reminders import send_reminders
from measurements.directory.standing import standing_of, verifications_due
from measurements.tasks import remind
from tests.cast import http_as
from tests.directory.records import make_instrument, make_verification


@pytest.fixture
def meter(lab):
    """Verified for the whole of 2026."""
    return make_verification(make_instrument()).instrument


@pytest.mark.parametrize(
    ("today", "state"),
    [
        (date(2025, 12, 31), "missing"),
        (date(2026, 1, 1), "valid"),
        (date(2026, 10, 31), "valid"),
        (date(2026, 11, 1), "expiring"),
        (date(2026, 12, 31), "expiring"),
        (date(2027, 1, 1), "lapsed"),
    ],
)
def test_standing(meter, today, state):
    assert standing_of(meter, today).state == state


@pytest.mark.parametrize(("starts", "state"), [(date(2027, 1, 1), "valid"), (date(2027, 1, 2), "expiring")])
def test_the_next_certificate_counts_only_without_a_gap(meter, starts, state):
    make_verification(meter, starts, date(2027, 12, 31))
    assert standing_of(meter, date(2026, 12, 20)).state == state


def test_each_reminder_is_sent_once(meter, engineer, client_member):
    sent = []
    for day in (date(2026, 10, 25) + timedelta(days) for days in range(80)):
        before = engineer.notifications.count()
        send_reminders(day)
        send_reminders(day)
        sent += [day] * (engineer.notifications.count() - before)
    assert sent == [date(2026, 11, 1), date(2026, 12, 1), date(2026, 12, 24), date(2027, 1, 1)]
    assert engineer.notifications.first().text == "The verification of Шумомер П-1 № 001 ended on 31.12.2026."
    assert not client_member.notifications.exists()

    make_verification(meter, date(2027, 1, 20), date(2028, 1, 19))
    send_reminders(date(2028, 1, 15))
    assert engineer.notifications.count() == 5


def test_the_task_tells_each_lab_of_its_own(lab, engineer, outsider):
    make_verification(make_instrument(), date(2020, 1, 1), lab.today() + timedelta(3))
    make_verification(make_instrument("archived", archived=True), date(2020, 1, 1), lab.today())
    with no_lab():
        remind()
    assert engineer.notifications.count() == 1
    with in_lab(outsider.lab_id):
        assert not outsider.notifications.exists()


def test_the_urgent_come_first(lab, engineer):
    for serial, days in (("1 valid", 200), ("2 soon", 5), ("3 lapsed", -5)):
        make_verification(make_instrument(serial), date(2020, 1, 1), lab.today() + timedelta(days))
    make_instrument("4 never")
    make_instrument("5 tripod", kind="other")
    assert [item.instrument.serial for item in verifications_due(lab.today())] == ["4 never", "3 lapsed", "2 soon"]
    page = http_as(engineer).get(reverse("instruments")).context["page"]
    assert [item.instrument.serial[0] for item in page] == list("43215")
