"""Turning one's second factor on and off."""

import pyotp
import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from labs.access import FACTOR_KEY, MemberRequest, allow, enrols
from labs.forms.account import PasswordAndCodeForm
from labs.models import EVERYONE
from labs.security.keys import decrypt, encrypt
from labs.services import second_factor
from labs.services.passwords import confirm_password
from labs.views.helpers import posted, refusals_shown

OFFERED_KEY = "offered_secret"


@allow(EVERYONE)
@enrols
@sensitive_post_parameters()
def manage(request: MemberRequest) -> HttpResponse:
    form = PasswordAndCodeForm(posted(request))
    if form.is_valid():
        with refusals_shown(form, "password"):
            confirm_password(request, request.user, form.cleaned_data["password"])
    return _change(request, form) if second_factor.factor_of(request.user) else _enrol(request, form)


def _enrol(request: MemberRequest, form: PasswordAndCodeForm) -> HttpResponse:
    secret = decrypt(request.session.setdefault(OFFERED_KEY, encrypt(pyotp.random_base32().encode()))).decode()
    if form.is_valid():
        with refusals_shown(form, "code"):
            codes = second_factor.enrol(request.user, secret, form.cleaned_data["code"])
            del request.session[OFFERED_KEY]
            request.session.cycle_key()
            request.session[FACTOR_KEY] = request.user.second_factor.pk
            return render(request, "labs/recovery_codes.html", {"codes": codes})
    uri = pyotp.TOTP(secret).provisioning_uri(request.user.email, issuer_name="Noiselab")
    context = {
        "title": _("Second factor"),
        "form": form,
        "submit_label": _("Turn on"),
        "is_required": second_factor.is_required(request.user),
        "secret": " ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
        "qr": segno.make(uri).svg_data_uri(scale=5, light="#fff"),
    }
    return render(request, "labs/second_factor_off.html", context)


def _change(request: MemberRequest, form: PasswordAndCodeForm) -> HttpResponse:
    if form.is_valid():
        with refusals_shown(form, "code"):
            second_factor.verify(request.user, form.cleaned_data["code"])
            if "turn_off" in request.POST:
                second_factor.remove(request.user)
                messages.success(request, _("The second factor is off."))
                return redirect("second-factor")
            codes = second_factor.renew_recovery_codes(request.user)
            return render(request, "labs/recovery_codes.html", {"codes": codes})
    return render(request, "labs/second_factor_on.html", {"title": _("Second factor"), "form": form})
