"""Confirming, changing and resetting passwords."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import check_password, make_password
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import ApiToken, Member, PasswordLink, record, writing
from labs.scope import acting_as, all_labs
from labs.security.throttle import Attempts
from labs.services.links import new_token, unexpired


def confirm_password(request: HttpRequest | None, member: Member, password: str) -> None:
    """Raise Refused unless this is the member's password.

    Call it before `writing()`: it is slow, and a rollback would forget the failure. Failures count against the
    account wherever the request came from, so pages and the API share one limit.
    """
    attempts = Attempts("password", member.pk)
    attempts.check()
    if not check_password(password, member.password):
        attempts.count()
        raise Refused(_("The password is wrong."))
    attempts.forget()


def change_password(member: Member, password: str) -> None:
    """Ends the member's sessions and voids their links."""
    hashed = make_password(password)
    with writing():
        _store(member, hashed)


def _store(member: Member, hashed: str) -> None:
    member.password = hashed
    member.save(update_fields=["password"])
    void_links(member)


def void_links(member: Member) -> None:
    PasswordLink.objects.filter(member=member).delete()


def password_link(member: Member, lifetime: timedelta) -> str:
    """The full address of a new one-time link that sets the member's password."""
    token, fields = new_token(lifetime)
    with writing():
        if not Member.objects.filter(pk=member.pk, is_active=True).exists():
            raise Refused(_("This account is deactivated."))
        PasswordLink.objects.create(member=member, **fields)
        record("password_link", member)
    return settings.PUBLIC_URL + reverse("password-set", args=[token])


def holder_of(token: str) -> Member | None:
    with all_labs():
        links = PasswordLink.objects.select_related("member__lab", "member__second_factor")
        link = links.filter(member__is_active=True, **unexpired(token)).first()
    return link.member if link else None


def set_password_by_link(token: str, password: str) -> Member:
    """Revokes the API tokens too: whoever knew the old password could have made one."""
    hashed = make_password(password)
    if member := holder_of(token):
        with acting_as(member), writing():
            if holder_of(token):  # Again, now under the lock.
                _store(member, hashed)
                for api_token in ApiToken.objects.filter(member=member):
                    api_token.delete()
                Attempts("password", member.pk).forget()
                Attempts.forget_log_ins(member.email)
                return member
    raise Refused(_("This link has expired or has already been used."))
