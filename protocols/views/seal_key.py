"""The page where a lab's head sets the key that seals its PDFs."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from labs.access import allow
from labs.errors import Refused
from labs.models import ADMINS
from protocols import seal_keys
from protocols.models import SealKey
from protocols.sealing import container, keys
from protocols.views.common import telling_refusals


class KeyForm(forms.Form):
    file = forms.FileField(
        label=_("Key file (.p12 or .pfx)"),
        help_text=_("RSA or ECDSA, with its certificate. It is stored encrypted."),
        widget=forms.FileInput(attrs={"accept": ".p12,.pfx"}),
    )
    password = forms.CharField(
        label=_("Password of the key file"),
        help_text=_("It is used once and not kept."),
        required=False,
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
    )


@allow(ADMINS)
@sensitive_post_parameters("password")
def page(request: HttpRequest) -> HttpResponse:
    form = KeyForm(request.POST, request.FILES) if request.method == "POST" else KeyForm()
    if form.is_valid():
        try:
            seal_keys.install_key(
                form.cleaned_data["file"].read(container.MAX_BYTES + 1), form.cleaned_data["password"]
            )
        except Refused as refusal:
            form.add_error("file", str(refusal))
        else:
            messages.success(request, gettext("Protocols will be sealed with the new key from now on."))
            return redirect("seal-key")
    key, *earlier = list(SealKey.objects.all()) or [seal_keys.current_key()]
    context = {"form": form, "key": key, "earlier": earlier, "expired": key.valid_until < timezone.now()}
    try:
        context["certificate"] = keys.describe(seal_keys.pkcs12_of(key))
    except Refused as refusal:
        context["fault"] = str(refusal)
    return render(request, "protocols/seal_key.html", context)


@allow(ADMINS)
@require_POST
def generate(request: HttpRequest) -> HttpResponse:
    seal_keys.generate_key()
    messages.success(request, gettext("Protocols will be sealed with the new key from now on."))
    return redirect("seal-key")


@allow(ADMINS)
@require_safe
def certificate(request: HttpRequest, pk: int) -> HttpResponse:
    key = get_object_or_404(SealKey.objects, pk=pk)
    with telling_refusals(request):
        headers = {"Content-Disposition": f'attachment; filename="seal-{key.fingerprint[:8]}.pem"'}
        return HttpResponse(seal_keys.certificate_pem(key), content_type="application/x-pem-file", headers=headers)
    return redirect("seal-key")
