"""A protocol from draft to withdrawal."""

from typing import Any

from django.db.models import Prefetch

from labs.models import (
    STAFF,
    SUPERVISORS,
    writing,
)
from labs.services.passwords import confirm_password
from measurements.models import Session
from noiselab.api.forms import cleaned, filtered
from noiselab.api.resources import Resource
from noiselab.api.serializers import protocols as p
from noiselab.api.serializers.common import (
    query_shape,
)
from protocols import snapshot
from protocols.forms import NewProtocolForm, PartiesForm, ReturnForm
from protocols.models import Protocol, State
from protocols.register.filters import ProtocolFilter
from protocols.register.forms import ReportForm
from protocols.services import amendments, closing, drafts, reporting, review, signatures
from protocols.services.retry import retry_issue
from protocols.views.amendments import WithdrawalForm
from protocols.views.common import get_protocol as find

RegisterQuery = query_shape("RegisterQuery", ProtocolFilter)


def part(name: str) -> Resource:
    return Resource(f"protocols/<int:pk>/{name}/", f"protocol-{name}")


protocols = Resource("protocols/", "protocols")
protocol = Resource("protocols/<int:pk>/", "protocol")
many_reported = Resource("protocols/reported/", "protocols-reported")
obstacles, repeat, submit, recall, retry = map(part, ("obstacles", "repeat", "submit", "recall", "retry"))
approve, send_back, amend, withdraw = map(part, ("approve", "return", "amend", "withdraw"))
cancel, void = map(part, ("cancel", "void"))
release, reported, recalculate = map(part, ("release", "reported", "recalculate"))


@protocols.on("GET", STAFF, query=RegisterQuery, answer=p.ProtocolSerializer, paged=True)
def list_protocols(request: Any, query: dict) -> Any:
    """The register, newest first. `state=in_review` gives the review queue."""
    found = filtered(ProtocolFilter, query, Protocol.objects.all()).qs
    return (
        found.select_related("job", "pdf", "signature__file")
        .prefetch_related(Prefetch("job__sessions", Session.objects.only("job")))
        .defer("values")
    )


@protocols.on("POST", STAFF, body=p.ProtocolInput, answer=p.ProtocolSerializer, creates=True)
def create_protocol(request: Any, data: dict) -> Any:
    """A draft with one session."""
    return drafts.create_protocol(request.user, **cleaned(NewProtocolForm, data))


@protocol.on("GET", STAFF, answer=p.ProtocolSerializer)
def get_protocol(request: Any, pk: int) -> Any:
    return find(pk)


@protocol.on("PATCH", STAFF, body=p.Parties, answer=p.ProtocolSerializer)
def change_client_or_site(request: Any, pk: int, data: dict) -> Any:
    with writing():
        row = find(pk)
        given = {"client": row.client_id, "site": row.job.site_id, **data}
        drafts.change_parties(row, **cleaned(PartiesForm, given, initial={"client": row.client, "site": row.job.site}))
    return find(pk)


@protocol.on("DELETE", STAFF)
def delete_draft(request: Any, pk: int) -> None:
    drafts.delete_draft(find(pk))


@obstacles.on("GET", STAFF, answer=p.Obstacles)
def get_obstacles(request: Any, pk: int) -> Any:
    """What stops a draft from being submitted, or the caller from approving a protocol in review."""
    row = find(pk)
    if row.is_editable:
        return {"obstacles": snapshot.obstacles(row, snapshot.evaluate_sessions(row))}
    if row.state == State.IN_REVIEW and row.submission:
        return {"obstacles": review.approval_obstacles(request.user, row, row.submission)}
    return {"obstacles": []}


@repeat.on("POST", STAFF, answer=p.ProtocolSerializer, creates=True)
def repeat_protocol(request: Any, pk: int) -> Any:
    return drafts.repeat_protocol(request.user, find(pk))


@submit.on("POST", STAFF, answer=p.SubmissionSerializer, creates=True)
def submit_protocol(request: Any, pk: int) -> Any:
    """The submission can be approved once it is no longer `pending`."""
    return review.submit(request.user, find(pk))


@recall.on("POST", STAFF, answer=p.ProtocolSerializer)
def recall_protocol(request: Any, pk: int) -> Any:
    review.recall(request.user, find(pk))
    return find(pk)


@send_back.on("POST", SUPERVISORS, body=p.Return, answer=p.ProtocolSerializer)
def return_protocol(request: Any, pk: int, data: dict) -> Any:
    review.send_back(request.user, find(pk), data["submission"], cleaned(ReturnForm, data)["comment"])
    return find(pk)


@recalculate.on("POST", SUPERVISORS, body=p.Decision, answer=p.SubmissionSerializer, creates=True)
def recalculate_protocol(request: Any, pk: int, data: dict) -> Any:
    """For a protocol in review whose results are of an earlier version. Approve the new submission that it gives."""
    return review.recalculate(request.user, find(pk), data["submission"])


@approve.on("POST", SUPERVISORS, body=p.Approval, answer=p.ProtocolSerializer)
def approve_protocol(request: Any, pk: int, data: dict) -> Any:
    """The PDF is made in the background: the state goes on to `issued` or `failed`. It confirms no limits."""
    row = find(pk)
    confirm_password(request, request.user, data["password"])
    review.approve(request.user, row, data["submission"])
    return find(pk)


@retry.on("POST", STAFF, answer=p.ProtocolSerializer)
def retry_protocol(request: Any, pk: int) -> Any:
    retry_issue(find(pk))
    return find(pk)


@cancel.on("POST", STAFF, body=p.Closing, answer=p.ProtocolSerializer)
def cancel_protocol(request: Any, pk: int, data: dict) -> Any:
    """For work that has no number yet."""
    closing.cancel(request.user, find(pk), data["reason"])
    return find(pk)


@void.on("POST", SUPERVISORS, body=p.Closing, answer=p.ProtocolSerializer)
def void_protocol(request: Any, pk: int, data: dict) -> Any:
    """For a protocol that has a number and failed to issue."""
    closing.void(request.user, find(pk), data["reason"])
    return find(pk)


@amend.on("POST", STAFF, answer=p.ProtocolSerializer, creates=True)
def amend_protocol(request: Any, pk: int) -> Any:
    return amendments.amend(request.user, find(pk))


@withdraw.on("POST", SUPERVISORS, body=p.Withdrawal, answer=p.ProtocolSerializer)
def withdraw_protocol(request: Any, pk: int, data: dict) -> Any:
    row, data = find(pk), cleaned(WithdrawalForm, data)
    confirm_password(request, request.user, data["password"])
    amendments.withdraw(request.user, row, data["reason"])
    return find(pk)


@release.on("POST", SUPERVISORS, answer=p.ProtocolSerializer)
def release_unsigned(request: Any, pk: int) -> Any:
    signatures.release_unsigned(request.user, find(pk))
    return find(pk)


@reported.on("PUT", STAFF, body=p.Reported, answer=p.ProtocolSerializer)
def set_reported(request: Any, pk: int, data: dict) -> Any:
    """The day on which it was reported to the accreditation service. Null clears it."""
    reporting.set_reported([find(pk).pk], _report_day(data))
    return find(pk)


@many_reported.on("POST", STAFF, body=p.ManyReported)
def set_many_reported(request: Any, data: dict) -> None:
    reporting.set_reported(set(data["protocols"]), _report_day(data))


def _report_day(data: dict) -> Any:
    return data["reported_on"] and cleaned(ReportForm, data)["reported_on"]
