from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from labs.models import Notification, StoredFile
from labs.services import files
from protocols import tasks
from protocols.models import Protocol, Submission
from protocols.services import issuing, review
from protocols.services.drafts import current
from tests.builders import indoor_draft, submitted
from tests.cast import http_as


@pytest.fixture
def approved(engineer, customer, supervisor, settings, plain_pdf):
    """Approved, with its message lost. The renderer is stood in for: tests/pdf covers the real one."""
    protocol = submitted(indoor_draft(engineer, customer))
    settings.TASK_MODE = "sweep"
    review.approve(supervisor, protocol, protocol.submission_id)
    settings.TASK_MODE = "inline"
    return current(protocol)


def pdfs():
    return StoredFile.objects.filter(content_type="application/pdf").count()


def test_the_sweep_issues_what_was_dropped_and_only_once(approved):
    assert approved.state == "approved"
    tasks.sweep()
    tasks.sweep()
    tasks.issue(approved.lab_id, approved.pk)
    protocol = current(approved)
    assert (protocol.state, protocol.released, pdfs()) == ("issued", True, 1)
    assert files.read(protocol.pdf) == f"%PDF {approved.number}".encode()


def test_the_sweep_calculates_what_was_dropped(engineer, customer, settings):
    settings.TASK_MODE = "sweep"
    submitted(indoor_draft(engineer, customer))
    assert Submission.objects.get().results is None
    settings.TASK_MODE = "inline"
    tasks.sweep()
    assert Submission.objects.get().results[0]["result"]["verdict"] == "complies"


def test_a_claim_holds_until_it_runs_out(approved):
    Protocol.objects.update(claimed_at=timezone.now(), attempts=1)
    tasks.sweep()
    assert current(approved).state == "approved"
    Protocol.objects.update(claimed_at=timezone.now() - timedelta(hours=1))
    tasks.sweep()
    assert current(approved).state == "issued"


def test_a_protocol_that_keeps_killing_its_worker_fails_visibly(approved):
    Protocol.objects.update(attempts=issuing.MAX_ATTEMPTS)
    tasks.sweep()
    assert current(approved).state == "failed"


def test_a_failure_shows_its_cause_and_a_retry_keeps_the_number(approved, engineer, client_member, monkeypatch):
    def full(*args):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("labs.services.files.default_storage.save", full)
        tasks.sweep()
    http = http_as(engineer)
    assert "No space left on device" in http.get(approved.get_absolute_url()).text
    assert "could not be issued" in Notification.objects.filter(member=engineer).first().text
    assert not Notification.objects.filter(member=client_member).exists()

    http.post(reverse("protocol-retry", args=[approved.pk]))
    protocol = current(approved)
    assert (protocol.state, protocol.number, protocol.failure, pdfs()) == ("issued", approved.number, "", 1)


def test_a_slow_worker_does_not_replace_the_pdf(approved, monkeypatch):
    def overtaken(protocol):
        monkeypatch.setattr("protocols.pdf.sealed_pdf", lambda protocol: b"%PDF quick")
        Protocol.objects.update(claimed_at=None)
        issuing.issue(protocol.pk)
        return b"%PDF slow"

    monkeypatch.setattr("protocols.pdf.sealed_pdf", overtaken)
    issuing.issue(approved.pk)
    assert (files.read(current(approved).pdf), pdfs()) == (b"%PDF quick", 1)
