"""No protocol is stuck: what would stop an issue is found before the number, and a failed one has ways out."""

import random
from contextlib import contextmanager, suppress
from datetime import timedelta
from io import BytesIO
from unittest.mock import patch

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from labs.errors import Refused
from labs.models import Notification
from labs.scope import acting_as
from labs.services import files
from measurements.services import attachments
from protocols import seal_keys
from protocols.models import Protocol, State, Submission
from protocols.sealing import keys
from protocols.sealing.errors import SealError
from protocols.services import amendments, closing, drafts, review
from protocols.services.drafts import current
from protocols.services.numbering import next_serial
from protocols.services.retry import retry_issue
from tests.api.calls import api_as, call
from tests.builders import indoor_draft, issued, submitted, type_in
from tests.cast import http_as

pytestmark = pytest.mark.usefixtures("supervisor")


@pytest.fixture
def draft(engineer, customer):
    return indoor_draft(engineer, customer)


def attach(protocol, name, content):
    with acting_as(protocol.author):
        attachments.attach(protocol.job, SimpleUploadedFile(name, content), "")


@contextmanager
def failing_seal():
    with translation.override("ru"), pytest.raises(SealError) as expired:
        keys.check_validity(keys.describe(keys.generate_self_signed("Лаборатория", timedelta(0))))
    with patch("protocols.pdf.sealed_pdf", side_effect=expired.value):
        yield


def failed(draft, supervisor):
    protocol = submitted(draft)
    with acting_as(supervisor), failing_seal():
        review.approve(supervisor, protocol, protocol.submission_id)
    assert current(protocol).state == "failed"
    return current(protocol)


def refused_without_a_number(protocol, supervisor, cause):
    with acting_as(supervisor), pytest.raises(Refused, match=cause):
        review.approve(supervisor, protocol, protocol.submission_id)
    assert (current(protocol).number, next_serial(protocol.lab.today().year)) == ("", 1)


def test_a_large_attachment_is_listed_by_its_hash_and_kept_beside_the_pdf(
    draft, supervisor, client_member, monkeypatch
):
    monkeypatch.setattr("protocols.pdf.enclosures.MAX_EMBEDDED_BYTES", 64)
    for name, content in (("a.bin", b"a" * 40), ("b.bin", b"b" * 40), ("c.bin", b"c" * 24)):
        attach(draft, name, content)
    protocol = issued(draft)
    embedded = PdfReader(BytesIO(files.read(protocol.pdf))).attachments
    assert sorted(embedded) == ["01-a.bin", "03-c.bin", "noiselab-evidence.json"]
    printed = http_as(supervisor).get(reverse("submission-page", args=[protocol.submission_id])).text
    assert printed.count("в PDF не вложен") == 1 and protocol.submission.snapshot["attachments"][1]["sha256"] in printed
    http, url = http_as(client_member), reverse("portal-attachment", args=[protocol.token, 2])
    assert url in http.get(reverse("portal-protocol", args=[protocol.token])).text
    assert http.get(url).getvalue() == b"b" * 40
    assert http.get(reverse("portal-attachment", args=[protocol.token, 4])).status_code == 404


def test_a_pdf_that_would_be_too_large_takes_no_number(draft, supervisor, monkeypatch):
    monkeypatch.setattr("protocols.sealing.verify.MAX_PDF_BYTES", 10_000)
    refused_without_a_number(submitted(draft), supervisor, "fewer or smaller attachments")


def test_a_protocol_that_cannot_be_printed_takes_no_number(draft, supervisor):
    with patch("protocols.pdf.trial.protocol_html", side_effect=KeyError("x")):
        protocol = submitted(draft)
    refused_without_a_number(protocol, supervisor, "KeyError")


def test_an_expired_key_takes_no_number(draft, supervisor):
    seal_keys.generate_key()
    with patch.object(keys, "check_validity", side_effect=SealError("Expired.")):
        refused_without_a_number(submitted(draft), supervisor, "Expired. The head")


def test_a_lost_file_takes_no_number(draft, supervisor):
    attach(draft, "log.bin", b"54,3")
    protocol = submitted(draft)
    default_storage.delete(protocol.job.attachments.get().file.path)
    refused_without_a_number(protocol, supervisor, "log.bin is missing")


def test_the_cause_of_a_failure_is_read_in_the_readers_language(draft, supervisor, engineer):
    protocol = failed(draft, supervisor)
    assert "Срок действия" in protocol.failure
    english = "The seal was not applied. The certificate expired on "
    assert english in http_as(engineer).get(protocol.get_absolute_url()).text
    assert english in Notification.objects.filter(member=engineer).latest("pk").text
    assert english in http_as(engineer).get(f"{protocol.get_absolute_url()}audit/").text
    Submission.objects.update(failure=protocol.failure)
    for path in (f"protocols/{protocol.pk}/", f"submissions/{protocol.submission_id}/"):
        assert call(api_as(engineer), "get", path, **{"Accept-Language": "en"})["failure"].startswith(english)
        assert call(api_as(engineer), "get", path, **{"Accept-Language": "ru"})["failure"] == protocol.failure


def test_a_failed_protocol_goes_back_and_keeps_its_number(draft, supervisor, engineer):
    protocol = failed(draft, supervisor)
    data = {"submission": protocol.submission_id, "comment": "Уберите приложение"}
    http_as(supervisor).post(reverse("protocol-return", args=[protocol.pk]), data)
    assert "Уберите приложение" in http_as(engineer).get(protocol.get_absolute_url()).text
    type_in(current(protocol), {"purpose": "Другая цель"})
    with acting_as(engineer), pytest.raises(Refused, match="not been approved"):
        closing.cancel(engineer, protocol, "Не нужен")
    again = issued(current(protocol))
    assert (again.number, again.failure, next_serial(again.year)) == (protocol.number, "", 2)


def test_a_voided_number_stays_in_the_register_with_its_reason(draft, supervisor, engineer, customer, client_member):
    protocol = failed(draft, supervisor)
    http_as(supervisor).post(reverse("protocol-void", args=[protocol.pk]), {"reason": "Заказ <отозван>"})
    register = http_as(engineer).get(reverse("register")).text
    assert protocol.number in register and "Заказ &lt;отозван&gt;" in register
    assert protocol.number not in http_as(client_member).get(reverse("portal")).text
    assert issued(indoor_draft(engineer, customer)).serial == 2


def test_a_cancelled_amendment_frees_the_protocol_that_it_was_to_replace(draft, engineer):
    old = issued(draft)
    with acting_as(engineer):
        amendment = amendments.amend(engineer, old)
        with pytest.raises(Refused, match="Give the reason"):
            closing.cancel(engineer, amendment, " ")
        closing.cancel(engineer, amendment, "Ошибки нет")
        with pytest.raises(Refused, match="keeps its records"):
            drafts.delete_draft(amendment)
        assert current(amendment).job.locked
        assert amendments.amend(engineer, old).replaces == old


@pytest.mark.parametrize("seed", range(4))
def test_from_every_state_a_user_can_reach_an_end(seed, engineer, customer, supervisor):
    """Random walks over the workflow. After each step every protocol's page opens, and one action would end it."""
    dice, ends = random.Random(seed), {"issued", "superseded", "withdrawn", "cancelled", "voided"}

    def approve(protocol):
        review.approve(supervisor, protocol, protocol.submission_id)

    def fail(act):
        def step(protocol):
            with failing_seal():
                act(protocol)

        return step

    def amend(protocol):
        type_in(amendments.amend(engineer, protocol), {"amendment_reason": "Опечатка"})

    forward = [(engineer, lambda protocol: review.submit(engineer, protocol)), (supervisor, fail(approve))]
    steps = forward * 3 + [
        (supervisor, approve),
        (engineer, retry_issue),
        (engineer, fail(retry_issue)),
        (engineer, amend),
        (engineer, drafts.delete_draft),
        (engineer, lambda protocol: review.recall(engineer, protocol)),
        (supervisor, lambda protocol: review.send_back(supervisor, protocol, protocol.submission_id, "Исправьте")),
        (supervisor, lambda protocol: amendments.withdraw(supervisor, protocol, "Ошибка")),
        (engineer, lambda protocol: closing.cancel(engineer, protocol, "Не нужен")),
        (supervisor, lambda protocol: closing.void(supervisor, protocol, "Не нужен")),
    ]
    http, seen = http_as(supervisor), set()
    for _step in range(60):
        if not Protocol.objects.exclude(state__in=ends).exists():
            indoor_draft(engineer, customer)
        unfinished = list(Protocol.objects.exclude(state__in=ends))
        protocol = current(dice.choice(unfinished * 4 + list(Protocol.objects.all())))
        member, act = dice.choice(steps)
        with acting_as(member), suppress(Refused):
            act(protocol)
        for protocol in Protocol.objects.all():
            if (standing := (protocol.state, bool(protocol.number), bool(protocol.replaces_id))) not in seen:
                seen.add(standing)
                page = http.get(protocol.get_absolute_url()).text
                way_out = reverse("protocol-void" if protocol.number else "protocol-cancel", args=[protocol.pk])
                assert (way_out in page) == (protocol.state not in ends), standing
    with acting_as(supervisor):
        for protocol in Protocol.objects.exclude(state__in=ends):
            (closing.void if protocol.number else closing.cancel)(supervisor, protocol, "Конец")
    assert not Protocol.objects.exclude(state__in=ends).exists()
    assert State.FAILED in {state for state, *_rest in seen}
    serials = sorted(Protocol.objects.exclude(serial=None).values_list("serial", flat=True))
    assert serials == list(range(1, len(serials) + 1))
