import pytest
from django.urls import reverse
from django.utils import timezone

from labs.models import AuditRecord
from labs.scope import acting_as
from measurements.models import LimitSet
from protocols.services import review
from protocols.services.drafts import current
from tests.builders import outdoor_draft, submitted
from tests.cast import PASSWORD, http_as

NOT_CHECKED = "Значения не сверены"


@pytest.fixture
def draft(engineer, customer, supervisor):
    return outdoor_draft(engineer, customer)


def approve(supervisor, protocol, **more):
    data = {"submission": protocol.submission_id, "password": PASSWORD, **more}
    return http_as(supervisor).post(reverse("review-approve", args=[protocol.pk]), data)


def printed(supervisor, protocol):
    return http_as(supervisor).get(reverse("submission-page", args=[protocol.submission_id])).text


def test_the_page_approves_only_with_the_rows_confirmed(draft, supervisor):
    protocol = submitted(draft)
    page = approve(supervisor, protocol)
    assert "Confirm the limits" in page.text
    assert "LAeq: 55" in page.text and "LAeq: 45" in page.text
    assert current(protocol).state == "in_review"
    assert NOT_CHECKED in printed(supervisor, protocol)

    approve(supervisor, protocol, confirm_limits="on")
    submission = current(protocol).submission
    assert [(row["period"], row["levels"]["LAeq"]) for row in submission.approval["limits"]] == [
        ("day", 55),
        ("night", 45),
    ]
    assert submission.snapshot == protocol.submission.snapshot
    assert NOT_CHECKED not in printed(supervisor, protocol)
    assert AuditRecord.objects.filter(action="limits_checked").count() == 1
    assert not LimitSet.objects.filter(confirmed_at__isnull=False).exists()


def test_a_confirmed_set_is_not_asked_about_again(draft, supervisor):
    LimitSet.objects.update(confirmed_at=timezone.now(), confirmed_by=supervisor)
    approve(supervisor, submitted(draft))
    assert current(draft).number


def test_a_program_confirms_nothing(draft, supervisor):
    protocol = submitted(draft)
    with acting_as(supervisor):
        review.approve(supervisor, protocol, protocol.submission_id)
    assert "limits" not in current(protocol).submission.approval
    assert NOT_CHECKED in printed(supervisor, protocol)
