"""Removing what a crash left behind: a stored file whose row was never saved, and a reader's temporary folder."""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from celery import shared_task
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone

from labs.models import Lab, StoredFile
from labs.scope import current_lab_id, in_lab
from labs.services import files

logger = logging.getLogger(__name__)
# No request or task lasts this long, so an older file's row is not still on its way.
MIN_AGE = timedelta(days=1)
# Left by a restore into a store that outlived the database. Files older than it may have lost their rows to that.
RESTORED = "restored"
TEMPORARY_PREFIX = "noiselab-reading-"


def remove_rowless_files() -> None:
    """Of the lab in scope. PDFs lie a folder deeper, and issuing looks after those."""
    restored = default_storage.get_modified_time(RESTORED) if default_storage.exists(RESTORED) else None
    for path in _rowless():
        written = default_storage.get_modified_time(path)
        if written < timezone.now() - MIN_AGE and (restored is None or written > restored):
            logger.warning("%s belongs to nothing, and is removed.", path)
            files.discard(path)


def spare_existing_files() -> None:
    default_storage.delete(RESTORED)
    default_storage.save(RESTORED, ContentFile(b"Files older than this one are never swept.\n"))


def remove_temporary_folders() -> None:
    limit = (timezone.now() - MIN_AGE).timestamp()
    for folder in Path(tempfile.gettempdir()).glob(f"{TEMPORARY_PREFIX}*"):
        if folder.is_dir() and folder.stat().st_mtime < limit:
            shutil.rmtree(folder, ignore_errors=True)


def _rowless() -> Iterator[str]:
    try:
        folders = default_storage.listdir(f"lab-{current_lab_id()}")[0]
    except FileNotFoundError:
        return
    known = set(StoredFile.objects.values_list("path", flat=True))
    for folder in folders:
        yield from (path for path in files.paths_in(folder) if path not in known)


@shared_task(name="labs.services.leftovers.sweep")
def sweep() -> None:
    remove_temporary_folders()
    for lab_id in Lab.objects.values_list("pk", flat=True):
        with in_lab(lab_id):
            remove_rowless_files()
