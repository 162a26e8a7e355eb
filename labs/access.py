"""Who may open a route. Every view declares it; one that does not is closed to all."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

from django.contrib.auth import logout
from django.contrib.auth.backends import BaseBackend
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone

from labs.models import Member, Role
from labs.models.audit import sending_headers_only
from labs.scope import acting_as, all_labs, no_lab
from labs.security.throttle import Attempts, address_of
from labs.services.second_factor import factor_of, must_enrol

View = TypeVar("View", bound=Callable[..., Any])
PUBLIC = "public"
# In the session: the id of the second factor that it has passed.
FACTOR_KEY = "second_factor"
# Set by a page's script when its member logs out, which they may do with no network.
LOGGED_OUT_COOKIE = "logged_out"


class MemberRequest(HttpRequest):
    """The request as a view behind `allow` sees it."""

    user: Member


def allow(roles: tuple[Role, ...]) -> Callable[[View], View]:
    def mark(view: View) -> View:
        view.allowed = roles  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    view.allowed = PUBLIC  # type: ignore[attr-defined]
    return view


def enrols(view: View) -> View:
    """Marks the page that stays open to a member who has yet to set up a required second factor."""
    view.enrols = True  # type: ignore[attr-defined]
    return view


class AccessMiddleware:
    """Runs the request in its member's lab, and turns away whoever the view does not allow."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if has_left := LOGGED_OUT_COOKIE in request.COOKIES:
            logout(request)
        with sending_headers_only() if request.method == "HEAD" else nullcontext():
            response = self._in_scope(request)
        if has_left:
            response.delete_cookie(LOGGED_OUT_COOKIE)
        # By this a device knows whose copies of pages it may keep and show.
        response["X-Member"] = str(request.user.pk if isinstance(request.user, Member) else "")
        return response

    def _in_scope(self, request: HttpRequest) -> HttpResponse:
        factor = factor_of(request.user) if isinstance(request.user, Member) else None
        if factor and request.session.get(FACTOR_KEY) != factor.pk:
            logout(request)  # The session is older than the factor.
        if not isinstance(request.user, Member):
            with no_lab():
                return self.get_response(request)
        with acting_as(request.user), timezone.override(request.user.lab.time_zone):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        allowed = getattr(view, "allowed", ())
        if allowed == PUBLIC:
            return None
        if not isinstance(request.user, Member):
            if request.headers.get("Accept") == "application/json":
                return JsonResponse({"error": "login"}, status=401)
            return redirect_to_login(request.get_full_path())
        if request.user.role not in allowed:
            raise PermissionDenied
        if must_enrol(request.user) and not getattr(view, "enrols", False):
            if request.headers.get("Accept") == "application/json":
                return JsonResponse({"error": "second-factor"}, status=403)
            return redirect("second-factor")
        return None


class MemberBackend(BaseBackend):
    """Finds a member before any lab is in scope."""

    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> Member | None:
        password = credentials.get("password") or ""
        accounts = Member.objects.with_email(credentials.get("username"))
        if not accounts:
            Member().set_password(password)  # Takes as long as for a known address.
        if len(accounts) > 1:
            opened = [member for member in accounts if _opens_among_several(request, member, password)]
        else:
            opened = [member for member in accounts if _opens(member, password)]
        if not opened:
            return None
        opened[0].also_opened = opened[1:]
        return opened[0]

    def get_user(self, user_id: Any) -> Member | None:
        with all_labs():
            members = Member.objects.select_related("lab", "second_factor")
            return members.filter(pk=user_id, is_active=True).order_by("pk").first()


def _opens(member: Member, password: str) -> bool:
    with acting_as(member):
        return member.check_password(password) and member.is_active


def _opens_among_several(request: HttpRequest | None, member: Member, password: str) -> bool:
    """Each account counts its own misses. Otherwise a head could give the email an account in their own lab, and
    guess at the other's password without end, since each log-in to their own would clear the count."""
    attempts = Attempts("account", f"{member.pk}:{request and address_of(request)}")
    if not attempts.allowed():
        return False
    opens = _opens(member, password)
    (attempts.forget if opens else attempts.count)()
    return opens
