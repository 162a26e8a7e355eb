"""A protocol's PDF and its previews, for staff."""

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.clickjacking import xframe_options_sameorigin
from django.views.decorators.http import require_safe

from labs.access import allow
from labs.errors import Refused
from labs.models import STAFF
from labs.services import files
from protocols import pdf
from protocols.models import Protocol, Submission
from protocols.snapshot import as_approved, freeze
from protocols.views.common import get_protocol, made_pdf


@allow(STAFF)
@require_safe
def issued(request: HttpRequest, pk: int) -> HttpResponseBase:
    protocol = get_protocol(pk)
    if not protocol.pdf:
        raise Http404
    return files.download(protocol.pdf, protocol)


@allow(STAFF)
@require_safe
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    if not (submission := protocol.frozen):
        return _shown(lambda: _as_pdf(pdf.preview_pdf(freeze(protocol)), protocol))
    return _shown(lambda: _as_pdf(pdf.preview_pdf(as_approved(submission), submission.results), protocol))


@allow(STAFF)
@require_safe
def submission_preview(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(Submission.objects, pk=pk)
    return _shown(lambda: _as_pdf(pdf.preview_pdf(as_approved(submission), submission.results), submission.protocol))


@allow(STAFF)
@require_safe
@xframe_options_sameorigin
def submission_page(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(Submission.objects, pk=pk)
    return _shown(lambda: HttpResponse(pdf.preview_page(as_approved(submission), submission.results)))


def _shown(respond: Callable[[], HttpResponse]) -> HttpResponse:
    try:
        return respond()
    except Refused as refusal:
        return HttpResponse(str(refusal), content_type="text/plain; charset=utf-8", status=409)


def _as_pdf(content: bytes, protocol: Protocol) -> HttpResponse:
    return made_pdf(content, _("Draft protocol %(id)s") % {"id": protocol.pk}, protocol, inline=True)
