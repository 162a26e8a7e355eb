"""A protocol that waits in review while the calculation gets a new version."""

import pytest
from django.urls import reverse

from labs.errors import Refused
from labs.scope import acting_as
from measurements.models import Instrument
from protocols.models import Submission
from protocols.services import review
from protocols.services.drafts import current
from protocols.snapshot import calculate_results
from tests.builders import outdoor_draft, session_of, submitted, type_in
from tests.cast import http_as


@pytest.fixture
def waiting(engineer, customer, supervisor):
    """Maxima of 58, 68 and 59 against 70 dBA: exceeding by version 1, undetermined by the newest."""
    draft = outdoor_draft(engineer, customer)
    session = session_of(draft)
    maxima = [key for key in session.values if key.startswith("p1.r") and key.endswith("LAmax")]
    type_in(session, dict(zip(maxima, ["58", "68", "59"], strict=True)))
    submission = submitted(draft).submission
    for frozen in submission.snapshot["sessions"]:
        del frozen["case"]["version"]
    submission.results = calculate_results(submission.snapshot)
    submission.save()
    assert [stored["version"] for stored in submission.results] == [1, 1]
    return current(draft)


def test_it_cannot_be_approved_and_the_page_shows_what_would_change(waiting, supervisor):
    with acting_as(supervisor), pytest.raises(Refused, match="earlier version"):
        review.approve(supervisor, waiting, waiting.submission_id)
    page = http_as(supervisor).get(reverse("review", args=[waiting.pk]))
    changes = page.context["upgrade"]["changes"]
    assert [row["old"] for row in changes if "«1», LAmax" in row["label"]] == ["превышает"], changes
    assert "Approve and issue" not in page.text
    assert current(waiting).number == ""


def test_recalculation_keeps_the_old_submission_and_allows_approval(waiting, supervisor, engineer):
    http, old = http_as(supervisor), waiting.submission
    page = http.post(reverse("review-recalculate", args=[waiting.pk]), {"submission": old.pk}, follow=True)
    new = current(waiting).submission
    assert page.context["upgrade"] is None
    assert any("LAmax" in row["label"] for row in page.context["changes"])
    assert (new.submitted_by, new.results[0]["result"]["points"][0]["quantities"]["LAmax"]["verdict"]) == (
        engineer,
        "undetermined",
    )
    kept = Submission.objects.get(pk=old.pk)
    assert (kept.decision, kept.decided_by, kept.results) == ("recalculated", supervisor, old.results)
    with acting_as(supervisor):
        with pytest.raises(Refused, match="submitted again"):
            review.approve(supervisor, waiting, old.pk)
        with pytest.raises(Refused, match="already those of the newest"):
            review.recalculate(supervisor, waiting, new.pk)
        assert review.approve(supervisor, waiting, new.pk).number


def test_where_the_engineer_must_act_it_can_only_be_returned(waiting, supervisor):
    Instrument.objects.filter(kind="calibrator").update(nominal_level_db=114)
    page = http_as(supervisor).get(reverse("review", args=[waiting.pk]))
    assert page.context["upgrade"]["obstacles"]
    with acting_as(supervisor):
        with pytest.raises(Refused, match="return the protocol"):
            review.recalculate(supervisor, waiting, waiting.submission_id)
        review.send_back(supervisor, waiting, waiting.submission_id, "Уточните уровень калибратора")
    assert current(waiting).state == "returned"
