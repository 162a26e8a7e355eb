"""Who is calling, and whether they may. A browser's session counts for nothing here."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from labs.models import Member
from labs.services.second_factor import must_enrol
from noiselab.api.errors import Problem
from noiselab.api.tokens import use_token


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Member, None]:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        member = use_token(secret.strip()) if scheme.lower() == "bearer" and secret.isascii() else None
        if not member:
            raise Problem(401, "login", _("Send a valid API token in the header “Authorization: Bearer”."))
        return member, None


class HasRole(BasePermission):
    """A view's `roles` maps each HTTP method to who may use it. What is not listed is closed to all."""

    def has_permission(self, request: Any, view: Any) -> bool:
        if request.user.role not in getattr(view, "roles", {}).get(request.method, ()):
            raise Problem(403, "forbidden", _("Your role does not allow this."))
        if must_enrol(request.user):
            raise Problem(403, "second-factor", _("Log in and set up the second factor first."))
        return True


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
