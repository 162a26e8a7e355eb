"""Adding a job's recordings, answering questions about them, and excluding stretches."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.files import File
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from labs.background import enqueue
from labs.errors import Refused
from labs.models import writing
from labs.services import files
from measurements.entry.saving import open_for_writing, stored_text
from measurements.meters import limits
from measurements.meters.analysis import Span
from measurements.meters.options import options_from
from measurements.models import ColumnMapping, Job, Recording
from measurements.recordings import axis, roles
from measurements.recordings.logs import log_of
from measurements.recordings.reading import TASK

MAX_RECORDINGS = 500
MAX_EXCLUSIONS = 500
MAX_REASON = 300
# The answers that hold for every table with the same headers. A date or a sheet's name is one file's own.
KEPT_ANSWERS = ("columns", "date_order", "stamps", "band_weighting")
_POSITION = re.compile(r"(row|column):\d+")


def add_recording(job: Job, upload: File) -> Recording:
    """The same content a second time gives the recording that the job already has."""
    if not upload.size:
        raise Refused(_("The file %(name)s is empty.") % {"name": files.safe_name(upload.name or "")})
    limits.check("bytes", upload.size, limits.MAX_FILE_BYTES)
    # Also before the file is stored, since a stored file is never removed.
    with writing():
        _check_room(job)
    file = files.put(upload, upload.name or "", "recordings")
    with writing():
        _check_room(job)
        file.save()
        if same := job.recordings.filter(file__sha256=file.sha256).first():
            return same
        recording = Recording.objects.create(job=job, file=file, language=get_language() or "ru")
        enqueue(TASK, recording.pk)
    return recording


def retry(recording: Recording) -> None:
    with _changing(recording) as recording:
        _read_again(recording)


def set_mapping(recording: Recording, mapping: Mapping[str, Any], *, remember: bool = True) -> None:
    """Read the file with these answers. With `remember`, the lab's mapping for such tables becomes the same."""
    options_from(mapping)
    with _changing(recording) as recording:
        recording.mapping = dict(mapping)
        recording.save(update_fields=["mapping"])
        if remember:
            given = {key: role for key, role in (mapping.get("roles") or {}).items() if not _POSITION.fullmatch(key)}
            shown = [] if mapping else roles.lines_in(recording.preview.get("outline"))
            _teach(recording, given, forget=[line.label_key for line in shown])
        if remember and (signature := recording.preview.get("signature")):
            _remember(signature, str(recording), {key: mapping[key] for key in KEPT_ANSWERS if mapping.get(key)})
            for other in recording.job.recordings.filter(state=Recording.State.ASKING).exclude(pk=recording.pk):
                if other.preview.get("signature") == signature:
                    _read_again(other)
        _read_again(recording)


def set_role(recording: Recording, key: str, role: str, *, remember: bool = True) -> None:
    """Read the file with this role for a row or column. With `remember`, its label has it in the lab's next tables."""
    with _changing(recording) as recording:
        line = next((item for item in roles.lines_in(recording.preview.get("outline")) if item.key == key), None)
        if not (line and line.changeable):
            raise Refused(_("The table has no such row or column now."))
        recording.mapping = recording.mapping | {"roles": (recording.mapping.get("roles") or {}) | {key: role}}
        options_from(recording.mapping)
        recording.save(update_fields=["mapping"])
        if remember:
            _teach(recording, roles.lasting(line, role))
        _read_again(recording)


def set_printed(recording: Recording, in_protocol: bool) -> None:
    with _changing(recording) as recording:
        recording.in_protocol = in_protocol
        recording.save(update_fields=["in_protocol"])


def exclude(recording: Recording, span: Span, reason: str) -> None:
    """Readings that it touches are out of date, which bars submission, until `filling.refresh_recording`."""
    reason = " ".join(stored_text(reason).split())
    if not 0 < len(reason) <= MAX_REASON:
        raise Refused(_("Give the reason for the exclusion, in at most %(count)s characters.") % {"count": MAX_REASON})
    start, end = axis.whole_rows(log_of(recording), span, outward=True)
    with _changing(recording) as recording:
        others = [item for item in recording.exclusions if (item["start"], item["end"]) != (start, end)]
        if len(others) >= MAX_EXCLUSIONS:
            raise Refused(_("A recording has at most %(count)s exclusions.") % {"count": MAX_EXCLUSIONS})
        added = {"start": start, "end": end, "reason": reason}
        recording.exclusions = sorted([*others, added], key=lambda item: item["start"])
        recording.save(update_fields=["exclusions"])


def restore(recording: Recording, span: Span) -> None:
    """Take back the exclusion of just this span."""
    with _changing(recording) as recording:
        recording.exclusions = [item for item in recording.exclusions if (item["start"], item["end"]) != span]
        recording.save(update_fields=["exclusions"])


def remove_recording(recording: Recording) -> None:
    with _changing(recording) as recording:
        if used := recording.readings.select_related("session").first():
            message = _("Readings of “%(session)s” come from this file. Remove them first.")
            raise Refused(message % {"session": used.session})
        recording.delete()


@contextmanager
def _changing(recording: Recording) -> Iterator[Recording]:
    with writing():
        open_for_writing(recording.job_id)
        yield Recording.objects.select_related("file").get(pk=recording.pk)


def _check_room(job: Job) -> None:
    if open_for_writing(job.pk).recordings.count() >= MAX_RECORDINGS:
        raise Refused(_("A protocol holds at most %(count)s meter files.") % {"count": MAX_RECORDINGS})


def _teach(recording: Recording, labels: Mapping[str, str], forget: Sequence[str] = ()) -> None:
    """The job's files that wait for the same answers are read again; those already read stay as they are."""
    roles.remember(str(recording), labels, forget)
    for other in recording.job.recordings.filter(state=Recording.State.ASKING).exclude(pk=recording.pk):
        if any(line.label_key in labels for line in roles.lines_in(other.preview.get("outline"))):
            _read_again(other)


def _remember(signature: str, name: str, answers: dict[str, Any]) -> None:
    kept = ColumnMapping.objects.filter(signature=signature).first() or ColumnMapping(signature=signature)
    if answers:
        kept.name, kept.mapping = name, answers
        kept.save()
    elif kept.pk:
        kept.delete()


def _read_again(recording: Recording) -> None:
    Recording.objects.filter(pk=recording.pk).update(
        state=Recording.State.WAITING, claim=None, attempts=0, progress=0, message="", language=get_language() or "ru"
    )
    enqueue(TASK, recording.pk)
