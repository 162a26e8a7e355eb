"""The supervisor's queue and decision."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import SUPERVISORS
from labs.services.passwords import confirm_password
from measurements.entry.engine.tables import VERDICTS
from measurements.methods.base import Finding
from protocols.changes import changes_between
from protocols.forms import ApprovalForm, ReturnForm
from protocols.models import Protocol, State, Submission
from protocols.register.paging import PAGE_SIZE, NumberedPage
from protocols.services import review
from protocols.snapshot import calculate_results
from protocols.views.common import get_protocol


@allow(SUPERVISORS)
@require_GET
def queue(request: MemberRequest) -> HttpResponse:
    waiting = (
        Protocol.objects.filter(state=State.IN_REVIEW)
        .order_by("submission_id")
        .values("pk", "number", "client__name", "job__site__name")
        .annotate(at=F("submission__submitted_at"), by=F("submission__submitted_by__name"))
    )
    page = NumberedPage(waiting, request.GET, PAGE_SIZE)
    zone = timezone.get_current_timezone()
    for row in page:
        row["at"] = f"{row['at'].astimezone(zone):%d.%m.%Y %H:%M}"
        row["title"] = str(Protocol(pk=row["pk"], number=row["number"]))
    return render(request, "protocols/queue.html", {"title": _("Waiting for review"), "page": page})


@allow(SUPERVISORS)
@require_GET
def page(request: MemberRequest, pk: int) -> HttpResponse:
    return _page(request, get_protocol(pk))


@allow(SUPERVISORS)
@require_POST
def approve(request: MemberRequest, pk: int) -> HttpResponse:
    def decide(protocol: Protocol, submission: int, password: str) -> str:
        confirm_password(request, request.user, password)
        number = review.approve(request.user, protocol, submission).number
        return _("The protocol has been approved under No. %(number)s.") % {"number": number}

    return _decide(request, pk, "approval_form", ApprovalForm(request.POST, auto_id="approve-%s"), decide)


@allow(SUPERVISORS)
@require_POST
def send_back(request: MemberRequest, pk: int) -> HttpResponse:
    def decide(protocol: Protocol, submission: int, comment: str) -> str:
        review.send_back(request.user, protocol, submission, comment)
        return _("The protocol has been returned.")

    return _decide(request, pk, "return_form", ReturnForm(request.POST, auto_id="return-%s"), decide)


def _decide(request: MemberRequest, pk: int, name: str, form: forms.Form, decide: Callable[..., str]) -> HttpResponse:
    protocol = get_protocol(pk)
    if form.is_valid():
        try:
            messages.success(request, decide(protocol, **form.cleaned_data))
            return redirect(protocol)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    protocol = get_protocol(pk)
    # The page drawn now shows the latest submission, so that is the one that its form decides on.
    form.data = {**request.POST.dict(), "submission": protocol.submission_id}
    return _page(request, protocol, **{name: form})


def _page(request: MemberRequest, protocol: Protocol, **bound: forms.Form) -> HttpResponse:
    submission = protocol.submission
    if not submission or (protocol.state != State.IN_REVIEW and not bound):
        return redirect(protocol)
    initial = {"submission": submission.pk}
    previous = protocol.submissions.filter(pk__lt=submission.pk).select_related("decided_by").first()
    context = {
        "title": _("Review: %(protocol)s") % {"protocol": protocol},
        "protocol": protocol,
        "submission": submission,
        "previous": previous,
        "changes": changes_between(previous.snapshot, submission.snapshot) if previous else None,
        "sessions": _sessions(submission),
        "obstacles": review.approval_obstacles(request.user, protocol, submission),
        "approval_form": ApprovalForm(initial=initial, auto_id="approve-%s"),
        "return_form": ReturnForm(initial=initial, auto_id="return-%s"),
        **bound,
    }
    return render(request, "protocols/review.html", context)


def _sessions(submission: Submission) -> list[dict[str, Any]]:
    if submission.results is None:
        return []
    # The stored findings are in Russian; the same function words them in the reader's language.
    results = submission.results if get_language() == "ru" else calculate_results(submission.snapshot, "en")
    return [
        {
            **session,
            "verdict": stored["result"]["verdict"],
            "verdict_text": VERDICTS.get(stored["result"]["verdict"]),
            "findings": _with_reasons(stored["result"]["findings"], session["reasons"]),
        }
        for session, stored in zip(submission.snapshot["sessions"], results, strict=True)
    ]


def _with_reasons(findings: list[Finding], reasons: dict[str, str]) -> list[dict[str, Any]]:
    """A check's deviations share one reason, so they are shown as one."""
    shown: dict[object, dict[str, Any]] = {}
    for index, found in enumerate(findings):
        key = found["code"] if found["severity"] == "deviation" else index
        if key in shown:
            shown[key]["message"] += f" {found['message']}"
        else:
            shown[key] = {**found, "reason": reasons.get(found["code"])}
    return list(shown.values())
