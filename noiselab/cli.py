"""The `noiselab` command: our own commands first, then Django's."""

import os
import select
import signal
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
# These would succeed, or mislead, on an installation made that moment. Each with what it needs a lab for.
NEED_A_LAB = {"check_files": "check", "check_audit": "check", "password_link": "find the member in"}


def main(argv: list[str] | None = None) -> int:
    args = sys.argv[1:] if argv is None else argv
    try:
        try:
            return _run(args)
        finally:
            if sys.stdout:
                sys.stdout.flush()  # Here, and not at exit, where a closed pipe could not be caught.
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Exception as error:
        if isinstance(error, BrokenPipeError) and _reader_has_left():
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 128 + signal.SIGPIPE
        if not (message := _message(error, args)):
            raise
        print(f"noiselab: {message}", file=sys.stderr)
        return 1


def _reader_has_left() -> bool:
    """Tells `noiselab … | head` from a broken connection to some service."""
    poll = select.poll()
    poll.register(sys.stdout, select.POLLERR)
    return bool(poll.poll(0))


def _message(error: Exception, args: list[str]) -> str | None:
    """One line for what the operator can mend. Anything else is a defect, and keeps its traceback."""
    if isinstance(error, OperatorError):
        return str(error)
    if (
        "noiselab.installation.database" not in sys.modules
        or "--traceback" in args
        or os.environ.get("NOISELAB_DEBUG") == "1"
    ):
        return None
    from django.db import Error

    from noiselab.installation.database import explain

    return explain(error) if isinstance(error, Error) else None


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
    from noiselab.installation.bootstrap import (
        inspect,
        prepare,
        require_database,
        require_lab,
        set_up_django,
        wait_for_database,
    )

    name = "help" if {"-h", "--help", "--version"} & set(args) else args[0]
    if name in NEED_A_LAB:
        require_database(NEED_A_LAB[name])
        inspect()
        require_lab(NEED_A_LAB[name])
    else:
        set_up_django()
        if name == "migrate":
            inspect()
        elif name in get_commands().keys() - LEAVE_DATABASE:
            wait_for_database()
            if connection.introspection.table_names():
                inspect()
            else:
                prepare()
    with all_labs() if args[0] in {"dumpdata", "shell"} else nullcontext():
        execute_from_command_line(["noiselab", *args])
