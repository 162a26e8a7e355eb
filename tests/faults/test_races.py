"""An approval crosses an edit, a recall or a return."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.faults.people import at_once
from tests.services import wait_until

pytestmark = pytest.mark.services
UNREVIEWED = "Непроверенный Н. Н."


def rival(lab, read, reopen):
    """Try to get the protocol back, change it and submit it again. Returns the status of the change."""
    sheet = f"/protocols/{read['id']}/"
    if reopen == "recall":
        lab.engineer.act(read, "recall")
    elif reopen == "return":
        assert lab.head.send_back(read).status in (200, 302)
    status = lab.engineer.autosave(sheet, ("witness", UNREVIEWED, "Образцов О. О., представитель")).status
    lab.engineer.act(read, "submit")
    return status


def assert_waits_for_review(lab, read):
    assert (lab.column(read, "state"), lab.column(read, "number")) == ("in_review", "")
    assert lab.column(read, "submission_id") > read["submission"]


@pytest.mark.parametrize("reopen", ["recall", "return"])
def test_an_approval_overtaken_by_a_new_submission_is_refused(either, reopen):
    read = either.reviewed()
    with ThreadPoolExecutor(1) as pool, either.holding("password") as stack:
        approval = pool.submit(either.supervisor.approve, read)
        assert "in confirm_password" in wait_until(stack)  # It has loaded the protocol as it was reviewed.
        assert rival(either, read, reopen) == 200
        either.engineer.wait_for_worker(read)
    assert "submitted again since you opened it" in approval.result().text
    assert_waits_for_review(either, read)


def test_of_an_approval_and_its_rival_at_once_exactly_one_wins(either):
    won = []
    for reopen in ["nothing", *["recall", "return"] * 3]:
        read = either.reviewed()
        approve = partial(either.supervisor.approve, read)
        *approvals, edit = at_once(approve, approve, partial(rival, either, read, reopen))
        outcome = (sorted(reply.status for reply in approvals), edit)
        if outcome == ([200, 302], 409):
            won.append(read)
        else:
            assert outcome == ([200, 200], 200) and reopen != "nothing"
            assert_waits_for_review(either, read)
    for text in either.assert_issued_once(*won):
        assert "Образцов О. О." in text and UNREVIEWED not in text
