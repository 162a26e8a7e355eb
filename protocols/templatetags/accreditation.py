from typing import Any

from django import template

from labs.models import Member
from protocols.accreditation.report import oldest_first
from protocols.models import Protocol, assigned_to
from protocols.register.lines import columns_of, lines_of
from protocols.services import reporting

register = template.Library()
SHOWN = 5


@register.simple_tag
def late_reports(member: Member) -> dict[str, Any]:
    """The first few protocols past their last day: the lab's for a supervisor, their own for an engineer."""
    today, terms = member.lab.today(), reporting.deadlines(member.lab)
    late = Protocol.objects.filter(reporting.overdue(terms, today))
    rows = columns_of(oldest_first(late if member.is_supervisor else late.filter(assigned_to(member))))
    lines = lines_of(rows[: SHOWN + 1], terms, today)
    return {"lines": lines[:SHOWN], "has_more": len(lines) > SHOWN}
