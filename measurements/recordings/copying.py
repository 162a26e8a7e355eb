"""Provenance goes wherever the readings go."""

from copy import copy
from typing import TypeVar

from labs.background import enqueue
from labs.models import AuditedLabModel
from measurements.models import Recording, Session
from measurements.recordings.reading import TASK

Row = TypeVar("Row", bound=AuditedLabModel)


def copy_imports(source: Session, session: Session) -> None:
    """Call inside `writing()`. Another job gets recordings of its own, so that its exclusions are its own."""
    by_file = {recording.file_id: recording for recording in Recording.objects.filter(job=session.job_id)}
    for recording in Recording.objects.filter(job=source.job_id).exclude(file__in=list(by_file)):
        unfinished = recording.state in (Recording.State.WAITING, Recording.State.READING)
        state = Recording.State.WAITING if unfinished else recording.state
        by_file[recording.file_id] = twin = _clone(recording, job_id=session.job_id, state=state, claim=None)
        if unfinished:
            enqueue(TASK, twin.pk)
    for reading in source.imported.select_related("recording"):
        _clone(reading, session=session, recording=by_file[reading.recording.file_id])


def _clone(row: Row, **changes: object) -> Row:
    twin = copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    twin.save()
    return twin
