"""What is too rare to cause in a real process. These run in the test's own."""

import errno

import pytest
from django.core.files.storage import default_storage

from labs.errors import Refused
from labs.services import files
from protocols.services import issuing, review
from protocols.services.claims import Claim
from protocols.services.drafts import current
from protocols.services.retry import retry_issue
from tests.builders import indoor_draft, submitted


@pytest.fixture
def approved(engineer, customer, supervisor, settings, monkeypatch):
    monkeypatch.setattr("protocols.pdf.sealed_pdf", lambda protocol: b"%PDF")
    protocol = submitted(indoor_draft(engineer, customer))
    settings.TASK_MODE = "sweep"
    return review.approve(supervisor, protocol, protocol.submission_id)


def raising(error):
    def fail(*args):
        raise error

    return fail


def test_an_error_in_the_last_transaction_fails_visibly_and_leaves_no_file(approved, monkeypatch):
    monkeypatch.setattr(issuing, "publish", raising(KeyError("token")))
    issuing.issue(approved.pk)
    protocol = current(approved)
    assert (protocol.state, protocol.pdf, files.paths_in(issuing._folder(protocol))) == ("failed", None, [])
    assert "непредвиденная ошибка (KeyError: 'token')" in protocol.failure


def test_a_claim_from_before_a_retry_is_not_held_again(approved, settings, monkeypatch):
    stalled = Claim(approved.pk)
    assert stalled.take() and stalled.is_held() and not Claim(approved.pk).take()
    settings.ISSUE_LEASE_SECONDS = 0
    monkeypatch.setattr("protocols.pdf.sealed_pdf", raising(Refused("No.")))
    issuing.issue(approved.pk)
    retry_issue(approved)
    assert Claim(approved.pk).take() and not stalled.is_held()


def test_a_store_that_is_away_is_named_without_its_paths(lab, monkeypatch):
    for method in ("save", "delete", "listdir"):
        monkeypatch.setattr(default_storage, method, raising(OSError(errno.EIO, "Input/output error", "/srv/files")))
    for work in (lambda: files.put(b"54,3", "log.txt", "attachments"), lambda: files.paths_in("attachments")):
        with pytest.raises(Refused, match="the file store is not available") as refusal:
            work()
        assert "/srv" not in str(refusal.value)
