"""Adding members and changing what they may do."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import IntegrityError
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Member, Role, writing
from labs.services.passwords import password_link, void_links

LINK_LIFETIME = timedelta(days=3)


def check_email_is_free(email: str, member_id: int | None = None) -> None:
    """In this lab. What other labs hold is none of its business."""
    if Member.objects.filter(email=email).exclude(pk=member_id or 0).exists():
        raise Refused(_("An account with this email already exists."))


@contextmanager
def changing(member: Member) -> Iterator[None]:
    """Save a new or changed member inside this block, which keeps the rules that span accounts."""
    member.email = member.email.strip().lower()
    member_id = member.pk
    if not member.password:
        member.set_unusable_password()
    try:
        with writing():
            before = Member.objects.filter(pk=member_id or 0).first()
            # A head who has not accepted the invitation may never do so, and does not count.
            heads = Member.objects.filter(role=Role.ADMIN, is_active=True)
            heads = heads.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
            had_head = heads.exists()
            yield
            if had_head and not heads.exists():
                raise Refused(_("The laboratory needs a head who can log in. Appoint another one first."))
            if before and (before.email != member.email or not member.is_active):
                void_links(member)
    except IntegrityError:
        check_email_is_free(member.email, member_id)
        raise


def renew_link(member: Member) -> str:
    """An invitation or password reset link, which replaces the member's earlier ones."""
    with writing():
        void_links(member)
        return password_link(member, LINK_LIFETIME)
