"""The file store in the data folder, and what the operator's commands ask of any store."""

import hashlib
import os
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage, default_storage


def stored_hash(name: str) -> str:
    digest = hashlib.sha256()
    with default_storage.open(name) as stream:
        for chunk in stream.chunks():
            digest.update(chunk)
    return digest.hexdigest()


def flush_to_disk(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class LocalStorage(FileSystemStorage):
    def _save(self, name: str, content: Any) -> str:
        """A file is on the disk before its row commits, so a power cut leaves no row without its file."""
        name = super()._save(name, content)  # type: ignore[misc]
        for part in (Path(name), *Path(name).parents):
            flush_to_disk(Path(self.location) / part)
        return name
