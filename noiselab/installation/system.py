"""What Noiselab needs of the operating system. `make setup` runs this module."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module

from noiselab.errors import OperatorError

NO_PANGO = """The Pango library, which lays out the PDFs, is missing. Install it, then try again:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango"""


def require_pango() -> None:
    try:
        # WeasyPrint prints advice of its own before it fails.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import_module("weasyprint")
    except OSError as error:
        raise OperatorError(NO_PANGO) from error


if __name__ == "__main__":
    try:
        require_pango()
    except OperatorError as fault:
        sys.exit(str(fault))
