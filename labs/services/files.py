"""Putting files into the store and handing them out."""

import errno
import hashlib
import logging
import re
import uuid
from pathlib import PurePosixPath

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse
from django.utils.translation import gettext as _

from labs.errors import Refused, StoreError
from labs.models import StoredFile, record, writing
from labs.scope import current_lab_id

logger = logging.getLogger(__name__)
OPAQUE = "application/octet-stream"
# Only types whose content the app has made or checked get their own type and suffix.
SUFFIXES = {"application/pdf": ".pdf", "image/png": ".png", "image/jpeg": ".jpg"}


def safe_name(name: str) -> str:
    """A file name that is safe in a header, an archive and a folder on any system."""
    name = re.sub(r'[\\/:*?"<>|]', "_", "".join(char for char in name if char.isprintable())).strip(". ")
    suffix = PurePosixPath(name).suffix[:10]
    return (name.removesuffix(suffix)[:110] or "file") + suffix


def put(content: bytes | File, name: str, folder: str, content_type: str = OPAQUE) -> StoredFile:
    """Write to the store and return the row, unsaved: write before `writing()`, save the row inside it.

    Raises Refused when the store is full or away.
    """
    source = ContentFile(content) if isinstance(content, bytes) else content
    digest = hashlib.sha256()
    for chunk in source.chunks():
        digest.update(chunk)
    size = source.size
    path = f"lab-{current_lab_id()}/{folder}/{uuid.uuid4().hex}{SUFFIXES.get(content_type, '.bin')}"
    try:
        path = default_storage.save(path, source)
    except OSError as error:
        logger.error("%s was not stored: %s", path, error)
        discard(path)
        raise store_refusal(error) from error
    return StoredFile(path=path, name=safe_name(name), content_type=content_type, size=size, sha256=digest.hexdigest())


def discard(path: str) -> None:
    """Remove a file whose row will never be saved."""
    try:
        default_storage.delete(path)
    except OSError as error:
        logger.warning("%s was not removed: %s", path, error)


def paths_in(folder: str) -> list[str]:
    """The files that `put` has written to a folder of the lab in scope, with a row or without."""
    folder = f"lab-{current_lab_id()}/{folder}"
    try:
        return [f"{folder}/{name}" for name in default_storage.listdir(folder)[1]]
    except FileNotFoundError:
        return []
    except Exception as error:  # A bucket's listing fails with its client's own errors.
        logger.error("%s was not listed: %s", folder, error)
        raise store_refusal(error) from error


def is_disk_full(error: BaseException | None) -> bool:
    """Whether a file or the database found no room."""
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cause = error and error.__cause__
    return getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100"


def store_refusal(error: Exception) -> Refused:
    if isinstance(error, OSError) and is_disk_full(error):
        message = _(
            "The file was not saved: the server's disk is full (%(cause)s). "
            "Ask the administrator to free some space, then try again."
        )
        return Refused(message % {"cause": error.strerror})
    return Refused(
        _("The file was not saved: the file store is not available. Tell the administrator, then try again.")
    )


def opened(file: StoredFile) -> File:
    """Raises StoreError, or FileNotFoundError for a file that the store has lost."""
    try:
        return default_storage.open(file.path)
    except FileNotFoundError:
        raise
    except OSError as error:
        raise StoreError(_("The file store is not available. Tell the administrator, then try again.")) from error


def read(file: StoredFile) -> bytes:
    """The whole content, checked against its hash."""
    with opened(file) as stream:
        content = stream.read()
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise Refused(_("The stored file %(name)s does not match its hash. Restore it from a backup.") % {"name": file})
    return content


def respond(file: StoredFile, *, inline: bool = False) -> FileResponse:
    """Serve a file so that a browser never runs it. Only checked images are shown in place."""
    try:
        stream = opened(file)
    except FileNotFoundError as error:
        message = _("The stored file %(name)s is missing. Restore it from a backup.")
        raise StoreError(message % {"name": file}) from error
    response = FileResponse(
        stream,
        as_attachment=not (inline and file.is_image),
        filename=file.name,
        content_type=file.content_type,
    )
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def download(file: StoredFile, owner: object) -> FileResponse:
    """Serve a file and note the download in the audit trail of `owner`, the row that it belongs to."""
    response = respond(file)
    note_download(file, owner)
    return response


def note_download(file: StoredFile, owner: object) -> None:
    """Call it once the file has been fetched from the store, and before it is sent."""
    with writing():
        record("downloaded", owner, {"file": [None, file.name], "sha256": [None, file.sha256]})
