from contextlib import suppress
from copy import deepcopy

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.errors import Refused
from labs.models import Role
from labs.services import files
from measurements.entry.engine.tables import VERDICTS
from measurements.models import Attachment, Instrument
from protocols import tasks
from protocols.changes import changes_between
from protocols.models import Protocol
from protocols.services import review
from protocols.services.amendments import amend, withdraw
from protocols.services.drafts import current, delete_draft
from protocols.services.signatures import release_unsigned
from tests.builders import indoor_draft, issued, outdoor_draft, session_of, submitted, type_in
from tests.cast import PASSWORD, http_as, make_member
from tests.issued.steps import amendment_of, page, require_signature, told, valid_for


def test_an_untouched_copy_differs_in_nothing(plain_pdf, engineer, customer, supervisor, head):
    draft = outdoor_draft(engineer, customer)
    file = files.put(SimpleUploadedFile("log.txt", b"54,3"), "log.txt", "attachments")
    file.save()
    Attachment.objects.create(job=draft.job, file=file, caption="Журнал")
    old = issued(draft)
    for row in Instrument.objects.all():
        row.archived = True
        row.save()
    engineer.is_active = False
    engineer.save()
    new = submitted(amendment_of(old, head))
    assert new.submission.snapshot["replaces"] == {
        "number": old.number,
        "issued_on": old.issued_on.isoformat(),
        "reason": "Опечатка в фамилии",
        "changes": [],
    }
    assert new.submission.results == old.submission.results
    assert new.submission.snapshot["attachments"][0]["caption"] == "Журнал"


def test_the_old_one_is_superseded_when_the_new_one_is_released(protocol, client_member):
    stored = files.read(protocol.pdf)
    draft = amendment_of(protocol, witness="Новиков Н. Н.")
    assert valid_for(client_member) == [protocol.number]
    new = issued(draft)
    assert [(row["old"], row["new"]) for row in new.submission.snapshot["replaces"]["changes"]] == [
        ("Образцов О. О., представитель", "Новиков Н. Н.")
    ]
    assert (current(protocol).state, valid_for(client_member)) == ("superseded", [new.number])
    assert f"in place of No. {protocol.number}" in told(client_member)[-1]
    assert files.read(current(protocol).pdf) == stored


@pytest.mark.parametrize(("conformity", "now"), [("1", "exceeds"), ("0", None)])
def test_the_changes_begin_with_a_changed_conclusion(protocol, supervisor, conformity, now):
    draft = amendment_of(protocol, conformity=conformity)
    session = session_of(draft)
    # 60 dBA is far above any limit for a bedroom, and above the bands, which stay as they were.
    louder = {f"p1.r{number}:LA": "60" for number in (1, 2, 3)}
    type_in(session, louder | {"reason-level-against-bands": "Полосы измерены позже"})
    new = submitted(draft)
    with translation.override("ru"):
        expected = {"label": f"{session} — Заключение", "old": VERDICTS["complies"], "new": VERDICTS.get(now, "")}
        assert new.submission.snapshot["replaces"]["changes"][0] == expected
    assert f"{session} — Заключение" in page(supervisor, "review", new.pk)


def test_a_changed_instrument_is_listed_fact_by_fact(protocol):
    old = protocol.submission.snapshot
    new = deepcopy(old)
    meter, other, *_rest = new["sessions"][0]["instruments"]
    meter["error_db"] = 1.25
    other["verifications"] = [{"number": "С-1", "valid_from": "2026-02-01", "valid_until": "2027-01-31"}]
    error, certificate = changes_between(old, new)
    assert (error["label"].endswith(f"{meter['serial']}: Погрешность, ± дБ"), error["new"]) == (True, "1,25")
    assert certificate["new"] == "С-1 (01.02.2026 — 31.01.2027)"
    new = deepcopy(old)
    gone = new["sessions"][0]["instruments"].pop(0)
    (row,) = changes_between(old, new)
    assert row["old"].startswith(f"{gone['model']} № {gone['serial']}; ") and row["new"] == ""


def test_each_amendment_of_a_chain_needs_its_own_reason(protocol, engineer, client_member):
    second = issued(amendment_of(protocol))
    with pytest.raises(Refused, match="corrected already"):
        amend(engineer, protocol)
    third = amend(engineer, second)
    with pytest.raises(Refused, match="Reason for the amendment"):
        submitted(third)
    delete_draft(third)
    third = issued(amendment_of(second))
    assert third.submission.snapshot["replaces"]["number"] == second.number
    assert third.submission.snapshot["replaces"]["changes"] == []
    assert valid_for(client_member) == [third.number]


def test_whoever_wrote_the_original_cannot_approve_its_amendment(plain_pdf, engineer, customer, supervisor, head):
    new = submitted(amendment_of(issued(indoor_draft(head, customer)), engineer))
    assert head.pk in new.job.writers
    with pytest.raises(Refused, match="another supervisor"):
        review.approve(head, new, new.submission_id)


def test_an_abandoned_amendment_leaves_the_original_valid_and_can_be_taken_up(protocol, engineer, client_member):
    draft = submitted(amendment_of(protocol))
    review.recall(engineer, draft)
    colleague = make_member(Role.ENGINEER, "colleague")
    with pytest.raises(Refused, match=str(draft)):
        amend(colleague, protocol)
    assert draft.get_absolute_url() in page(colleague, "protocol", protocol.pk)
    assert valid_for(client_member) == [protocol.number]
    assert [issued(current(draft)).number] == valid_for(client_member)


@pytest.mark.parametrize("stage", ["none", "draft", "in_review", "approved"])
def test_a_withdrawn_protocol_can_still_be_replaced(protocol, supervisor, client_member, settings, stage):
    new = amendment_of(protocol) if stage != "none" else None
    if stage in ("in_review", "approved"):
        new = submitted(new)
    if stage == "approved":
        settings.TASK_MODE = "sweep"
        review.approve(supervisor, new, new.submission_id)
        settings.TASK_MODE = "inline"
    withdraw(supervisor, protocol, "Неверный адрес")
    assert valid_for(client_member) == []
    assert told(client_member)[-1].endswith("no longer valid. Reason: Неверный адрес")
    if stage in ("none", "draft"):
        new = submitted(new or amendment_of(protocol))
    if stage != "approved":
        review.approve(supervisor, new, new.submission_id)
    tasks.sweep()
    assert (current(protocol).state, valid_for(client_member)) == ("withdrawn", [current(new).number])
    text = page(client_member, "public-protocol", protocol.token)
    assert "Withdrawn on" in text and f"Replaced by No. {current(new).number}" in text


def test_an_unreleased_protocol_is_corrected_without_a_trace(waiting, engineer, supervisor, client_member):
    with pytest.raises(Refused, match="Withdraw it"):
        amend(engineer, waiting)
    withdraw(supervisor, waiting, "Опечатка")
    assert told(client_member) == []
    copy = amend(engineer, waiting)
    assert session_of(copy).values == session_of(waiting).values
    assert submitted(copy).submission.snapshot["replaces"] is None
    with pytest.raises(Refused, match="being corrected"):
        amend(engineer, waiting)


def test_withdrawing_an_unreleased_amendment_frees_the_original(protocol, lab, engineer, supervisor, client_member):
    require_signature(lab)
    flawed = issued(amendment_of(protocol, witness="Новиков Н. Н."))
    withdraw(supervisor, flawed, "Опечатка")
    assert valid_for(client_member) == [protocol.number]
    delete_draft(amend(engineer, protocol))
    require_signature(lab, False)
    new = issued(amend(engineer, flawed))
    assert new.submission.snapshot["replaces"] == flawed.submission.snapshot["replaces"]
    assert valid_for(client_member) == [new.number]
    with pytest.raises(Refused, match="corrected already"):
        amend(engineer, flawed)


def test_refusals(protocol, engineer, supervisor, customer):
    draft = indoor_draft(engineer, customer)
    with pytest.raises(Refused, match="Only an issued"):
        amend(engineer, draft)
    with pytest.raises(Refused, match="Only a supervisor"):
        withdraw(engineer, protocol, "Причина")
    for reason in (" \n", "я" * 2001):
        with pytest.raises(Refused, match="Give the reason"):
            withdraw(supervisor, protocol, reason)
    issued(amendment_of(protocol))
    for target in (draft, protocol):
        with pytest.raises(Refused, match="still in force"):
            withdraw(supervisor, target, "Причина")


def test_a_withdrawal_needs_the_password_and_keeps_what_was_typed(protocol, supervisor, engineer):
    http, url = http_as(supervisor), reverse("protocol-withdraw", args=[protocol.pk])
    assert "Неверный адрес" in http.post(url, {"reason": "Неверный адрес", "password": "wrong"}).text
    assert current(protocol).state == "issued"
    http.post(url, {"reason": "Неверный адрес", "password": PASSWORD})
    after = current(protocol)
    assert (after.state, after.withdrawn_on, after.pdf_id) == ("withdrawn", after.lab.today(), protocol.pdf_id)
    assert "has withdrawn" in told(engineer)[-1]


STEPS = st.tuples(st.sampled_from(["amend", "amend", "withdraw", "release", "switch"]), st.integers(0, 2))


@settings(max_examples=20)
@given(steps=st.lists(STEPS, min_size=6, max_size=12))
@pytest.mark.slow
def test_no_order_of_steps_leaves_two_valid_or_names_an_unseen_one(waiting, lab, supervisor, client_member, steps):
    actions = {
        "amend": lambda target: issued(amendment_of(target)),
        "withdraw": lambda target: withdraw(supervisor, target, "Причина"),
        "release": lambda target: release_unsigned(supervisor, target),
        "switch": lambda target: require_signature(lab, not target.lab.requires_signature),
    }
    with transaction.atomic():
        for name, index in steps:
            every = list(Protocol.objects.all())
            with suppress(Refused):
                actions[name](every[index % len(every)])
            assert len(valid_for(client_member)) <= 1
            seen = Protocol.objects.of_client(client_member)
            named = {each.submission.snapshot["replaces"]["number"] for each in seen if each.replaces_id}
            assert named <= {each.number for each in seen}
        transaction.set_rollback(True)
