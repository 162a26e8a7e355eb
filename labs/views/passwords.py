"""Changing one's password, and getting a new one by a link."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from labs.access import MemberRequest, allow, public
from labs.forms.account import ChangePasswordForm, EmailForm, NewPasswordForm
from labs.models import EVERYONE
from labs.security.throttle import address_of
from labs.services import mail, passwords
from labs.views.helpers import posted, refusals_shown, safe_next
from labs.views.login import admit


@allow(EVERYONE)
@sensitive_post_parameters()
def account(request: MemberRequest) -> HttpResponse:
    form = ChangePasswordForm(posted(request))
    if form.is_valid():
        with refusals_shown(form, "password"):
            passwords.confirm_password(request, request.user, form.cleaned_data["password"])
            passwords.change_password(request.user, form.cleaned_data["new_password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, _("The password is changed. Your other devices are logged out."))
            return redirect("account")
    context = {"title": _("My account"), "form": form, "submit_label": _("Change the password")}
    return render(request, "labs/account.html", context)


@public
def forgotten(request: HttpRequest) -> HttpResponse:
    title = _("Password reset")
    if not settings.EMAIL_HOST:
        message = _("This server sends no email. Ask the head of the laboratory for a password reset link.")
        return render(request, "labs/notice.html", {"title": title, "message": message})
    form = EmailForm(posted(request))
    if form.is_valid():
        with refusals_shown(form):
            mail.request_reset(form.cleaned_data["email"], address_of(request))
            messages.info(request, _("If this email has an account, a link is on its way to it."))
            return redirect("login")
    context = {"title": title, "form": form, "submit_label": _("Send the link"), "cancel_url": reverse("login")}
    return render(request, "form_page.html", context)


@public
@sensitive_post_parameters()
def set_by_link(request: HttpRequest, token: str) -> HttpResponse:
    member = passwords.holder_of(token)
    if member is None:
        advice = _("Ask the head of the laboratory for a new link.")
        context = {"title": _("This link has expired or has already been used."), "message": advice}
        return render(request, "labs/notice.html", context, status=404)
    form = NewPasswordForm(posted(request))
    form.fields["new_password"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with refusals_shown(form):
            holder = passwords.set_password_by_link(token, form.cleaned_data["new_password"])
            return admit(request, holder, safe_next(request))
    lead = _("For the account %(email)s at %(lab)s.") % {"email": member.email, "lab": member.lab}
    return render(request, "form_page.html", {"title": _("Choose a password"), "lead": lead, "form": form})
