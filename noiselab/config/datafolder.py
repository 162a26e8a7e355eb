"""The folder that holds all state, and the keys kept in it."""

import fcntl
import os
import secrets
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from noiselab.errors import OperatorError

SQLITE_FILE = "noiselab.sqlite3"
# Names the PostgreSQL database that the folder's keys and files belong to.
POSTGRESQL_NOTE = "uses-postgresql"
# The address that `serve` last had, for the links that other commands print.
ADDRESS_NOTE = "address"
# The keys that this process has made, so that nothing is signed with them yet.
_new_keys: set[Path] = set()


def location() -> Path:
    return Path(os.environ.get("NOISELAB_DATA") or "data").expanduser().resolve()


def data_dir() -> Path:
    folder = location()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise OperatorError(f"Cannot make the data folder {folder} (NOISELAB_DATA): {error.strerror}.") from error
    return folder


def stored_key(path: Path) -> str:
    """Read a key, making it first if there is none. A hard link publishes it whole, so racing starts agree."""
    try:
        if not path.exists():
            draft = _draft(path, secrets.token_urlsafe(48))
            try:
                path.hardlink_to(draft)
                _new_keys.add(path)
            except FileExistsError:
                pass
            finally:
                draft.unlink()
        return path.read_bytes().decode()
    except OSError as error:
        raise OperatorError(f"Cannot use the key {path} (NOISELAB_DATA): {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise OperatorError(f"Cannot use the key {path} (NOISELAB_DATA): it is not text.") from error


def spellings(key: str) -> list[str]:
    """A key counts without the white space around it, but release 1.0.0 signed with a variable's exact text."""
    bare = key.strip()
    return list(dict.fromkeys([bare, key, *(bare + end for end in ("\n", "\r\n", "\r", " "))]))


def replace_key(path: Path, key: str) -> None:
    _draft(path, key).replace(path)


def keep_key(path: Path, successor: str) -> Path | None:
    """Copy a key that is about to be replaced, unless nothing can depend on it. Returns the copy."""
    if path in _new_keys or stored_key(path).strip() == successor.strip():
        return None
    copy = path.with_name(f"{path.name}.before-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}")
    replace_key(copy, stored_key(path))
    return copy


def read_note(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except FileNotFoundError:
        return ""
    except OSError as error:
        raise OperatorError(f"Cannot read {path} (NOISELAB_DATA): {error.strerror}.") from error


def write_note(path: Path, text: str) -> None:
    try:
        if read_note(path) != text:
            _draft(path, f"{text}\n").replace(path)
    except OSError as error:
        raise OperatorError(f"Cannot write {path} (NOISELAB_DATA): {error.strerror}.") from error


def refuse_sqlite_after_postgresql(folder: Path) -> None:
    """The SQLite file left by a move is stale: it would be backed up, and give out protocol numbers a second time."""
    if (note := folder / POSTGRESQL_NOTE).exists():
        raise OperatorError(
            f"This data folder is used with {read_note(note) or 'PostgreSQL'}: set DATABASE_URL. "
            f"To run on SQLite on purpose, without what was saved in PostgreSQL, delete {note}."
        )


def _draft(path: Path, key: str) -> Path:
    draft = path.with_name(f"{path.name}.{secrets.token_hex(8)}")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(key)
        file.flush()
        os.fsync(file.fileno())
    return draft


@cache
def claim(folder: Path, *, alone: bool = False) -> bool:
    """Mark the folder as in use until this process ends: a restore must not swap the keys under a running one."""
    descriptor = os.open(folder / "running.lock", os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        return False
    return True
