import json

import pytest
from django.urls import reverse

from labs.errors import Refused
from labs.models import AuditRecord, Notification
from labs.scope import acting_as
from measurements.models import Instrument, LimitRow
from protocols.models import Submission
from protocols.services import review
from protocols.services.drafts import current
from protocols.snapshot import fingerprint, freeze
from tests.builders import indoor_draft, issued, session_of, submitted, type_in
from tests.cast import PASSWORD, http_as


@pytest.fixture
def draft(engineer, customer, supervisor):
    return indoor_draft(engineer, customer)


def approve(member, protocol, password=PASSWORD, submission=None):
    data = {"submission": submission or protocol.submission_id, "password": password, "confirm_limits": "on"}
    return http_as(member).post(reverse("review-approve", args=[protocol.pk]), data)


def told(member):
    return list(Notification.objects.filter(member=member).order_by("pk").values_list("text", flat=True))


def test_an_unfinished_draft_is_refused_with_its_gaps(draft):
    type_in(draft, {"purpose": ""})
    type_in(session_of(draft), {"humidity": ""})
    with pytest.raises(Refused) as refusal:
        submitted(draft)
    assert refusal.value.reasons == [
        "Not filled in: Purpose of the measurements.",
        "Спальня, ночью — Not filled in: Relative humidity, per cent.",
    ]


def test_a_deviation_needs_a_reason_which_the_supervisor_sees(draft, supervisor):
    type_in(session_of(draft), {"windows_closed": "no"})
    with pytest.raises(Refused, match=r"Reason for the deviation from 6\.5"):
        submitted(draft)
    type_in(session_of(draft), {"reason-windows-open": "Окно не закрывается"})
    assert "Окно не закрывается" in http_as(supervisor).get(reverse("review", args=[submitted(draft).pk])).text


def test_the_snapshot_outlives_changes_to_the_directory(draft, supervisor):
    protocol = submitted(draft)
    Instrument.objects.update(error_db=3, model="Другой")
    LimitRow.objects.update(levels={"LAeq": 1})
    approve(supervisor, protocol)
    submission = current(protocol).submission
    assert submission.results[0]["result"]["points"][0]["quantities"]["LA"]["limit"] == 30
    assert submission.snapshot["sessions"][0]["case"]["meter"]["error_db"] == 0.7
    assert current(protocol).state == "issued"


def test_return_resubmit_and_the_changes_between(draft, engineer, supervisor):
    first = submitted(draft)
    data = {"submission": first.submission_id, "comment": "Проверьте замер 1"}
    http_as(supervisor).post(reverse("review-return", args=[first.pk]), data)
    assert "Проверьте замер 1" in told(engineer)[-1]
    assert "Проверьте замер 1" in http_as(engineer).get(first.get_absolute_url()).text

    type_in(session_of(draft), {"p1.r1:LA": "29.6"})
    Instrument.objects.filter(kind="meter").update(error_db=0.5)
    second = submitted(draft)
    changes = http_as(supervisor).get(reverse("review", args=[second.pk])).context["changes"]
    assert changes[0] == {"label": "Спальня, ночью — Точка 1, Замер 1: LA, дБА", "old": "29,4", "new": "29,6"}
    assert len(changes) == 2
    assert ("0,7" in changes[1]["old"], "0,5" in changes[1]["new"]) == (True, True)

    assert "submitted again" in approve(supervisor, second, submission=first.submission_id).text
    assert current(second).state == "in_review"


@pytest.mark.parametrize("part", ["typed", "measured", "authored"])
def test_nobody_approves_their_own_work(part, engineer, supervisor, head, customer):
    protocol = indoor_draft(supervisor if part == "authored" else engineer, customer)
    if part != "authored":
        with acting_as(supervisor if part == "typed" else engineer):
            type_in(
                session_of(protocol), {"conditions": "Тихо"} if part == "typed" else {f"staff-{supervisor.pk}": "1"}
            )
    protocol = submitted(protocol)
    assert (len(told(supervisor)), len(told(head))) == (0, 1)
    assert "another supervisor must approve" in approve(supervisor, protocol).text
    assert current(protocol).number == ""
    approve(head, protocol)
    assert current(protocol).state == "issued"


def test_approval_needs_the_password_and_happens_once(draft, supervisor):
    protocol = submitted(draft)
    assert "The password is wrong" in approve(supervisor, protocol, "guess").text
    assert current(protocol).state == "in_review"
    assert approve(supervisor, protocol).status_code == 302
    assert "not in review any more" in approve(supervisor, protocol).text
    assert current(protocol).serial == 1


def test_approval_waits_for_the_results_and_stops_at_an_error(draft, supervisor):
    protocol = submitted(draft)
    Submission.objects.update(results=None, pending=True)
    assert "still being calculated" in approve(supervisor, protocol).text
    error = {"code": "x", "clause": "5.5", "severity": "error", "message": "Недействительно"}
    Submission.objects.update(results=[{"result": {"findings": [error]}, "version": 99}], pending=False)
    with pytest.raises(Refused, match="Недействительно"):
        review.approve(supervisor, protocol, protocol.submission_id)


def test_only_a_maker_takes_it_back(draft, engineer, supervisor):
    protocol = submitted(draft)
    with pytest.raises(Refused, match="Only someone who worked"):
        review.recall(supervisor, protocol)
    review.recall(engineer, protocol)
    assert (current(protocol).state, current(protocol).job.locked) == ("draft", False)


def test_everyone_concerned_is_told_and_the_client_only_of_the_issue(
    draft, engineer, supervisor, client_member, other_client_member
):
    number = issued(draft).number
    assert told(client_member) == [f"Protocol No. {number} is ready to download."]
    assert told(other_client_member) == []
    assert ["approved" in told(engineer)[0], "issued" in told(engineer)[1], "issued" in told(supervisor)[1]] == [
        True
    ] * 3


def test_the_trail_holds_a_fingerprint_of_what_was_approved_and_each_preview(draft, supervisor):
    protocol = submitted(draft)
    http_as(supervisor).get(reverse("submission-preview", args=[protocol.submission_id]))
    approve(supervisor, protocol)
    stored = current(protocol).submission
    noted = {entry.action: entry.changes for entry in AuditRecord.objects.filter(job_id=protocol.job_id)}
    assert noted["frozen"]["sha256"][1] == fingerprint(stored.snapshot)
    assert noted["endorsed"]["sha256"][1] == fingerprint([stored.snapshot, stored.results])
    assert noted["downloaded"]["file"][1] == f"Draft protocol {protocol.pk}.pdf"
    stored.snapshot["sessions"][0]["case"]["points"][0]["readings"][0]["LA"] += 0.1
    assert noted["frozen"]["sha256"][1] != fingerprint(stored.snapshot)


def test_a_snapshot_comes_back_from_the_database_in_its_own_order(draft):
    frozen = freeze(current(draft))
    assert json.dumps(submitted(draft).submission.snapshot) == json.dumps(frozen)
