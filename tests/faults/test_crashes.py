"""A process dies, stalls or gets the same task twice."""

import re
from datetime import timedelta

import pytest

from tests.faults.lab import LEASE_S
from tests.sealing.support import timestamp_service
from tests.services import wait_until

pytestmark = pytest.mark.services


def issues_done(worker):
    return len(re.findall(r"protocols\.tasks\.issue\S+ succeeded", worker.log()))


def test_the_whole_path_through_redis_and_a_worker_with_no_sweep(with_workers):
    lab, draft = with_workers, with_workers.drafts[-1]
    lab.clock.kill()
    sheet, done = f"/protocols/{draft['id']}/", issues_done(lab.issuer)
    lab.engineer.autosave(sheet, ("witness", "Свидетелев С. С.", lab.engineer.values(sheet)["witness"]))
    [text] = lab.assert_issued_once(lab.approve(lab.reviewed()))
    assert "Свидетелев С. С." in text
    wait_until(lambda: issues_done(lab.issuer) > done)
    assert lab.column(draft, "number") in lab.server.get(f"/v/{draft['token']}/").body.decode()


def test_killed_while_rendering(either):
    read = either.reviewed()
    with either.holding("render") as stack:
        either.approve(read)
        assert re.search(r"in sealed_pdf\n.*weasyprint/layout", wait_until(stack), re.DOTALL)
        either.issuer.kill()
    assert either.column(read, "state") == "approved"
    either.mend()
    either.assert_issued_once(read)
    assert either.column(read, "attempts") == 2


def test_killed_while_sealing(with_workers):
    lab, read = with_workers, with_workers.reviewed()
    with timestamp_service("slow") as service, lab.configured(lab.issuer, NOISELAB_TIMESTAMP_URL=service.url):
        lab.approve(read)
        wait_until(lambda: service.paths)  # The signature is made, and waits for its time stamp.
        lab.issuer.kill()
    assert lab.column(read, "state") == "approved"
    lab.mend()
    lab.assert_issued_once(read)
    assert lab.column(read, "attempts") == 2


def test_killed_between_writing_the_file_and_committing(either):
    read, before = either.reviewed(), set(either.stored())
    with either.holding("stored") as stack:
        either.approve(read)
        wait_until(stack)
        either.issuer.kill()
    [stray] = set(either.stored()) - before
    either.mend()
    either.assert_issued_once(read)
    assert stray not in either.stored()


def test_the_web_process_is_killed_after_its_commit(with_workers):
    lab, read = with_workers, with_workers.reviewed()
    lab.clock.kill()
    with lab.holding("send") as stack:
        lab.approve(read)
        assert "in _send" in wait_until(stack)
        lab.server.kill()
    assert (lab.column(read, "state"), lab.column(read, "attempts")) == ("approved", 0)
    lab.mend()
    lab.assert_issued_once(read)


def test_a_long_render_keeps_its_claim_and_a_task_delivered_again_does_nothing(with_workers):
    lab, read = with_workers, with_workers.reviewed()

    def deliver(worker):
        task = lab.python(f"from protocols.tasks import issue; print(issue.delay(1, {read['id']}).id)")
        wait_until(lambda: f"[{task}] succeeded" in worker.log())

    with lab.holding("render") as stack:
        lab.approve(read)
        wait_until(stack)
        claimed = lab.column(read, "claimed_at")
        with lab.worker() as second:
            wait_until(lambda: lab.column(read, "claimed_at") - claimed > timedelta(seconds=1.5 * LEASE_S))
            deliver(second)
    lab.engineer.wait_for_worker(read)
    deliver(lab.issuer)
    lab.assert_issued_once(read)
    assert lab.column(read, "attempts") == 1


def test_a_stalled_worker_that_wakes_up_late_commits_nothing(with_workers):
    lab, read = with_workers, with_workers.reviewed()
    with lab.holding("stored") as stack:
        lab.approve(read)
        wait_until(stack)
        done = issues_done(lab.issuer)
        lab.issuer.freeze()
        try:
            with lab.worker():
                lab.engineer.wait_for_worker(read)
        finally:
            lab.issuer.thaw()
    wait_until(lambda: issues_done(lab.issuer) > done)
    lab.assert_issued_once(read)
    assert lab.column(read, "attempts") == 2
