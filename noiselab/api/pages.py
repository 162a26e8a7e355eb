"""The pages around the API: a member's tokens, the schema and its browser."""

from functools import cache
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe
from drf_spectacular.generators import SchemaGenerator

from labs.access import MemberRequest, allow, public
from labs.forms.account import password_field
from labs.models import EVERYONE, ApiToken
from labs.services.passwords import confirm_password
from labs.views.helpers import posted, refusals_shown
from noiselab.api.errors import not_found
from noiselab.api.tokens import create_token, revoke_token


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("The program that will use the token."))
    days = forms.IntegerField(
        label=_("Days until it expires"),
        required=False,
        min_value=1,
        max_value=3650,
        help_text=_("Leave it empty for a token that lasts until you revoke it."),
    )
    password = password_field(_("Your password"))


@allow(EVERYONE)
@sensitive_post_parameters("password")
def tokens(request: MemberRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        with refusals_shown(form):
            confirm_password(request, request.user, form.cleaned_data["password"])
            secret = create_token(request.user, form.cleaned_data["name"], form.cleaned_data["days"])
            form = TokenForm()
    context = {"title": _("API tokens"), "form": form, "secret": secret, "submit_label": _("Create a token")}
    return render(request, "api/tokens.html", {**context, "tokens": ApiToken.objects.filter(member=request.user)})


@allow(EVERYONE)
@require_POST
def revoke(request: MemberRequest, pk: int) -> HttpResponse:
    revoke_token(get_object_or_404(ApiToken, pk=pk, member=request.user))
    messages.success(request, _("The token is revoked."))
    return redirect("api-tokens")


@cache
@translation.override("en")
def _schema() -> bytes:
    found: Any = SchemaGenerator().get_schema(public=True)
    return JsonResponse(found).content


@public
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema(), "application/json")


@public
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@public
@csrf_exempt
def unknown(request: HttpRequest, rest: str) -> HttpResponse:
    return JsonResponse(not_found().body, status=404)
