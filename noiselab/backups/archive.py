"""The backup file: a ZIP whose `manifest.json` holds the SHA-256 of every other member."""

import hashlib
import json
import lzma
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from noiselab.errors import OperatorError
from noiselab.stores.local import flush_to_disk

FORMAT = 1
MANIFEST = "manifest.json"
STORED_FILES = "labs.storedfile"
# Each key's setting, and its file in the data folder and under `keys/`.
KEYS = {"SECRET_KEY": "secret.key", "DATA_KEY": "data.key"}
DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: int
    release: str
    created_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    sha256: dict[str, str]

    def faults(self, files: Iterable[tuple[str, str]]) -> list[str]:
        """Of the stored files, each a path and its recorded hash, those that were not saved whole."""
        return [
            f"{path} {'does not match its hash' if saved else 'is missing'}"
            for path, recorded in files
            if (saved := self.sha256.get(f"files/{path}")) != recorded
        ]


class Writer:
    def __init__(self, zip_file: ZipFile) -> None:
        self._zip = zip_file
        self.manifest = Manifest(
            format=FORMAT,
            release=version("noiselab"),
            created_at=datetime.now(UTC),
            migrations=[],
            tables={},
            sha256={},
        )

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        """Write a member, and note its SHA-256 in the manifest."""
        digest = hashlib.sha256()
        with self._zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.manifest.sha256[name] = digest.hexdigest()


@contextmanager
def creating(path: Path) -> Iterator[Writer]:
    """The file appears whole or not at all, and only its owner can read it."""
    descriptor, draft = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as zip_file:
            writer = Writer(zip_file)
            yield writer
            zip_file.writestr(MANIFEST, writer.manifest.model_dump_json(indent=1))
        flush_to_disk(Path(draft))
        Path(draft).replace(path)
        flush_to_disk(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


class Archive:
    """A backup whose every member has been checked."""

    def __init__(self, zip_file: ZipFile) -> None:
        self._zip = zip_file
        self.manifest = Manifest.model_validate_json(zip_file.read(MANIFEST))
        if self.manifest.format > FORMAT:
            raise self.too_new()
        if sorted(zip_file.namelist()) != sorted([MANIFEST, *self.manifest.sha256]):
            raise ValueError("its members differ from its manifest")
        for name, sha256 in self.manifest.sha256.items():
            if {"", ".", ".."} & set(name.split("/")):
                raise ValueError(f"{name} is not a plain path")
            with self.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != sha256:
                    raise ValueError(f"{name} does not match its hash")
        self.keys = {setting: zip_file.read(f"keys/{name}").decode() for setting, name in KEYS.items()}
        self.files = [name.removeprefix("files/") for name in self.manifest.sha256 if name.startswith("files/")]
        self.faults = self._faults()

    def _faults(self) -> list[str]:
        """The stored files that were missing or damaged already when the backup was made."""
        columns = self.manifest.tables[STORED_FILES].columns
        with self.open(f"tables/{STORED_FILES}.jsonl") as lines:
            rows = (dict(zip(columns, json.loads(line), strict=True)) for line in lines)
            return self.manifest.faults((row["path"], row["sha256"]) for row in rows)

    def open(self, name: str) -> Any:
        return self._zip.open(name)

    def too_new(self) -> OperatorError:
        return OperatorError(f"A newer Noiselab ({self.manifest.release}) made this backup. Upgrade, then restore.")


@contextmanager
def opening(path: Path) -> Iterator[Archive]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise OperatorError(f"Cannot read {path}: {error.strerror}.") from error
    with file:
        try:
            archive = Archive(ZipFile(file))
        except DAMAGE as error:
            raise OperatorError(f"{path} is damaged or is not a backup; nothing was changed. Cause: {error}") from error
        yield archive
