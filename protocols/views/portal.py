"""A client's own protocols. They are named by token: an id would tell how many others there are."""

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from labs.access import MemberRequest, allow
from labs.models import CLIENTS, StoredFile
from labs.services import files
from protocols.models import Protocol, Submission
from protocols.pdf.enclosures import kept_beside
from protocols.register.paging import PAGE_SIZE, NumberedPage
from protocols.services import portal

LISTED = (
    *("token", "number", "state", "issued_on", "withdrawn_on", "publication__site_name", "publication__site_address"),
    *("replacement__number", "replacement__released", "signature__id"),
)


@allow(CLIENTS)
@require_GET
def index(request: MemberRequest) -> HttpResponse:
    query = request.GET.get("q", "")[: portal.MAX_QUERY]
    page = NumberedPage(portal.protocols_of(request.user, query).only(*LISTED), request.GET, PAGE_SIZE)
    rows = [_row(protocol) for protocol in page]
    context = {"title": _("Protocols"), "page": page, "rows": rows, "query": query}
    return render(request, "protocols/portal/index.html", context)


@allow(CLIENTS)
@require_GET
def detail(request: MemberRequest, token: str) -> HttpResponse:
    protocol = _own(request, token)
    frozen = Submission.objects.values_list("snapshot", flat=True).get(pk=protocol.submission_id or 0)
    context = {
        "title": str(protocol),
        "protocol": protocol,
        "successor": portal.successor(protocol),
        "amends": frozen["replaces"],
        "enclosures": [
            (reverse("portal-attachment", args=[token, number]), item) for number, item in kept_beside(frozen).items()
        ],
    }
    return render(request, "protocols/portal/detail.html", context)


@allow(CLIENTS)
@require_GET
def pdf(request: MemberRequest, token: str) -> HttpResponseBase:
    protocol = _own(request, token)
    assert protocol.pdf
    return files.download(protocol.pdf, protocol)


@allow(CLIENTS)
@require_GET
def signature(request: MemberRequest, token: str) -> HttpResponseBase:
    protocol = _own(request, token, signature__isnull=False)
    return files.download(protocol.signature.file, protocol)


@allow(CLIENTS)
@require_GET
def attachment(request: MemberRequest, token: str, number: int) -> HttpResponseBase:
    return download_enclosure(_own(request, token), number)


def download_enclosure(protocol: Protocol, number: int) -> HttpResponseBase:
    """An attachment that the PDF lists under this number and is too large to hold."""
    assert protocol.submission
    if not (item := kept_beside(protocol.submission.snapshot).get(number)):
        raise Http404
    return files.download(get_object_or_404(StoredFile.objects, pk=item["file_id"]), protocol)


def _row(protocol: Protocol) -> tuple[Protocol, str, str, str, bool]:
    """Worked out here: a template is slow to format a date, and slower to find that a relation is missing."""
    successor, day = portal.successor(protocol), f"{protocol.issued_on:%d.%m.%Y}"
    return protocol, str(protocol), day, successor.number if successor else "", hasattr(protocol, "signature")


def _own(request: MemberRequest, token: str, **conditions: bool) -> Protocol:
    return get_object_or_404(portal.protocols_of(request.user), token=token, **conditions)
