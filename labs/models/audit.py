"""The audit trail, and the per-lab write lock that keeps it, and everything else, in one order."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC
from decimal import Decimal
from typing import Any, ClassVar, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils import timezone

from labs.scope import ScopedManager, current_actor, current_lab_id
from labs.security.keys import keyed_hash


class AuditHead(models.Model):
    """The end of a lab's chain, which shows when the last records are gone. Its row is the lab's write lock."""

    lab = models.OneToOneField("labs.Lab", models.PROTECT, primary_key=True, related_name="+")
    sequence = models.PositiveBigIntegerField(default=0)
    signature = models.CharField(max_length=64, default="")
    last_hash = models.CharField(max_length=64, default="")
    # The hash of the last record about a row that is `in_directory`. One that was rolled back never comes again.
    directory_stamp = models.CharField(max_length=64, default="start")

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    def expected_signature(self) -> str:
        return keyed_hash("audit-head", f"{self.lab_id}:{self.sequence}:{self.last_hash}".encode())


class AuditRecord(models.Model):
    lab = models.ForeignKey("labs.Lab", models.PROTECT, related_name="+", db_index=False)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    actor_id = models.BigIntegerField(null=True)
    actor_name = models.CharField(max_length=500, blank=True)
    action = models.CharField(max_length=40)
    object_type = models.CharField(max_length=60)
    object_id = models.BigIntegerField()
    object_name = models.TextField()
    # Gathers the records of one protocol with those of its sessions and files.
    job_id = models.BigIntegerField(null=True, db_index=True)
    changes = models.JSONField(default=dict)  # {field: [old, new]}
    hash = models.CharField(max_length=64)

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lab", "sequence"], name="audit_sequence_once")]

    def expected_hash(self, previous_hash: str) -> str:
        content = [
            *(previous_hash, self.lab_id, self.sequence, self.at.astimezone(UTC).isoformat()),
            *(self.actor_id, self.actor_name, self.action, self.object_type, self.object_id, self.object_name),
            *(self.job_id, self.changes),
        ]
        return keyed_hash("audit", json.dumps(content, sort_keys=True).encode())


def _as_jsonb_keeps_it(text: str) -> float:
    """PostgreSQL has no −0.0, and returns 1e16 and above as whole numbers; the hash must be of what comes back."""
    return int(Decimal(text)) if abs(float(text)) >= 1e16 else float(text) + 0.0


@dataclass
class _Lock:
    lab_id: int
    # As the lock's query read it. Dropped at the first record: from then on a savepoint may roll the row back.
    head: AuditHead | None


_held: ContextVar[_Lock | None] = ContextVar("lab_write_lock", default=None)


@contextmanager
def writing() -> Iterator[None]:
    """One transaction under the lab's write lock. Read what you will change inside it, and keep slow work out.

    With a single lock per lab, taken first, there is no lock order to get wrong: numbers have no gaps, an approval
    cannot cross an edit, and PostgreSQL behaves as SQLite does.
    """
    lab_id, lock = current_lab_id(), _held.get()
    with transaction.atomic():
        if not lock or lock.lab_id != lab_id:
            if lock:
                lock.head = None  # Work for this lab may turn back to that one.
            lock = _Lock(lab_id, AuditHead.objects.select_for_update().get())
        token = _held.set(lock)
        try:
            yield
        finally:
            _held.reset(token)


def _lock() -> _Lock:
    lock = _held.get()
    if not lock or lock.lab_id != current_lab_id():
        raise RuntimeError("The audit trail is written inside writing().")
    return lock


def directory_stamp() -> str:
    """Differs after any change to a row that is `in_directory`. Inside `writing()`; free before its first record."""
    return (_lock().head or AuditHead.objects.get()).directory_stamp


HANDING_OUT = ("downloaded", "exported")
_headers_only = ContextVar("headers_only", default=False)


@contextmanager
def sending_headers_only() -> Iterator[None]:
    """The answer to a HEAD request has no body, so whatever its view prepares is not handed out."""
    token = _headers_only.set(True)
    try:
        yield
    finally:
        _headers_only.reset(token)


def record(action: str, subject: Any, changes: dict[str, Any] | None = None) -> None:
    """Append to the trail of the lab in scope. Call it inside `writing()`."""
    if action in HANDING_OUT and _headers_only.get():
        return
    lock = _lock()
    head, actor = lock.head or AuditHead.objects.get(), current_actor()
    lock.head = None
    entry = AuditRecord(
        lab_id=head.lab_id,
        sequence=head.sequence + 1,
        at=timezone.now(),
        actor_id=actor.pk if actor else None,
        actor_name=f"{actor.name} <{actor.email}>" if actor else "",
        action=action,
        object_type=subject._meta.label_lower,
        object_id=subject.pk,
        object_name=str(subject),
        job_id=getattr(subject, "job_id", None),
        changes=json.loads(json.dumps(changes or {}, cls=DjangoJSONEncoder), parse_float=_as_jsonb_keeps_it),
    )
    entry.hash = entry.expected_hash(head.last_hash)
    entry.save(force_insert=True)
    head.sequence, head.last_hash = entry.sequence, entry.hash
    head.signature = head.expected_signature()
    if getattr(subject, "in_directory", False):
        head.directory_stamp = entry.hash
    head.save(force_update=True)
