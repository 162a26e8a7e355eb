"""Making and revoking a protocol's links, and the pages that a link opens."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_GET

from labs.access import MemberRequest, allow, public
from labs.models import STAFF, Member, StoredFile
from labs.scope import acting_as, in_lab
from labs.security.throttle import address_of
from labs.services import files
from labs.views.helpers import posted, refusals_shown
from protocols.models import ShareLink, State
from protocols.pdf.enclosures import kept_beside
from protocols.services import portal, quotas, sharing
from protocols.services.public import PAGE_RATE
from protocols.views.common import get_protocol


class ShareForm(forms.Form):
    email = forms.EmailField(label=gettext_lazy("Client's email"), required=False, max_length=254)
    days = forms.IntegerField(
        label=gettext_lazy("Days for which the link works"),
        min_value=1,
        max_value=sharing.MAX_DAYS,
        initial=sharing.DEFAULT_DAYS,
    )


@allow(STAFF)
def share(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    form = ShareForm(posted(request))
    if "copy" in request.POST or not settings.EMAIL_HOST:
        del form.fields["email"]
    else:
        form.fields["email"].required = True
    if form.is_valid():
        with refusals_shown(form):
            link = sharing.share(request.user, protocol, **form.cleaned_data)
            if link.sent_at:
                messages.success(request, _("The link was sent to %(email)s.") % {"email": link.email})
            elif link.email:
                messages.error(request, _("The email was not sent: the mail server is unreachable or refused it."))
            return redirect(protocol)
    context = {
        "title": f"{_('Link for the client')}: {protocol}",
        "form": form,
        "cancel_url": protocol.get_absolute_url(),
    }
    label = _("Send the link") if "email" in form.fields else _("Make a link to copy")
    return render(request, "protocols/sharing/form.html", context | {"submit_label": label})


@allow(STAFF)
def revoke(request: MemberRequest, pk: int) -> HttpResponse:
    link = get_object_or_404(ShareLink.objects, pk=pk)
    if request.method == "POST":
        sharing.revoke(link)
        messages.success(request, _("The link no longer works."))
    return redirect(link.protocol)


def _by_link(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Finds the link. One that is wrong, expired or revoked gets the same answer."""

    @public
    @require_GET
    @wraps(view)
    def guarded(request: HttpRequest, token: str, **arguments: Any) -> HttpResponseBase:
        response: HttpResponseBase
        try:
            quotas.spend(f"shared:{quotas.visitor_key(address_of(request))}", *PAGE_RATE)
        except quotas.OverQuota as refusal:
            response = render(request, "labs/notice.html", {"title": str(refusal)}, status=429)
            response["Retry-After"] = str(refusal.retry_after_s)
            return response
        if link := sharing.by_token(token):
            response = view(request, token, link, **arguments)
        else:
            response = render(request, "protocols/sharing/dead.html", status=404)
        response["X-Robots-Tag"] = "noindex"
        return response

    return guarded


@_by_link
def page(request: HttpRequest, token: str, link: ShareLink) -> HttpResponse:
    return _page(request, token, link)


@_by_link
def pdf(request: HttpRequest, token: str, link: ShareLink) -> HttpResponseBase:
    return _download(request, token, link, link.protocol.pdf_id)


@_by_link
def signature(request: HttpRequest, token: str, link: ShareLink) -> HttpResponseBase:
    signed = getattr(link.protocol, "signature", None)
    return _download(request, token, link, signed and signed.file_id)


@_by_link
def attachment(request: HttpRequest, token: str, link: ShareLink, number: int) -> HttpResponseBase:
    return _download(request, token, link, _enclosures(link).get(number, {}).get("file_id"))


def _enclosures(link: ShareLink) -> dict[int, dict[str, Any]]:
    assert link.protocol.submission
    return kept_beside(link.protocol.submission.snapshot)


def _page(request: HttpRequest, token: str, link: ShareLink, status: int = 200) -> HttpResponse:
    protocol, successor = link.protocol, portal.successor(link.protocol)
    context = {
        "title": str(protocol),
        "protocol": protocol,
        "token": token,
        "expires_at": link.expires_at,
        "replaced_by": successor and successor.number,
        "enclosures": [(reverse("shared-attachment", args=[token, n]), item) for n, item in _enclosures(link).items()],
    }
    with timezone.override(protocol.lab.time_zone):
        return render(request, "protocols/sharing/page.html", context, status=status)


def _download(request: HttpRequest, token: str, link: ShareLink, file_id: int | None) -> HttpResponseBase:
    # The PDF bears no mark of having been withdrawn or replaced, so a link stops handing it out.
    if link.protocol.state != State.ISSUED:
        return _page(request, token, link, status=410)
    if not file_id:
        raise Http404
    user = request.user
    # Staff who try their own link are named in the trail, and so are not taken for the client.
    is_ours = isinstance(user, Member) and user.is_staff and user.lab_id == link.lab_id
    with acting_as(user) if is_ours else in_lab(link.lab_id):  # type: ignore[arg-type]
        return files.download(StoredFile.objects.get(pk=file_id), link)
