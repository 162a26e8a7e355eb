"""`noiselab restore FILE`."""

import argparse
import sys
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import DatabaseError

from noiselab.backups.archive import opening
from noiselab.backups.restoring import restore
from noiselab.commands import report_faults
from noiselab.errors import OperatorError
from noiselab.installation.bootstrap import set_up_django
from noiselab.installation.database import explain


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser("noiselab restore", description="Load a backup into an empty installation.")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--check", action="store_true", help="only check that FILE is whole")
    options = parser.parse_args(argv)
    # Before Django loads, which would make the data folder and its keys.
    with opening(options.file) as archive:
        made = f"{archive.manifest.created_at:%Y-%m-%d %H:%M} UTC by Noiselab {archive.manifest.release}"
        if options.check and archive.faults:
            print(f"{options.file} can be restored, but not all of its stored files. It was made on {made}.")
            report_faults(archive.faults)
            return 1
        if options.check:
            print(f"{options.file} is whole. It was made on {made}.")
            return 0
        set_up_django()
        try:
            kept = restore(archive)
        except DatabaseError as error:
            raise OperatorError(f"The restore failed and was undone. {explain(error)}") from error
        except OSError as error:
            raise OperatorError(f"The restore failed and was undone: {error}") from error
    print(f"Restored the backup made on {made}.")
    for copy in kept:
        print(f"This folder had another key, which is kept as {copy}.")
    return max(_check("check_audit"), _check("check_files"))


def _check(command: str) -> int:
    try:
        call_command(command)
    except CommandError as error:
        print(f"noiselab: {error}", file=sys.stderr)
        return 1
    return 0
