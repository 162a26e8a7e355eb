from typing import Any

from django import template

from protocols.models import Protocol
from protocols.services import reporting

register = template.Library()


@register.simple_tag
def report_term(protocol: Protocol) -> dict[str, Any]:
    """Where an issued protocol stands with its report to the accreditation service."""
    today, terms = protocol.lab.today(), reporting.deadlines(protocol.lab)
    last_day = reporting.last_day(terms, protocol.issued_on, protocol.state, protocol.released)
    return {"today": today, "last_day": last_day, "passed": bool(last_day and last_day < today)}
