"""A worker's claim on an approved protocol: a lease, renewed while the worker lives."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import Context
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from labs.models import writing
from labs.scope import current_lab_id, in_lab
from protocols.models import Protocol, State

logger = logging.getLogger(__name__)
RENEWALS_PER_LEASE = 5


def unclaimed() -> Q:
    """Approved, and either no worker has it or the one that had it has been silent too long."""
    stale = timezone.now() - timedelta(seconds=settings.ISSUE_LEASE_SECONDS)
    return Q(state=State.APPROVED) & (Q(claimed_at=None) | Q(claimed_at__lt=stale))


class Claim:
    """Known by the times that it has written to `claimed_at`. Once lost, it is never held again."""

    def __init__(self, protocol_id: int) -> None:
        self._protocol_id = protocol_id
        self._stamps: list[datetime] = []

    def take(self) -> bool:
        if not Protocol.objects.filter(unclaimed(), pk=self._protocol_id).exists():
            return False
        with writing():  # So that it cannot cross the last holder's commit.
            free = Protocol.objects.filter(unclaimed(), pk=self._protocol_id)
            return bool(free.update(claimed_at=self._stamp(), attempts=F("attempts") + 1))

    def is_held(self) -> bool:
        """Inside `writing()` the answer stays true."""
        return self._own().exists()

    @contextmanager
    def renewed(self) -> Iterator[None]:
        done = threading.Event()
        if not connection.in_atomic_block:  # Nobody else sees a claim that is not committed.
            work = (self._renew, current_lab_id(), done)
            threading.Thread(target=Context().run, args=work, name="claim", daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _renew(self, lab_id: int, done: threading.Event) -> None:
        while not done.wait(settings.ISSUE_LEASE_SECONDS / RENEWALS_PER_LEASE):
            try:
                with in_lab(lab_id), writing():
                    if not self._own().update(claimed_at=self._stamp()):
                        return
            except Exception as error:
                logger.warning("The claim on protocol %s was not renewed: %s", self._protocol_id, error)
            finally:
                connection.close()

    def _stamp(self) -> datetime:
        # Noted before it is written: an update may commit although its answer is lost.
        self._stamps.append(now := timezone.now())
        return now

    def _own(self) -> QuerySet[Protocol]:
        return Protocol.objects.filter(pk=self._protocol_id, state=State.APPROVED, claimed_at__in=self._stamps[:])
