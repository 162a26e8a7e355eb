"""The lab's audit trail, and that of one protocol."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from labs.access import MemberRequest, allow
from labs.models import STAFF, SUPERVISORS, AuditRecord
from labs.services.audit_check import check_chain
from protocols.register.paging import page_of
from protocols.trail.filters import AuditFilter
from protocols.trail.reading import read
from protocols.views.common import get_protocol

# Rows of one record shown in a list; the record's own page has them all.
ROWS_SHOWN = 8


@allow(SUPERVISORS)
def trail(request: MemberRequest) -> HttpResponse:
    context = {"title": _("Audit trail"), "chain": check_chain() if request.method == "POST" else None}
    return _page(request, AuditRecord.objects.all(), context)


@allow(STAFF)
@require_safe
def of_protocol(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    context = {"title": f"{_('Audit trail')}: {protocol}", "protocol": protocol}
    return _page(request, AuditRecord.objects.filter(job_id=protocol.job_id), context)


def _page(request: MemberRequest, records: QuerySet[AuditRecord], context: dict[str, Any]) -> HttpResponse:
    found = AuditFilter(request.GET, records)
    page = page_of(found.qs if found.is_valid() else records.none(), request.GET, "sequence")
    shown = None if request.GET.get("record") else ROWS_SHOWN
    entries = [(entry, entry.rows[:shown]) for entry in read(page.rows)]
    return render(
        request, "protocols/audit/index.html", context | {"form": found.form, "page": page, "entries": entries}
    )
