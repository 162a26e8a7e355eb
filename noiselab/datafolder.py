"""The folder that holds all state, and the keys kept in it."""

import os
import secrets
from pathlib import Path


def data_dir() -> Path:
    folder = Path(os.environ.get("NOISELAB_DATA") or "data").expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_key(path: Path) -> str:
    """Read a key, making it first if there is none. A hard link publishes it whole, so racing starts agree."""
    if not path.exists():
        draft = path.with_name(f"{path.name}.{secrets.token_hex(8)}")
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(48))
            file.flush()
            os.fsync(file.fileno())
        try:
            path.hardlink_to(draft)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text().strip()
