"""`noiselab validate`."""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from django.apps import apps
from django.utils import translation

from noiselab.installation.bootstrap import set_up_django

if TYPE_CHECKING:
    from protocols.validation.report import Report


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "noiselab validate",
        description="Run the standards' worked examples and tables through the installed code.",
        epilog="Exit status: 0 every figure agrees, 1 some do not, 2 the PDF cannot be written.",
    )
    parser.add_argument("--output", metavar="FILE.pdf", type=Path, help="also write the report, in Russian, to sign")
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--json", action="store_true", help="print every row as JSON")
    shape.add_argument("--markdown", action="store_true", help="print the manual's conformance page")
    options = parser.parse_args(argv)
    today = date.today()  # Before Django sets the process's time zone.
    # Django is here for templates and translations only, so its settings get a data folder that is thrown away.
    with tempfile.TemporaryDirectory() as folder:
        if not apps.ready:
            os.environ["NOISELAB_DATA"] = folder
            set_up_django()
        with translation.override("en"):
            return _run(options, today)


def _run(options: argparse.Namespace, today: date) -> int:
    from protocols.validation.document import validation_pdf
    from protocols.validation.manual import conformance_page
    from protocols.validation.report import validate

    report = validate()
    if options.output:
        content = validation_pdf(today)[1]
        try:
            options.output.write_bytes(content)
        except OSError as error:
            print(f"{options.output}: {error.strerror}", file=sys.stderr)
            return 2
    if options.json:
        print(json.dumps(report.as_json(), ensure_ascii=False, indent=2))
    elif options.markdown:
        print(conformance_page(), end="")
    else:
        print("\n".join(_summary(report)))
    return 1 if report.failed else 0


def _summary(report: "Report") -> Iterator[str]:
    for section in report.sections:
        counts = f"{len(section.rows):>3} figures, {section.misprints} misprinted, {section.failed} failed"
        yield f"{section.name:<18} version {section.version}: {counts}"
        if section.error:
            yield f"  FAILED {section.error}"
        for line in section.lines:
            if not line.row.passed:
                printed, computed, _difference, tolerance = line.figures
                wanted = f"{line.expected if line.note else printed} ± {tolerance}"
                yield f"  FAILED {line.row.clause}: {line.row.subject}: computed {computed}, not {wanted}"
    outcome = f"{report.failed} FAILED" if report.failed else "all agree"
    yield f"Noiselab {report.version}: {report.checks} figures, {outcome}."
