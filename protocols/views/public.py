"""The page behind a protocol's QR code, and the check of an uploaded PDF."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from labs.access import public
from labs.security.throttle import address_of
from measurements.entry.engine.tables import VERDICTS
from protocols.sealing.verify import MAX_PDF_BYTES
from protocols.services import quotas
from protocols.services.public import CHECK_RATE, PAGE_RATE, Record, by_hash, by_token, check_file
from protocols.uploads import LimitedFileField

MAX_PDF_MIB = MAX_PDF_BYTES // 2**20


class CheckForm(forms.Form):
    file = LimitedFileField(label=_("The protocol's PDF file"), max_bytes=MAX_PDF_BYTES, accept=".pdf")


# A check changes nothing, and the CSRF test would read the whole upload before the rate limit could refuse it.
@public
@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, token: str | None = None) -> HttpResponse:
    visitor = quotas.visitor_key(address_of(request))
    context: dict[str, Any] = {"title": gettext("Checking a protocol"), "form": CheckForm(), "max_mib": MAX_PDF_MIB}
    status, headers = 200, {"X-Robots-Tag": "noindex"}
    try:
        quotas.spend(f"page:{visitor}", *PAGE_RATE)
        context["record"] = by_token(token) if token else None
        if token and not context["record"]:
            raise Http404
        if request.method == "POST":
            quotas.spend(f"checks:{visitor}", *CHECK_RATE)
            context |= _check(CheckForm(request.POST, request.FILES), context["record"], visitor)
    except quotas.OverQuota as refusal:
        context["refusal"], status, headers["Retry-After"] = refusal, 429, str(refusal.retry_after_s)
    response = render(request, "protocols/public/page.html", context, status=status)
    for name, value in headers.items():
        response[name] = value
    return response


page.max_body_mib = MAX_PDF_MIB  # type: ignore[attr-defined]


def _check(form: CheckForm, record: Record | None, visitor: str) -> dict[str, Any]:
    if not form.is_valid():
        return {"form": form}
    report = check_file(form.cleaned_data["file"], visitor)
    found = by_hash(report.sha256)
    return {
        "report": report,
        "found": found,
        "is_other_file": record is not None and record.sha256 != report.sha256,
        "sessions": [(session, VERDICTS.get(session.verdict or "")) for session in report.sealed_sessions],
        # The hash shows who issued the file, whoever made its certificate.
        "notes": report.caveats if found else report.notes,
    }
