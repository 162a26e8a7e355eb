"""Trusted certificates, and the qualified signature of a protocol."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import ADMINS, STAFF, SUPERVISORS
from labs.services import files
from labs.views.helpers import posted, refusals_shown
from protocols.models import Signature, State, TrustedCertificate
from protocols.sealing import detached
from protocols.sealing.certificates import MAX_CERTIFICATE_BYTES
from protocols.services import signatures
from protocols.uploads import LimitedFileField
from protocols.views.common import get_protocol, telling_refusals


class CertificateForm(forms.Form):
    file = LimitedFileField(
        label=_("Certificate file"),
        help_text=_("DER, base64 or PEM, without the private key."),
        max_bytes=MAX_CERTIFICATE_BYTES,
        accept=".cer,.crt,.der,.pem",
    )


class SignatureForm(forms.Form):
    file = LimitedFileField(
        label=_("Signature file"),
        help_text=_("A detached or attached signature in DER, base64 or PEM form."),
        max_bytes=detached.MAX_ATTACHED_BYTES,
        accept=".sig,.sgn,.p7s,.p7m,.pem",
    )


@allow(ADMINS)
def certificates(request: MemberRequest) -> HttpResponse:
    form = CertificateForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown(form, "file"):
            added = signatures.trust_certificates(form.cleaned_data["file"].read())
            messages.success(request, gettext("Certificates added: %(count)s.") % {"count": len(added)})
            return redirect("trusted-certificates")
    context = {
        "title": _("Trusted certificates"),
        "form": form,
        "submit_label": _("Trust the certificate"),
        "certificates": TrustedCertificate.objects.defer("pem"),
        "has_engine": detached.engine_available(),
        "now": timezone.now(),
    }
    return render(request, "protocols/signatures/certificates.html", context)


@allow(ADMINS)
@require_POST
def distrust(request: MemberRequest, pk: int) -> HttpResponse:
    signatures.distrust_certificate(get_object_or_404(TrustedCertificate, pk=pk))
    messages.success(request, gettext("The certificate is no longer trusted."))
    return redirect("trusted-certificates")


@allow(SUPERVISORS)
def sign(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    if protocol.state != State.ISSUED:
        messages.error(request, gettext("This can be done only to an issued protocol that is still in force."))
        return redirect(protocol)
    form, report = SignatureForm(posted(request), request.FILES or None), None
    if form.is_valid():
        try:
            signatures.attach_signature(request.user, protocol, form.cleaned_data["file"].read())
            messages.success(request, gettext("The signature has passed the check. The client has both files now."))
            return redirect(protocol)
        except Refused as refusal:
            form.add_error("file", str(refusal))
            report = refusal.report if isinstance(refusal, signatures.Unverified) else None
    context = {
        "title": gettext("Qualified signature: %(protocol)s") % {"protocol": protocol},
        "protocol": protocol,
        "form": form,
        "report": report,
        "submit_label": _("Check and attach"),
        "cancel_url": protocol.get_absolute_url(),
        "has_engine": detached.engine_available(),
        "has_certificates": TrustedCertificate.objects.exists(),
    }
    return render(request, "protocols/signatures/sign.html", context)


@allow(STAFF)
@require_GET
def download(request: MemberRequest, pk: int) -> HttpResponseBase:
    signature = get_object_or_404(Signature.objects.select_related("file", "protocol"), protocol=pk)
    return files.download(signature.file, signature.protocol)


@allow(SUPERVISORS)
@require_POST
def release(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        signatures.release_unsigned(request.user, protocol)
        messages.success(request, gettext("The client can see the protocol now."))
    return redirect(protocol)


# Above the file's limit, so that a file just over it is refused in the form.
certificates.max_body_mib = 2  # type: ignore[attr-defined]
sign.max_body_mib = detached.MAX_ATTACHED_BYTES // 2**20 + 1  # type: ignore[attr-defined]
