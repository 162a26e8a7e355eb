"""Making, revoking and recognising API tokens."""

import secrets
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import ApiToken, Member, writing
from labs.scope import all_labs
from labs.security.keys import keyed_hash

MAX_TOKENS = 50
# A program may call many times a second; noting each call would make every read a write.
LAST_USE_STEP = timedelta(minutes=1)


def create_token(member: Member, name: str, days: int | None = None) -> str:
    """Returns the secret, which is not stored. The caller has had the password confirmed."""
    secret = "nl_" + secrets.token_urlsafe(32)
    expires_at = timezone.now() + timedelta(days=days) if days else None
    with writing():
        if ApiToken.objects.filter(member=member).count() >= MAX_TOKENS:
            raise Refused(_("An account has at most %(count)s tokens. Revoke one first.") % {"count": MAX_TOKENS})
        ApiToken.objects.create(member=member, name=name, token_hash=_hashed(secret), expires_at=expires_at)
    return secret


def revoke_token(token: ApiToken) -> None:
    with writing():
        if stored := ApiToken.objects.filter(pk=token.pk).first():
            stored.delete()


def use_token(secret: str) -> Member | None:
    """The active member whose valid token this is."""
    with all_labs():
        found = ApiToken.objects.filter(token_hash=_hashed(secret), member__is_active=True)
        token = found.select_related("member__lab", "member__second_factor").first()
        if not token or token.has_expired:
            return None
        now = timezone.now()
        if not token.last_used_at or now - token.last_used_at > LAST_USE_STEP:
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.member


def _hashed(secret: str) -> str:
    return keyed_hash("api-token", secret.encode())
