"""What the protocol views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from labs.errors import Refused
from labs.models import record, writing
from protocols.models import Protocol

MAX_REASONS_SHOWN = 3


def get_protocol(pk: int) -> Protocol:
    return get_object_or_404(Protocol.objects.select_related("lab", "job__site", "client", "author"), pk=pk)


def made_pdf(content: bytes, title: str, owner: object, *, inline: bool = False) -> HttpResponse:
    """Hand out a PDF that is not stored, and note the download in the trail of the row that it shows."""
    with writing():
        record("downloaded", owner, {"file": [None, f"{title}.pdf"]})
    headers = {"Content-Disposition": content_disposition_header(not inline, f"{title}.pdf")}
    return HttpResponse(content, content_type="application/pdf", headers=headers)


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal ends the block, and becomes a message on the next page."""
    try:
        yield
    except Refused as refusal:
        more = " …" if len(refusal.reasons) > MAX_REASONS_SHOWN else ""
        messages.error(request, " ".join(refusal.reasons[:MAX_REASONS_SHOWN]) + more)
