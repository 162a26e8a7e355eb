"""Turns away a request that is too large or of unknown length, before any of its body is read."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from labs.access import AccessMiddleware
from measurements.meters.limits import MAX_FILE_BYTES
from noiselab.web.chunked import MAX_CHUNKED_MIB, is_chunked

STAFF_MIB = MAX_FILE_BYTES // 2**20
OTHERS_MIB = 1
# Room for the multipart envelope and a form's other fields around a file of the full size.
ENVELOPE_BYTES = 2**16


class BodyLimitMiddleware:
    """It stands above the CSRF middleware, which reads the body. A view's `max_body_mib` overrides the limit."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        if is_chunked(request.META):
            return _length_required()
        try:
            size = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:
            return None  # Django reads no body then.
        limit_mib = _limit_mib(request, view)
        if size <= limit_mib * 2**20 + ENVELOPE_BYTES:
            return None
        # An engineer whose log-in has expired must hear that, and not that the upload is too large.
        return AccessMiddleware(self.get_response).process_view(request, view, args, kwargs) or _refusal(
            request, limit_mib
        )


def _limit_mib(request: HttpRequest, view: Any) -> int:
    if own := getattr(view, "max_body_mib", None):
        return own
    # A REST framework view checks the token before it reads the body.
    authenticators = getattr(getattr(view, "cls", None), "authentication_classes", ())
    by_token = "Authorization" in request.headers and bool(authenticators)
    return STAFF_MIB if by_token or request.user.is_staff else OTHERS_MIB


def _refusal(request: HttpRequest, limit_mib: int) -> HttpResponse:
    message = _("The upload is larger than %(limit)s MiB. Go back and choose a smaller file.") % {"limit": limit_mib}
    if "text/html" in request.headers.get("Accept", ""):
        return render(request, "too_large.html", {"title": _("The upload is too large"), "text": message}, status=413)
    return JsonResponse({"error": "too-large", "detail": message}, status=413)


def _length_required() -> HttpResponse:
    message = _("The chunked body broke off or is larger than %(limit)s MiB. Send it with a Content-Length header.")
    return JsonResponse({"error": "length-required", "detail": message % {"limit": MAX_CHUNKED_MIB}}, status=411)
