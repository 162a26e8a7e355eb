"""A client's own protocols, named by token."""

from typing import Any

from django.shortcuts import get_object_or_404

from labs.models import (
    CLIENTS,
)
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import (
    Search,
)
from noiselab.api.serializers.protocols import OwnProtocolSerializer
from protocols.services.portal import protocols_of
from protocols.views import portal

protocols = Resource("portal/", "portal")
protocol = Resource("portal/<slug:token>/", "portal-protocol")
pdf = Resource("portal/<slug:token>/pdf/", "portal-pdf")
signature = Resource("portal/<slug:token>/signature/", "portal-signature")
attachment = Resource("portal/<slug:token>/attachments/<int:number>/", "portal-attachment")


@protocols.on("GET", CLIENTS, query=Search, answer=OwnProtocolSerializer, paged=True)
def list_own_protocols(request: Any, query: dict) -> Any:
    return protocols_of(request.user, query.get("q", ""))


@protocol.on("GET", CLIENTS, answer=OwnProtocolSerializer)
def get_own_protocol(request: Any, token: str) -> Any:
    return get_object_or_404(protocols_of(request.user), token=token)


@pdf.on("GET", CLIENTS, media="application/pdf")
def download_own_pdf(request: Any, token: str) -> Any:
    return portal.pdf(request, token)


@signature.on("GET", CLIENTS, media="application/octet-stream")
def download_own_signature(request: Any, token: str) -> Any:
    return portal.signature(request, token)


@attachment.on("GET", CLIENTS, media="application/octet-stream")
def download_own_attachment(request: Any, token: str, number: int) -> Any:
    """An attachment that is too large for the PDF, by its number in the PDF's list."""
    return portal.attachment(request, token, number)
