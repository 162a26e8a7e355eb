"""Creating at most once for each `Idempotency-Key`.

The key is claimed under the lab's lock and the work is done outside it, because an upload is slow.
"""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.models import IdempotencyRecord, writing
from labs.security.keys import keyed_hash
from noiselab.api.errors import Problem, invalid, problem_of

HEADER = "Idempotency-Key"
MAX_KEY = 255
LIFETIME = timedelta(hours=24)


def once(request: Any, data: Any, create: Callable[[], Any]) -> tuple[Any, bool]:
    """The answer, and whether it is that of an earlier request."""
    if not (key := request.headers.get(HEADER)):
        return create(), False
    if len(key) > MAX_KEY:
        raise invalid({HEADER: _("Use at most %(count)s characters.") % {"count": MAX_KEY}})
    asked = keyed_hash("api-request", json.dumps([request.path, data], sort_keys=True, default=_plain).encode())
    with writing():
        IdempotencyRecord.objects.filter(created_at__lt=timezone.now() - LIFETIME).delete()
        claim, is_new = IdempotencyRecord.objects.get_or_create(
            member=request.user, key_hash=keyed_hash("api-key", key.encode()), defaults={"request_hash": asked}
        )
    if not is_new:
        if claim.request_hash != asked:
            raise Problem(422, "key-reused", _("This idempotency key was used for another request."))
        if claim.answer is None:
            raise Problem(409, "in-progress", _("The first request with this idempotency key has not finished."))
        return json.loads(claim.answer), True
    try:
        answer = create()
    except Exception as error:
        # After a fault nobody knows whether the row was made, so the key stays taken.
        if problem_of(error):
            claim.delete()
        raise
    claim.answer = json.dumps(answer, default=str)
    claim.save(update_fields=["answer"])
    return answer, False


def _plain(value: Any) -> Any:
    if not isinstance(value, File):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return [value.name, digest.hexdigest()]
