"""`noiselab backup FILE`."""

import argparse
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import DatabaseError

from noiselab.backups.saving import back_up
from noiselab.commands import report_faults
from noiselab.errors import OperatorError
from noiselab.installation.bootstrap import require_database
from noiselab.installation.database import describe, explain


def main(argv: list[str]) -> int:
    description = "Save the database, files and keys in one ZIP file. Noiselab may keep running."
    parser = argparse.ArgumentParser("noiselab backup", description=description)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")
    options = parser.parse_args(argv)
    require_database("back up")
    try:
        path = options.file.resolve()
        if path.exists() and not path.is_file():
            raise OperatorError(f"{options.file} is not a regular file.")
        if path.exists() and path.stat().st_size and not options.overwrite:
            raise OperatorError(f"{options.file} exists. Choose another name, or add --overwrite.")
        with _unwinding_on_signals():
            manifest, faults = back_up(path)
    except DatabaseError as error:
        raise OperatorError(f"No backup was written to {options.file}. {explain(error)}") from error
    except OSError as error:
        raise OperatorError(f"No backup was written to {options.file}: {error}") from error
    rows = sum(table.rows for table in manifest.tables.values())
    files = sum(name.startswith("files/") for name in manifest.sha256)
    print(f"Read {describe()}.")
    print(f"Saved {rows} rows and {files} files in {options.file}. It holds the keys: keep it private.")
    report_faults(faults)
    return 1 if faults else 0


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """So that a stopped backup removes its draft, which holds the keys. A signal that `nohup` ignores stays ignored."""
    numbers = [number for number in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
