from datetime import date, timedelta

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from labs.errors import Refused
from labs.models import Lab
from labs.scope import no_lab
from protocols import tasks
from protocols.models import Protocol, SealKey, TrustedCertificate, months_later
from protocols.services.closing import cancel
from protocols.services.drafts import current
from protocols.services.planning import plan
from tests.api.calls import api_as
from tests.builders import issued, outdoor_draft, session_of, type_in
from tests.cast import http_as
from tests.issued.steps import amendment_of, page, told
from tests.register.rows import found, issued_row, row
from tests.register.test_home import piles

DAY = date(2031, 3, 31)


def test_an_assignee_is_told_and_is_no_writer_yet(engineer, supervisor, head, customer):
    job = plan(head, row(head, customer), engineer, DAY, 3)
    assert (current(job).assignee, current(job).due_on, current(job).repeat_months) == (engineer, DAY, 3)
    assert current(job).job.writers == [head.pk]
    plan(head, job, engineer, date(2031, 4, 1))
    plan(head, job, supervisor)
    assert told(engineer) == [
        "Head has assigned you a job, due on 31.03.2031: ООО «Заказчик», Дом.",
        "Head has set the due date of a job to 01.04.2031: ООО «Заказчик», Дом.",
        "Head has taken a job off your list: ООО «Заказчик», Дом.",
    ]
    assert told(supervisor) == ["Head has assigned you a job: ООО «Заказчик», Дом."]
    assert told(head) == []


def test_what_cannot_be_planned(engineer, customer, client_member, outsider):
    job = row(engineer, customer)
    for arguments, reason in (
        ((client_member,), "member of staff"),
        ((outsider,), "member of staff"),
        ((None, None, 3), "needs a due date"),
        ((None, DAY, 2), "1, 3, 6 or 12"),
    ):
        with pytest.raises(Refused, match=reason):
            plan(engineer, job, *arguments)
    cancel(engineer, job, "Заказ отозван")
    with pytest.raises(Refused, match="cancelled"):
        plan(engineer, job, engineer)


@pytest.fixture
def sweep_on(monkeypatch):
    def sweep(day):
        with monkeypatch.context() as patch, no_lab():
            patch.setattr(Lab, "today", lambda lab: day)
            tasks.recur()
        return list(Protocol.objects.order_by("pk").values_list("due_on", "repeat_months"))

    return sweep


def test_months_are_added_by_the_calendar():
    assert months_later(date(2031, 11, 15), 3) == date(2032, 2, 15)
    assert months_later(date(2031, 1, 30), 1) == date(2031, 2, 28)
    assert months_later(date(2031, 9, 30), 3) == date(2031, 12, 31)
    assert months_later(date(2032, 2, 29), 12) == date(2033, 2, 28)


@given(st.dates(date(1950, 1, 1), date(2100, 12, 31)), st.sampled_from([1, 3, 6, 12]))
def test_a_round_falls_in_the_right_month_near_the_same_day(day, months):
    later = months_later(day, months)
    assert (later.year - day.year) * 12 + later.month - day.month == months and abs(later.day - day.day) <= 3


def test_a_job_comes_round_once_two_weeks_ahead(protocol, engineer, supervisor, sweep_on):
    plan(supervisor, protocol, engineer, DAY, 3)
    assert sweep_on(date(2031, 6, 15)) == [(DAY, 3)]
    for _again in range(2):
        assert sweep_on(date(2031, 6, 16)) == [(DAY, None), (date(2031, 6, 30), 3)]
    job = current(protocol).next_job
    assert (job.state, job.assignee, job.job.site, job.job.writers) == (
        "draft",
        engineer,
        protocol.job.site,
        [engineer.pk],
    )
    assert session_of(protocol).values["p1.r1:LA"] and "p1.r1:LA" not in session_of(job).values
    assert told(engineer)[-1].startswith("A recurring job has come round, due on 30.06.2031")
    with pytest.raises(Refused, match="made already"):
        plan(engineer, protocol, engineer, DAY, 3)
    assert sweep_on(date(2032, 4, 10))[2:] == [(date(2032, 3, 31), 3)]


def test_repeating_by_hand_is_the_next_round_and_cancelling_ends_the_series(protocol, engineer, sweep_on):
    plan(engineer, protocol, None, DAY, 1)
    http_as(engineer).post(f"/protocols/{protocol.pk}/repeat/")
    assert sweep_on(date(2031, 4, 20)) == [(DAY, None), (date(2031, 4, 30), 1)]
    job = current(protocol).next_job
    assert "will no longer recur" in page(engineer, "protocol-cancel", job.pk)
    cancel(engineer, job, "Договор расторгнут")
    assert len(sweep_on(date(2031, 9, 1))) == 2


def test_a_series_follows_an_amendment_pauses_in_the_archive_and_outlives_its_assignee(
    protocol, engineer, head, sweep_on
):
    plan(engineer, protocol, engineer, DAY, 12)
    amendment = issued(amendment_of(protocol, purpose="Исправленная цель"))
    engineer.is_active, protocol.client.archived = False, True
    engineer.save()
    protocol.client.save()
    assert sweep_on(date(2032, 3, 31)) == [(DAY, None), (DAY, 12)]
    protocol.client.archived = False
    protocol.client.save()
    sweep_on(date(2032, 3, 31))
    job = current(amendment).next_job
    assert (job.author, job.assignee, job.values["purpose"]) == (head, None, "Исправленная цель")


def test_the_page_and_the_api(engineer, supervisor, customer, outsider):
    job, http = row(supervisor, customer), http_as(supervisor)
    answer = http.post(f"/protocols/{job.pk}/plan/", {"assignee": engineer.pk, "repeat_months": 3})
    assert "needs a due date" in answer.text and f'value="{engineer.pk}" selected' in answer.text
    http.post(f"/protocols/{job.pk}/plan/", {"assignee": engineer.pk, "due_on": "31.03.2031", "repeat_months": 3})

    def change(**body):
        return api_as(engineer).patch(f"/api/v1/protocols/{job.pk}/plan/", body, content_type="application/json").json()

    changed = change(repeat_months=None)
    assert [changed[key] for key in ("assignee", "due_on", "repeat_months")] == [engineer.pk, "2031-03-31", None]
    assert change(repeat_months=6)["repeat_months"] == 6
    assert "assignee" in change(assignee=outsider.pk)["fields"]


def test_the_home_page_shows_what_is_late_and_due(lab, engineer, supervisor, customer):
    def due(days, **fields):
        return row(supervisor, customer, due_on=lab.today() + timedelta(days), **fields).pk

    later, today, late = (due(days, assignee=engineer) for days in (9, 0, -1))
    others = due(-5)
    due(-9, assignee=engineer, state="cancelled")
    done = issued_row(engineer, customer, "1", due_on=lab.today() - timedelta(3), repeat_months=3)
    assert piles(engineer) == {"late": [late], "coming": [today, later], "recurring": [done.pk]}
    assert piles(supervisor)["late"] == [others, late]
    assert found(http_as(engineer), due="late", assignee=engineer.pk) == [late]


def test_the_home_page_shows_certificates_that_lapse(head):
    def trust(name, days):
        until = timezone.now() + timedelta(days)
        fields = {"subject": name, "fingerprint": str(days), "valid_from": timezone.now(), "valid_until": until}
        TrustedCertificate.objects.create(name=name, **fields)

    for name, days in (("Скоро", 59), ("Нескоро", 61), ("Давно", -15), ("Вчера", -1), ("Продлён", 5), ("Продлён", 370)):
        trust(name, days)
    SealKey.objects.create(subject="Печать", valid_until=timezone.now() + timedelta(10), generated=True)
    assert [each.name for each in http_as(head).get("/").context["certificates"]] == ["Вчера", "Печать", "Скоро"]


def test_a_cancelled_job_has_nothing_left_to_do(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    type_in(session_of(protocol), {"date": ""})
    http, url = http_as(engineer), protocol.get_absolute_url()
    assert "To do before submission" in http.get(url).text
    cancel(engineer, protocol, "The client withdrew.")
    assert "To do before submission" not in http.get(url).text


def test_an_assignee_may_cancel_and_is_told_of_a_cancellation(engineer, supervisor, customer):
    first, second = (plan(supervisor, row(supervisor, customer), engineer) for _ in range(2))
    cancel(engineer, first, "Заказчик передумал")
    cancel(supervisor, second, "Заказ отозван")
    assert current(first).state == "cancelled" and told(engineer)[-1].endswith("Reason: Заказ отозван")
