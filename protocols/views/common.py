"""What the protocol views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from labs.errors import Refused
from protocols.models import Protocol

MAX_REASONS_SHOWN = 3


def get_protocol(pk: int) -> Protocol:
    return get_object_or_404(Protocol.objects.select_related("lab", "job__site", "client", "author"), pk=pk)


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal ends the block, and becomes a message on the next page."""
    try:
        yield
    except Refused as refusal:
        more = " …" if len(refusal.reasons) > MAX_REASONS_SHOWN else ""
        messages.error(request, " ".join(refusal.reasons[:MAX_REASONS_SHOWN]) + more)
