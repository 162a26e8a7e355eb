from collections.abc import Mapping
from typing import Any

from django import template

from measurements.drawing.history import history_svg

register = template.Library()


@register.filter
def time_history(file: Mapping[str, Any]) -> str:
    """SVG for one of a snapshot's imported files; empty where its history is not to be printed."""
    return history_svg(file["history"], file["readings"], file["exclusions"]) if file["history"] else ""
