"""The worker's part: from a stored file to a stored log, a question or a failure."""

import hashlib
import logging
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage
from django.db.models import F, Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import StoredFile
from labs.services import files
from measurements import meters
from measurements.meters.analysis import mean_levels
from measurements.meters.limits import MAX_WORKBOOK_SECONDS
from measurements.meters.quantities import BROADBAND
from measurements.models import ColumnMapping, Recording
from measurements.recordings import logs, roles

logger = logging.getLogger(__name__)
State = Recording.State
TASK = "measurements.tasks.read_recording"
# Unpacking a workbook reports no progress, so a worker is given up only after longer than that can take.
SILENCE = timedelta(seconds=MAX_WORKBOOK_SECONDS + 120)
MAX_ATTEMPTS = 3
OVERVIEW_POINTS = 1500


def unclaimed() -> Q:
    return Q(state=State.WAITING) | Q(state=State.READING, heard_at__lt=timezone.now() - SILENCE)


def read_recording(recording_id: int) -> None:
    claim = uuid.uuid4()
    Recording.objects.filter(unclaimed(), pk=recording_id).update(
        state=State.READING, claim=claim, heard_at=timezone.now(), progress=0, attempts=F("attempts") + 1
    )
    # New answers take the claim away, so what was read under the old ones is dropped.
    mine = Recording.objects.filter(pk=recording_id, claim=claim)
    if not (recording := mine.select_related("file").first()):
        return
    told_at = time.monotonic()

    def tell(share: float) -> None:
        nonlocal told_at
        if time.monotonic() - told_at > 0.3:
            told_at = time.monotonic()
            mine.update(progress=round(share * 90), heard_at=timezone.now())

    outcome: dict[str, Any] = {"message": ""}
    with translation.override(recording.language):
        try:
            if recording.attempts > MAX_ATTEMPTS:
                raise Refused(_("Reading was cut off several times. The server may lack memory for this file."))
            _read(recording, outcome, tell)
        except meters.AmbiguousError as question:
            seen = outcome.get("preview", {}) | (asdict(question.preview) if question.preview else {})
            outcome |= {"state": State.ASKING, "message": str(question)}
            outcome["preview"] = seen | {"question": question.question}
        except (meters.MeterError, Refused) as error:
            outcome |= {"state": State.FAILED, "message": str(error)}
        except Exception as error:
            logger.exception("Recording %s was not read.", recording_id)
            message = _("The server could not read the file (%(cause)s). Try again, or tell the administrator.")
            outcome |= {"state": State.FAILED, "message": message % {"cause": type(error).__name__}}
    outcome["message"] = outcome["message"].replace("\0", "")
    mine.update(claim=None, **outcome)


def _read(recording: Recording, outcome: dict[str, Any], tell: Callable[[float], None]) -> None:
    with _local_copy(recording.file) as path:
        mapping = recording.mapping
        outcome["preview"] = {"mapping": mapping}
        seen = meters.preview(path, mapping=mapping)
        kept = ColumnMapping.objects.filter(signature=seen.signature).first()
        # The file's own answers come first, even an empty one.
        if kept and kept.mapping | mapping != mapping:
            mapping = kept.mapping | mapping
            outcome["preview"] = {"mapping": mapping, "remembered": True}
            seen = meters.preview(path, mapping=mapping)
        outcome["preview"] |= asdict(seen)
        if seen.format == "table":
            mapping = _with_roles(path, mapping, outcome["preview"])
        log = meters.read(path, mapping=mapping, progress=tell)
    stored = files.put(meters.save(log), "log.parquet", "logs")
    stored.save()
    quantities = logs.charted(log)
    outcome["facts"] = {
        "log": stored.sha256,
        "format": log.format,
        "timing": log.timing,
        "rows": len(log),
        "span": log.span,
        "bands": log.bands,
        "serial": log.serial_number or "",
        "quantities": quantities,
        "groups": [asdict(group) for group in log.groups],
        "levels": {name: level for name, level in mean_levels(log).items() if name in BROADBAND},
    }
    outcome["details"] = {
        "warnings": [asdict(notice) for notice in log.warnings],
        "overview": logs.chart(log, quantities[0], OVERVIEW_POINTS),
    }
    outcome |= {"state": State.READY, "log": stored, "progress": 100}


def _with_roles(path: Path, mapping: dict[str, Any], preview: dict[str, Any]) -> dict[str, Any]:
    """The mapping with the lab's roles. The preview gets the table's outline, and the roles that it made use of."""
    own, labs = mapping.get("roles") or {}, roles.remembered()
    mapping = mapping | {"roles": labs | own}
    outline = meters.outline(path, mapping=mapping)
    preview["outline"] = roles.as_json(outline)
    keys = {line.label_key for line in (*outline.rows, *outline.columns) if line.why == "remembered"}
    if used := {key: role for key, role in labs.items() if key in keys and key not in own}:
        preview |= {"mapping": preview["mapping"] | {"roles": used | own}, "remembered": True}
    return mapping


@contextmanager
def _local_copy(file: StoredFile) -> Iterator[Path]:
    """The store may be remote, and the file too large to hold in memory."""
    with tempfile.TemporaryDirectory(prefix="noiselab-reading-") as folder:
        path, digest = Path(folder) / "recording", hashlib.sha256()
        with default_storage.open(file.path) as source, path.open("wb") as copy:
            for chunk in source.chunks(2**20):
                digest.update(chunk)
                copy.write(chunk)
        if digest.hexdigest() != file.sha256:
            message = _("The stored file %(name)s does not match its hash. Restore it from a backup.")
            raise Refused(message % {"name": file})
        yield path
