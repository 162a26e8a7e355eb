"""`/healthz`: this process answers. `/readyz`: each part that it depends on works. Neither names a lab."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from celery import current_app
from cryptography.fernet import InvalidToken
from django.conf import settings
from django.db import connection
from django.db.models import Max
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.utils import timezone
from django.views.decorators.http import require_safe

from labs.access import public
from labs.scope import all_labs
from labs.security.keys import decrypt
from noiselab.installation import clock
from protocols.models import SealKey

logger = logging.getLogger(__name__)
OK, FAILED, UNUSED, EXPIRING = "ok", "failed", "unused", "expiring"
WARN_BEFORE_EXPIRY = timedelta(days=30)
# The route is public, so callers share one round of checks.
REUSE_S = 2
_checking = threading.Lock()
_latest: tuple[float, dict[str, str]] | None = None


class CheckError(Exception):
    """A check's own finding, worded for the log."""


def probes_from_any_host(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """A load balancer probes by IP address. These two answers use no host, so the one sent is dropped, not trusted."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info in {"/healthz", "/readyz"}:
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return middleware


def _database() -> str:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    return OK


def _broker() -> str:
    with clock.broker() as redis:
        redis.ping()
    return OK


def _worker() -> str:
    if not current_app.control.ping(timeout=2, limit=1):
        raise CheckError("no worker answered in 2 s")
    return OK


def _scheduler() -> str:
    if not clock.is_running():
        raise CheckError(f"the periodic tasks' clock has been silent for {clock.PULSE_S} s")
    return OK


def _seal_key() -> str:
    """The worst state among the labs' keys in use. A lab with none gets one when it first seals."""
    with all_labs():
        keys = list(
            SealKey.objects.filter(pk__in=SealKey.objects.values("lab").annotate(last=Max("pk")).values("last"))
        )
    for key in keys:
        try:
            decrypt(key.encrypted_pkcs12)
        except InvalidToken:
            raise CheckError(f"the seal key of lab {key.lab_id} cannot be decrypted with the data key") from None
        if key.valid_until <= timezone.now():
            raise CheckError(f"the seal key of lab {key.lab_id} expired on {key.valid_until:%Y-%m-%d}")
    left = min((key.valid_until - timezone.now() for key in keys), default=timedelta.max)
    return EXPIRING if left < WARN_BEFORE_EXPIRY else OK


def _attempt(check: Callable[[], str]) -> str:
    try:
        return check()
    except Exception as error:
        cause = str(error) if isinstance(error, CheckError) else repr(error)
        logger.warning("The readiness check %s failed: %s", check.__name__.lstrip("_"), cause)
        return FAILED


def run_checks() -> dict[str, str]:
    checks = {"database": _attempt(_database)}
    if settings.TASK_MODE == "celery":
        checks["broker"] = _attempt(_broker)
        checks["worker"] = _attempt(_worker) if checks["broker"] == OK else FAILED
        checks["scheduler"] = _attempt(_scheduler) if checks["broker"] == OK else FAILED
    else:
        embedded = _attempt(_scheduler) if settings.TASK_MODE == "thread" else UNUSED
        checks |= {"broker": UNUSED, "worker": embedded, "scheduler": embedded}
    checks["seal_key"] = _attempt(_seal_key) if checks["database"] == OK else FAILED
    return checks


@public
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": OK})


@public
@require_safe
def readiness(request: HttpRequest) -> JsonResponse:
    global _latest
    # While one thread waits on a dead service, the others answer from the last round.
    if _checking.acquire(blocking=_latest is None):
        try:
            if _latest is None or time.monotonic() - _latest[0] > REUSE_S:
                checks = run_checks()
                _latest = time.monotonic(), checks
        finally:
            _checking.release()
    assert _latest
    checks = _latest[1]
    failed = FAILED in checks.values()
    return JsonResponse({"status": FAILED if failed else OK, "checks": checks}, status=503 if failed else 200)


urlpatterns = [path("healthz", health, name="health"), path("readyz", readiness, name="readiness")]
