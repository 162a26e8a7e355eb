"""Answers a request that met a full disk, or an absent database or file store, with the cause."""

import sys
from collections.abc import Callable
from typing import Any

from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from labs.errors import StoreError
from labs.services.files import is_disk_full
from protocols.failures import in_readers_language

RETRY_AFTER_S = 5


def explain_outages(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    # A signal, since `process_exception` misses what fails in a middleware: loading the member, reading an upload.
    got_request_exception.connect(_note_cause)

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not (cause := getattr(request, "outage", None)):
            return response
        if "text/html" in request.headers.get("Accept", "") and not request.path.startswith("/api/v1/"):
            response = HttpResponse(render_to_string("503.html", {"cause": cause}), status=503)
        else:
            response = JsonResponse({"error": "unavailable", "detail": cause}, status=503)
        response["Retry-After"] = RETRY_AFTER_S
        response._has_been_logged = True  # type: ignore[attr-defined]
        return response

    return middleware


def _note_cause(request: Any = None, **kwargs: Any) -> None:
    if request is not None:
        request.outage = _cause(sys.exc_info()[1])


def _cause(error: BaseException | None) -> str | None:
    if is_disk_full(error):
        return _("The server's disk is full. Ask the administrator to free some space, then try again.")
    if isinstance(error, StoreError):
        return str(in_readers_language(str(error)))  # A document is laid out in Russian, and so is what stops it.
    if isinstance(error, OperationalError | InterfaceError):
        return _("The database is not available. Try again in a minute, and tell the administrator if it repeats.")
    return None
