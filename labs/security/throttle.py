"""Limits on guessing, kept by django-axes."""

from ipaddress import ip_address
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from labs.errors import Refused

FAILURES = 5
# Over all accounts. Higher, since a whole office may share an address.
FAILURES_FROM_ADDRESS = 20
FROM_ADDRESS = "log-in-from"


def failure_limit(request: HttpRequest, credentials: dict[str, Any] | None) -> int:
    return FAILURES_FROM_ADDRESS if account_of(request, credentials).startswith(f"{FROM_ADDRESS}:") else FAILURES


def account_of(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    credentials = credentials or {}
    return (credentials.get("username") or credentials.get("email") or "").strip().lower()


def address_of(request: HttpRequest) -> str | None:
    """Behind a proxy, the last forwarded address: the proxy wrote that one, and the visitor any before it."""
    candidates = [request.META.get("REMOTE_ADDR", "")]
    if getattr(settings, "BEHIND_PROXY", False):
        candidates.insert(0, request.META.get("HTTP_X_FORWARDED_FOR", "").rpartition(",")[2])
    for candidate in candidates:
        try:
            return str(ip_address(candidate.strip().partition("%")[0]))
        except ValueError:
            continue
    return None


def lockout_message() -> str:
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    return _("Too many attempts. Try again in %(minutes)s min.") % {"minutes": minutes}


class Attempts:
    """Tries at one thing for one account, from any address. A rolled-back transaction forgets them.

    Axes is shown a blank request, since it stores the body and path of the one it gets, and these hold secrets.
    """

    def __init__(self, purpose: str, account: object) -> None:
        self.credentials = {"username": f"{purpose}:{account}"[:255]}

    def allowed(self) -> bool:
        return AxesProxyHandler.is_allowed(HttpRequest(), self.credentials)

    def check(self) -> None:
        if not self.allowed():
            raise Refused(lockout_message())

    def count(self) -> None:
        AxesProxyHandler.user_login_failed(type(self), self.credentials, HttpRequest())

    def forget(self) -> None:
        AxesProxyHandler.reset_attempts(username=self.credentials["username"])

    @staticmethod
    def forget_log_ins(email: str) -> None:
        AxesProxyHandler.reset_attempts(username=email)
