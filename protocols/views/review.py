"""The supervisor's queue and decision."""

from collections.abc import Callable
from contextlib import suppress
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
from measurements.entry.engine.wording import once_each
from measurements.methods.base import CaseError, Finding
from measurements.models import LimitRow
from protocols.changes import changes_between, levels_text
from protocols.forms import ApprovalForm, ConfirmingApprovalForm, DecisionForm, ReturnForm
from protocols.models import Protocol, State, Submission
from protocols.register.paging import PAGE_SIZE, NumberedPage
from protocols.result_changes import results_between
from protocols.services import repeats, review
from protocols.snapshot import calculate_results, evaluate_sessions, freeze, limits_used, obstacles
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
    def decide(protocol: Protocol, submission: int, password: str, confirm_limits: bool = False) -> str:
        confirm_password(request, request.user, password)
        number = review.approve(request.user, protocol, submission, confirm_limits).number
        return _("The protocol has been approved under No. %(number)s.") % {"number": number}

    form = _approval_form(get_protocol(pk).submission, data=request.POST)
    return _decide(request, pk, "approval_form", form, decide)


def _approval_form(submission: Submission | None, **arguments: Any) -> ApprovalForm:
    unconfirmed = submission and not all(row["confirmed"] for row in limits_used(submission.snapshot))
    return (ConfirmingApprovalForm if unconfirmed else ApprovalForm)(auto_id="approve-%s", **arguments)


@allow(SUPERVISORS)
@require_POST
def recalculate(request: MemberRequest, pk: int) -> HttpResponse:
    protocol, form = get_protocol(pk), DecisionForm(request.POST)
    try:
        review.recalculate(request.user, protocol, form.cleaned_data["submission"] if form.is_valid() else 0)
        messages.success(request, _("The protocol has been recalculated. Read it again before you approve it."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("review", pk)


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
        "changes": _since(previous, submission) if previous else None,
        "upgrade": _upgrade(protocol, submission) if review.is_outdated(submission) else None,
        "repeats": repeats.found_in(submission),
        "limits": [_limits(row) for row in limits_used(submission.snapshot)],
        "sessions": _sessions(submission),
        "obstacles": review.approval_obstacles(request.user, protocol, submission),
        "approval_form": _approval_form(submission, initial=initial),
        "return_form": ReturnForm(initial=initial, auto_id="return-%s"),
        **bound,
    }
    return render(request, "protocols/review.html", context)


def _since(previous: Submission, submission: Submission) -> list[dict[str, str]]:
    rows = changes_between(previous.snapshot, submission.snapshot)
    if previous.decision == Submission.Decision.RECALCULATED and previous.results and submission.results:
        return results_between(submission.snapshot, previous.results, submission.results) + rows
    return rows


def _upgrade(protocol: Protocol, submission: Submission) -> dict[str, Any]:
    """What a recalculation would change, and what stands in its way."""
    fresh = freeze(protocol)
    changes = changes_between(submission.snapshot, fresh)
    with suppress(CaseError):  # The obstacles name the cause.
        changes = results_between(fresh, submission.results or [], calculate_results(fresh)) + changes
    return {"changes": changes, "obstacles": obstacles(protocol, evaluate_sessions(protocol))}


def _limits(row: dict[str, Any]) -> dict[str, Any]:
    return row | {"period": LimitRow.Period(row["period"]).label, "text": levels_text(row["row_levels"])}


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
    for index, found in enumerate(once_each(findings)):
        key = found["code"] if found["severity"] == "deviation" else index
        if key in shown:
            shown[key]["message"] += f" {found['message']}"
        else:
            shown[key] = {**found, "reason": reasons.get(found["code"])}
    return list(shown.values())
