"""The validation report as a PDF, which is Russian whatever the active language."""

import platform
from datetime import date
from importlib.metadata import version

from django.template.loader import render_to_string
from django.utils import translation

from labs.models import Lab
from protocols.pdf import render_pdf
from protocols.validation.report import Report, validate

LIBRARIES = ("NumPy", "Shapely")


@translation.override("ru")
def validation_pdf(day: date, lab: Lab | None = None) -> tuple[Report, bytes]:
    """Without a lab, the report leaves a line for its name."""
    report = validate()
    software = [f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in LIBRARIES)]
    context = {"report": report, "day": day, "lab": lab, "software": software}
    return report, render_pdf(render_to_string("print/validation.html", context))
