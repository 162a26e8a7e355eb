"""The tokens of one-time links."""

import secrets
from datetime import timedelta
from typing import Any

from django.utils import timezone

from labs.security.keys import keyed_hash


def new_token(lifetime: timedelta) -> tuple[str, dict[str, Any]]:
    """A token, and the fields of the row that stands for it."""
    token = secrets.token_urlsafe(32)
    return token, {"token_hash": keyed_hash("link", token.encode()), "expires_at": timezone.now() + lifetime}


def unexpired(token: str) -> dict[str, Any]:
    """The filter that finds a token's row while it is valid."""
    return {"token_hash": keyed_hash("link", token.encode()), "expires_at__gt": timezone.now()}
