"""The `noiselab` command: our own commands first, then Django's."""

import os
import sys
from contextlib import nullcontext
from importlib import import_module
from importlib.metadata import version

from noiselab.errors import OperatorError

# Each is a module of `noiselab.commands` with `main(argv) -> exit status`, imported only when it is called.
COMMANDS = {
    "serve": "set up the data folder and serve the app",
    "worker": "run a Celery worker (needs REDIS_URL)",
    "scheduler": "run the periodic tasks' clock (needs REDIS_URL)",
    "demo": "add a made-up lab with protocols in every state",
    "backup": "save the database, files and keys in one file",
    "restore": "load a backup into an empty installation",
    "calculate": "print the result of a case file; needs no database",
    "read": "print the levels in a meter file or a table; needs no database",
    "verify": "check a sealed protocol and recompute its results; needs no database",
    "validate": "run the standards' examples and tables through this code; needs no database",
}
CHECKS = {
    "check_files": "check every stored file against its hash",
    "check_audit": "check the audit trail for changed or removed records",
}
# Django's commands that must find the database as it is, or need none. Any other sets up an empty one first.
LEAVE_DATABASE = {
    *("help", "version", "check", "diffsettings", "migrate", "makemigrations", "showmigrations", "sqlmigrate"),
    *("squashmigrations", "optimizemigration", "makemessages", "compilemessages", "collectstatic", "findstatic"),
    *("dbshell", "inspectdb", "sendtestemail", "spectacular", "createsuperuser"),
}


def main(argv: list[str] | None = None) -> int:
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except OperatorError as error:
        print(f"noiselab: {error}", file=sys.stderr)
        return 1


def _run(args: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiselab.settings")
    if not args or args[0] in {"-h", "--help"}:
        print("usage: noiselab COMMAND [--help]\n")
        print("\n".join(f"  {name:<12} {summary}" for name, summary in (COMMANDS | CHECKS).items()))
        print("\nDjango's commands work too; `noiselab help` lists them.")
        return 0
    if args[0] == "--version":
        print(version("noiselab"))
        return 0
    if args[0] in COMMANDS:
        return import_module(f"noiselab.commands.{args[0]}").main(args[1:])
    _run_django(args)
    return 0


def _run_django(args: list[str]) -> None:
    from django.core.management import execute_from_command_line, get_commands
    from django.db import connection

    from labs.scope import all_labs
    from noiselab.bootstrap import prepare, set_up_django, wait_for_database

    set_up_django()
    if args[0] in get_commands().keys() - LEAVE_DATABASE and not {"-h", "--help"} & set(args):
        wait_for_database()
        if not connection.introspection.table_names():
            prepare()
    with all_labs() if args[0] in {"dumpdata", "shell"} else nullcontext():
        execute_from_command_line(["noiselab", *args])
