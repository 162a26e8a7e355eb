"""The `noiselab` command: our own commands first, then Django's."""

import os
import sys
from importlib import import_module
from importlib.metadata import version

from noiselab.errors import OperatorError

# Each is a module of `noiselab.commands` with `main(argv) -> exit status`, imported only when it is called.
COMMANDS = {
    "serve": "set up the data folder and serve the app",
    "worker": "run a Celery worker (needs REDIS_URL)",
    "scheduler": "run the periodic tasks' clock (needs REDIS_URL)",
    "demo": "add a made-up lab with protocols in every state",
    "calculate": "print the result of a case file; needs no database",
    "read": "print the levels in a meter file or a table; needs no database",
    "verify": "check a sealed protocol and recompute its results; needs no database",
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
        print("\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items()))
        print("\nDjango's commands work too; `noiselab help` lists them.")
        return 0
    if args[0] == "--version":
        print(version("noiselab"))
        return 0
    if args[0] in COMMANDS:
        return import_module(f"noiselab.commands.{args[0]}").main(args[1:])

    from django.core.management import execute_from_command_line

    execute_from_command_line(["noiselab", *args])
    return 0
