"""Logging in and out, and the choice of language."""

import time
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from labs.access import FACTOR_KEY, MemberBackend, public
from labs.forms.account import CodeForm, LoginForm
from labs.models import Member
from labs.scope import acting_as
from labs.security.throttle import FROM_ADDRESS, Attempts, address_of, lockout_message
from labs.services import second_factor
from labs.views.helpers import posted, refusals_shown, safe_next

PENDING_KEY = "awaiting_code"
CHOICE_KEY = "awaiting_lab"
SECONDS_FOR_CODE = 600


@public
@sensitive_post_parameters()
def login(request: HttpRequest) -> HttpResponse:
    form = LoginForm(posted(request))
    if form.is_valid():
        from_here = Attempts(FROM_ADDRESS, address_of(request))
        if not from_here.allowed():
            return locked_out(request)
        member = auth.authenticate(request, username=form.cleaned_data["email"], password=form.cleaned_data["password"])
        if isinstance(member, Member):
            return (_offer_labs if member.also_opened else admit)(request, member, safe_next(request))
        from_here.count()
        form.add_error(None, _("The email or the password is wrong."))
    return render(request, "labs/login.html", {"title": _("Log-in"), "form": form, "submit_label": _("Log in")})


def _offer_labs(request: HttpRequest, member: Member, target: str) -> HttpResponse:
    request.session.cycle_key()
    request.session[CHOICE_KEY] = [_pending(each, target) for each in (member, *member.also_opened)]
    return redirect("login-lab")


@public
def login_lab(request: HttpRequest) -> HttpResponse:
    """Only the labs whose accounts the password opened are named."""
    offered = {
        str(member.pk): (member, pending["target"])
        for pending in request.session.get(CHOICE_KEY, [])
        if (member := _waiting(pending))
    }
    if not offered:
        return redirect("login")
    if chosen := offered.get(request.POST.get("member", "")):
        del request.session[CHOICE_KEY]
        return admit(request, *chosen)
    labs = {key: member.lab.name for key, (member, _target) in offered.items()}
    return render(request, "labs/choose_lab.html", {"title": _("Which laboratory?"), "labs": labs})


def _pending(member: Member, target: str) -> dict[str, Any]:
    until = time.time() + SECONDS_FOR_CODE
    return {"member": member.pk, "password": member.get_session_auth_hash(), "until": until, "target": target}


def _waiting(pending: dict[str, Any]) -> Member | None:
    """Whoever showed their password a moment ago, if it is still theirs."""
    member = MemberBackend().get_user(pending["member"]) if pending["until"] > time.time() else None
    return member if member and member.get_session_auth_hash() == pending["password"] else None


def admit(request: HttpRequest, member: Member, target: str = "") -> HttpResponse:
    """The one way in for someone who has shown or just set the password: it asks for the second factor, if any."""
    if second_factor.factor_of(member) is None:
        return _enter(request, member, target)
    request.session.cycle_key()
    request.session[PENDING_KEY] = _pending(member, target)
    return redirect("login-code")


@public
@sensitive_post_parameters()
def login_code(request: HttpRequest) -> HttpResponse:
    pending = request.session.get(PENDING_KEY)
    if not pending or not (member := _waiting(pending)):
        return redirect("login")
    form = CodeForm(posted(request))
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with acting_as(member), refusals_shown(form, "code"):
            second_factor.verify(member, form.cleaned_data["code"])
            return _enter(request, member, pending["target"])
    lead = _("Enter the code from your authenticator app, or one of your recovery codes.")
    context = {"title": _("Second factor"), "lead": lead, "form": form, "submit_label": _("Log in")}
    return render(request, "form_page.html", {**context, "cancel_url": reverse("login")})


def _enter(request: HttpRequest, member: Member, target: str) -> HttpResponse:
    request.session.pop(PENDING_KEY, None)
    auth.login(request, member, "labs.access.MemberBackend")
    if factor := second_factor.factor_of(member):
        request.session[FACTOR_KEY] = factor.pk
    return _go_in_language(request, target, member.language)


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    response = render(request, "labs/locked_out.html", {"message": lockout_message()}, status=429)
    response["Retry-After"] = int(settings.AXES_COOLOFF_TIME.total_seconds())
    return response


@public
@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("login")


@public
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    code = request.POST.get("language", "")
    if code not in dict(settings.LANGUAGES):
        return render(request, "400.html", status=400)
    if isinstance(request.user, Member):
        request.user.language = code
        request.user.save(update_fields=["language"])
    return _go_in_language(request, safe_next(request), code)


def _go_in_language(request: HttpRequest, target: str, code: str) -> HttpResponse:
    response = HttpResponseRedirect(target or "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        code,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
