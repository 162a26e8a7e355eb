"""The folder that holds all state, and the keys kept in it."""

import fcntl
import os
import secrets
from functools import cache
from pathlib import Path

from noiselab.errors import OperatorError


def data_dir() -> Path:
    folder = Path(os.environ.get("NOISELAB_DATA") or "data").expanduser().resolve()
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
            except FileExistsError:
                pass
            finally:
                draft.unlink()
        return path.read_text().strip()
    except OSError as error:
        raise OperatorError(f"Cannot use the key {path} (NOISELAB_DATA): {error.strerror}.") from error


def replace_key(path: Path, key: str) -> None:
    _draft(path, key).replace(path)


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
