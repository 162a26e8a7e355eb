"""Something that Noiselab depends on is away."""

import re
import socket
from contextlib import suppress
from datetime import UTC, datetime
from email import message_from_bytes, policy
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from django.core.files.base import ContentFile
from redis import Redis

from tests.sealing.support import identity, timestamp_service
from tests.services import wait_until

pytestmark = pytest.mark.services


def test_approved_while_redis_is_down(with_workers):
    lab, read, draft = with_workers, with_workers.reviewed(), with_workers.drafts.pop()
    logged = len(lab.server.log())
    lab.redis.kill()
    lab.approve(read)
    lab.engineer.act(draft, "submit")
    wait_until(lambda: "The broker did not take" in lab.server.log()[logged:])
    assert lab.column(read, "state") == "approved"
    lab.mend()
    lab.assert_issued_once(read, lab.approve(lab.supervisor.read_for_review(draft)))


def test_redis_is_flushed_with_the_message_in_it(with_workers):
    lab, read = with_workers, with_workers.reviewed()
    lab.clock.kill()
    lab.issuer.kill()
    lab.approve(read)
    with Redis.from_url(lab.redis.url) as client:
        wait_until(lambda: any(b"protocols.tasks.issue" in item for item in client.lrange("celery", 0, -1)))
    lab.redis.flush()
    lab.mend()
    lab.assert_issued_once(read)


@pytest.mark.parametrize("place", ["render", "stored"])
def test_postgres_crashes_under_a_worker(with_workers, place):
    lab, read = with_workers, with_workers.reviewed()
    with lab.holding(place) as stack:
        lab.approve(read)
        wait_until(stack)
        logged = len(lab.issuer.log())
        lab.postgres.kill()
    wait_until(lambda: re.search(r"protocols\.tasks\.issue\S+ raised", lab.issuer.log()[logged:]))
    lab.mend()
    lab.assert_issued_once(read)


def test_people_are_told_that_postgres_is_away_and_can_repeat_what_they_did(with_workers):
    lab, read, draft = with_workers, with_workers.reviewed(), with_workers.drafts.pop()
    sheet = f"/protocols/{draft['id']}/"
    change = ("witness", "Свидетелев С. С.", lab.engineer.values(sheet)["witness"])
    lab.postgres.stop()
    for reply in (lab.engineer.autosave(sheet, change), lab.engineer.attach(draft, b"54,3")):
        assert (reply.status, reply.json()["error"]) == (503, "unavailable")
        assert "The database is not available" in reply.json()["detail"]
    reply = lab.supervisor.approve(read)
    assert reply.status == 503 and "<h1>" in reply.text and "The database is not available" in reply.text
    lab.mend()
    assert lab.engineer.autosave(sheet, change).json()["values"]["witness"] == "Свидетелев С. С."
    assert lab.engineer.attach(draft, b"54,3").status == 200
    lab.assert_issued_once(lab.approve(read))


def approve_under_a_brief_key(lab, read):
    """Returns when the key expires. It must last until the approval, however slow the machine is."""
    for seconds in (4, 16, 64):
        key = identity(days=(-1, seconds / 86400))
        installed = lab.head.post("/lab/seal/", file=ContentFile(key.pkcs12(), "key.p12")).status == 302
        if installed and lab.supervisor.approve(read).status == 302:
            return key.certificate.not_valid_after_utc
    pytest.fail("no key lasted until the approval")


def test_the_seal_key_expires(either):
    read, late = either.reviewed(), either.reviewed()
    try:
        with either.holding("render") as stack:
            expiry = approve_under_a_brief_key(either, read)
            # A worker that comes to it after the expiry renders nothing.
            wait_until(lambda: stack() or either.column(read, "state") == "failed", 200)
            wait_until(lambda: datetime.now(UTC) > expiry)
        either.assert_failed(read, "The certificate expired on", "can replace the seal key")
        number = either.column(read, "number")
        either.engineer.act(read, "retry")
        either.assert_failed(read, "The certificate expired on")
        assert "The seal cannot be applied. The certificate expired on" in either.supervisor.approve(late).text
        assert (either.column(late, "state"), either.column(late, "number")) == ("in_review", "")
    finally:
        assert either.head.post("/lab/seal/generate/").status == 302
    either.engineer.act(read, "retry")
    either.assert_issued_once(read, either.approve(late))
    assert either.column(read, "number") == number


def test_the_time_stamping_service_is_down(with_workers):
    lab, read = with_workers, with_workers.reviewed()
    with timestamp_service("down") as service, lab.configured(lab.issuer, NOISELAB_TIMESTAMP_URL=service.url):
        lab.assert_failed(lab.approve(read), "The time-stamping service cannot be reached. Try again later")
    with timestamp_service() as service, lab.configured(lab.issuer, NOISELAB_TIMESTAMP_URL=service.url):
        lab.engineer.act(read, "retry")
        lab.assert_issued_once(read)
        assert len(service.paths) == 1


def test_a_silent_mail_server_delays_protocols_once_and_loses_no_email(either):
    read, received, callers = either.reviewed(), [], []
    due = "SELECT id FROM labs_notification WHERE email_due_at IS NOT NULL"
    processes = {either.server, either.issuer}

    async def take(server, session, envelope):
        body = message_from_bytes(envelope.content, policy=policy.default).get_content()
        received.append((*envelope.rcpt_tos, body.split(":")[0]))
        return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as silent:  # It lets callers in, and never greets them.
        port = silent.getsockname()[1]
        mail = {"NOISELAB_SMTP_HOST": "127.0.0.1", "NOISELAB_SMTP_PORT": str(port), "NOISELAB_SMTP_SECURITY": "none"}
        with either.configured(*processes, **mail):
            either.assert_issued_once(either.approve(read))
            assert "is ready to download" in either.client.get("/notifications/").text
        silent.setblocking(False)
        with suppress(BlockingIOError):
            while True:
                callers.append(silent.accept()[0].close())
    # Approved, to the engineer; issued, to the engineer, the supervisor and the client.
    assert len(either.sql(due)) == 4
    assert 1 <= len(callers) <= (1 if either.redis else 2)  # Once for each process that runs tasks.

    either.sql(f"UPDATE labs_notification SET email_due_at = created_at WHERE id IN ({due})")  # Five minutes pass.
    server = Controller(SimpleNamespace(handle_DATA=take), "127.0.0.1", port, ready_timeout=120)
    server.start()
    try:
        with either.configured(*processes, **mail):
            wait_until(lambda: not either.sql(due))
    finally:
        server.stop()
    assert sorted(address.split("@")[0] for address, _ in received) == ["client", "engineer", "engineer", "supervisor"]
    assert len(set(received)) == 4
