"""A protocol's own page, and the engineer's actions on it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from measurements.entry.engine.page import Evaluation
from measurements.entry.engine.tables import VERDICTS
from measurements.entry.registry import standard
from measurements.models import Session
from measurements.views import sheets
from protocols.characters import unprintable
from protocols.details import evaluate_details
from protocols.failures import in_readers_language
from protocols.forms import PartiesForm
from protocols.models import Protocol, State
from protocols.services import closing, drafts, review
from protocols.services.audience import makers_ids
from protocols.services.retry import retry_issue
from protocols.services.starting import awaits_confirmation
from protocols.snapshot import evaluate_sessions, lab_gaps, typed_texts
from protocols.views.common import get_protocol, telling_refusals
from protocols.views.starting import new, repeat  # noqa: F401  (their import path in release 1.0.0)


@allow(STAFF)
@require_GET
def detail(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    evaluated = [] if protocol.frozen else evaluate_sessions(protocol)
    sessions = _sessions(protocol, evaluated)
    context = {
        "title": str(protocol),
        "protocol": protocol,
        "job": protocol.job,
        "method_title": standard(protocol.job.method).title,
        "sheet": sheets.opening(request, protocol, evaluate_details(protocol), reverse("protocol-sync", args=[pk])),
        "store_prefix": sheets.store_prefix(request, protocol.job_id),
        "sessions": sessions,
        "unconfirmed": awaits_confirmation(protocol),
        "unfinished": [row["session"] for row in sessions if row["obstacles"]],
        "submissions": protocol.submissions.select_related("submitted_by", "decided_by").defer("snapshot", "results"),
        "lab_gaps": list(lab_gaps(protocol.lab)),
        "unprintable": list(unprintable(typed_texts(protocol, evaluated))) if evaluated else [],
        "may_recall": protocol.state in (State.IN_REVIEW, State.FAILED) and request.user.pk in makers_ids(protocol),
        "may_cancel": closing.may_cancel(request.user, protocol),
        "may_void": closing.may_void(request.user, protocol),
        "failure": in_readers_language(protocol.failure) if protocol.failure else "",
        "lacks_reviewer": protocol.state in (State.DRAFT, State.IN_REVIEW) and not review.reviewers(protocol),
    }
    return render(request, "protocols/detail.html", context)


def _sessions(protocol: Protocol, evaluated: list[tuple[Session, Evaluation]]) -> list[dict]:
    """A draft's sessions as they stand; after submission, with the stored verdicts."""
    if not protocol.frozen:
        rows = [
            (session, found.result, found.obstacles(on_page=True) if protocol.is_editable else [])
            for session, found in evaluated
        ]
    else:
        sessions = list(protocol.job.sessions.all())
        stored = protocol.frozen.results or [{"result": None}] * len(sessions)
        rows = [(session, item["result"], []) for session, item in zip(sessions, stored, strict=True)]
    verdicts = [result["verdict"] if result else None for _session, result, _obstacles in rows]
    return [
        {"session": session, "verdict": verdict, "verdict_text": VERDICTS.get(verdict or ""), "obstacles": obstacles}
        for (session, _result, obstacles), verdict in zip(rows, verdicts, strict=True)
    ]


@allow(STAFF)
@require_POST
def sync(request: MemberRequest, pk: int) -> HttpResponse:
    return sheets.sync(request, Protocol, pk, evaluate_details)


@allow(STAFF)
@require_GET
def progress(request: MemberRequest, pk: int) -> HttpResponse:
    """Polled while a worker is busy with the protocol: tells htmx to reload the page once it is done."""
    protocol = get_protocol(pk)
    busy = protocol.state == State.APPROVED or protocol.submissions.filter(pending=True).exists()
    return HttpResponse(status=204, headers={} if busy else {"HX-Refresh": "true"})


@allow(STAFF)
def parties(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    initial = {"client": protocol.client, "site": protocol.job.site}
    form = PartiesForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            drafts.change_parties(protocol, **form.cleaned_data)
            return redirect(protocol)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"title": _("Client and site"), "form": form, "cancel_url": protocol.get_absolute_url()}
    return render(request, "form_page.html", context)


@allow(STAFF)
@require_POST
def submit(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        review.submit(request.user, protocol, on_page=True)
        messages.success(request, _("The protocol has been submitted for review."))
    return redirect(protocol)


@allow(STAFF)
@require_POST
def recall(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        review.recall(request.user, protocol)
    return redirect(protocol)


@allow(STAFF)
@require_POST
def retry(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        retry_issue(protocol)
    return redirect(protocol)


@allow(STAFF)
@require_POST
def delete(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        drafts.delete_draft(protocol)
        messages.success(request, _("The draft has been deleted."))
        return redirect("home")
    return redirect(protocol)
