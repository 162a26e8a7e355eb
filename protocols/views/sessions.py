"""A session's sheet, within its protocol."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from labs.access import MemberRequest, allow
from labs.models import STAFF
from measurements.entry.common.directory import shared_directory
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS, method_of
from measurements.models import Session
from measurements.services import sessions
from measurements.views import sheets
from measurements.views.common import find_session
from protocols.models import Protocol
from protocols.views import device
from protocols.views.common import get_protocol, telling_refusals
from protocols.views.periods import twin_of


def _get(pk: int) -> tuple[Session, Protocol]:
    session = find_session(pk)
    return session, get_object_or_404(Protocol.objects.select_related("client"), job=session.job_id)


@allow(STAFF)
@require_GET
def page(request: MemberRequest, pk: int) -> HttpResponse:
    session, protocol = _get(pk)
    evaluation = evaluate(session)
    context = {
        "title": str(session),
        "session": session,
        "protocol": protocol,
        "method_head": [f"methods/{METHODS[session.job.method].package}/head.html", "parts/nothing.html"],
        "siblings": session.job.sessions.all(),
        "sheet": sheets.opening(request, session, evaluation, reverse("session-sync", args=[pk])),
        "store_prefix": sheets.store_prefix(request, session.job_id),
        **twin_of(session, evaluation),
    }
    return device.session_page(request, session, protocol, context)


@allow(STAFF)
@require_POST
def sync(request: MemberRequest, pk: int) -> HttpResponse:
    return sheets.sync(request, Session, pk, lambda row: evaluate(row, shared_directory(row.directory_stamp)))


@allow(STAFF)
@require_GET
def explain(request: MemberRequest, pk: int) -> HttpResponse:
    found = evaluate(_get(pk)[0])
    path = request.GET.get("path", "")
    explanation = method_of(found.case).explain(found.case, path) if found.case and found.result else None
    return render(request, "measurements/sheet/explanation.html", {"explanation": explanation})


@allow(STAFF)
@require_POST
def add(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        return redirect("session", sessions.add_session(protocol.job).pk)
    return redirect(protocol)


@allow(STAFF)
@require_POST
def copy(request: MemberRequest, pk: int) -> HttpResponse:
    session, protocol = _get(pk)
    with telling_refusals(request):
        return redirect(
            "session", sessions.copy_session(session, session.job, with_readings="readings" in request.POST).pk
        )
    return redirect(protocol)


@allow(STAFF)
@require_POST
def remove(request: MemberRequest, pk: int) -> HttpResponse:
    session, protocol = _get(pk)
    with telling_refusals(request):
        sessions.remove_session(session)
    return redirect(protocol)
