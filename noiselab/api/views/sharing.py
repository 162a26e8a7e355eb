"""Links that give one protocol to someone with no account."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers as s

from labs.models import STAFF
from noiselab.api.forms import cleaned
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import form_shape, model_shape, shape
from noiselab.api.views.protocols import part
from protocols.models import ShareLink
from protocols.services import sharing
from protocols.views.common import get_protocol
from protocols.views.sharing import ShareForm

links, downloads = map(part, ("links", "downloads"))
link = Resource("links/<int:pk>/", "link")

Link = model_shape(
    "ShareLink",
    ShareLink,
    "id protocol email created_by created_at expires_at sent_at revoked_at",
    url=s.CharField(allow_null=True, help_text="Null once it has expired or is revoked."),
)
LinkInput = form_shape("ShareLinkInput", ShareForm.base_fields, optional=("days",))
Download = shape(
    "Download",
    link=s.IntegerField(allow_null=True),
    account=s.CharField(allow_blank=True),
    file=s.CharField(),
    count=s.IntegerField(),
    first_at=s.DateTimeField(),
    last_at=s.DateTimeField(),
)
Downloads = shape("Downloads", downloads=Download(many=True))


@links.on("GET", STAFF, answer=Link, paged=True)
def list_links(request: Any, pk: int) -> Any:
    return get_protocol(pk).links.all()


@links.on("POST", STAFF, body=LinkInput, answer=Link, creates=True)
def create_link(request: Any, pk: int, data: dict) -> Any:
    """With `email` it is sent there. `sent_at` stays null if the mail server did not accept the message."""
    return sharing.share(request.user, get_protocol(pk), **cleaned(ShareForm, {"days": sharing.DEFAULT_DAYS, **data}))


@link.on("DELETE", STAFF)
def revoke_link(request: Any, pk: int) -> None:
    sharing.revoke(get_object_or_404(ShareLink.objects, pk=pk))


@downloads.on("GET", STAFF, answer=Downloads)
def get_downloads(request: Any, pk: int) -> Any:
    """What was fetched by the protocol's links and by the client's accounts."""
    found = sharing.downloads(get_protocol(pk))
    return {"downloads": [{"link": key, **vars(each)} for key, group in found.items() for each in group]}
