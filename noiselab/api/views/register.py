"""The register's exports and settings, and the audit trail."""

from typing import Any

from django.http import HttpResponse, StreamingHttpResponse
from rest_framework import serializers as s

from labs.models import (
    ADMINS,
    STAFF,
    SUPERVISORS,
    AuditRecord,
)
from labs.services.audit_check import check_chain
from noiselab.api.forms import cleaned, filtered
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import (
    Input,
    form_shape,
    model_shape,
    query_shape,
    shape,
    texts,
)
from noiselab.api.views.protocols import RegisterQuery, part
from protocols.models import CalendarDay, Protocol
from protocols.register import archive, workbook
from protocols.register.filters import ProtocolFilter
from protocols.register.forms import CalendarForm, NextSerialForm
from protocols.services import numbering, reporting
from protocols.trail.filters import AuditFilter
from protocols.views.common import get_protocol

xlsx = Resource("protocols/export.xlsx", "export-xlsx")
pdfs = Resource("protocols/export.zip", "export-zip")
calendar = Resource("lab/calendar/", "calendar")
next_number = Resource("lab/next-number/", "next-number")
audit = Resource("audit/", "audit")
audit_check = Resource("audit/check/", "audit-check")
protocol_audit = part("audit")

Calendar = shape(
    "Calendar",
    Input,
    **{
        name: s.ListField(child=s.DateField(), max_length=reporting.MAX_CALENDAR_DAYS)
        for name in CalendarForm.base_fields
    },
)
NextNumber = form_shape("NextNumber", NextSerialForm.base_fields)
AuditQuery = query_shape("AuditQuery", AuditFilter)
Record = model_shape(
    "AuditRecord", AuditRecord, "sequence at actor_id actor_name action object_type object_id object_name changes hash"
)
Chain = shape("Chain", records=s.IntegerField(), last_hash=s.CharField(allow_blank=True), problems=texts())


@xlsx.on("GET", STAFF, query=RegisterQuery, media=workbook.CONTENT_TYPE)
def export_register(request: Any, query: dict) -> Any:
    found = filtered(ProtocolFilter, query, Protocol.objects.all())
    return HttpResponse(workbook.export_workbook(request.user.lab, found.qs, found.in_words()), workbook.CONTENT_TYPE)


@pdfs.on("GET", STAFF, query=RegisterQuery, media="application/zip")
def export_pdfs(request: Any, query: dict) -> Any:
    found = filtered(ProtocolFilter, query, Protocol.objects.all())
    return StreamingHttpResponse(
        archive.export_archive(request.user.lab, found.qs, found.in_words()), "application/zip"
    )


@calendar.on("GET", SUPERVISORS, answer=Calendar)
def get_calendar(request: Any) -> Any:
    days = CalendarDay.objects.order_by("day").values_list("day", flat=True)
    return {"days_off": days.filter(is_working=False), "working_days": days.filter(is_working=True)}


@calendar.on("PUT", SUPERVISORS, body=Calendar, answer=Calendar)
def set_calendar(request: Any, data: dict) -> Any:
    reporting.set_calendar(**cleaned(CalendarForm, {name: " ".join(map(str, days)) for name, days in data.items()}))
    return get_calendar(request)


@next_number.on("GET", ADMINS, answer=NextNumber)
def get_next_number(request: Any) -> Any:
    return {"serial": numbering.next_serial(request.user.lab.today().year)}


@next_number.on("PUT", ADMINS, body=NextNumber, answer=NextNumber)
def set_next_number(request: Any, data: dict) -> Any:
    numbering.set_next_serial(request.user.lab, cleaned(NextSerialForm, data)["serial"])
    return get_next_number(request)


@audit.on("GET", SUPERVISORS, query=AuditQuery, answer=Record, paged=True)
def list_audit_records(request: Any, query: dict) -> Any:
    return filtered(AuditFilter, query, AuditRecord.objects.order_by("-sequence")).qs


@protocol_audit.on("GET", STAFF, query=AuditQuery, answer=Record, paged=True)
def list_protocol_audit_records(request: Any, pk: int, query: dict) -> Any:
    return list_audit_records(request, query).filter(job_id=get_protocol(pk).job_id)


@audit_check.on("POST", SUPERVISORS, answer=Chain)
def check_audit_trail(request: Any) -> Any:
    return check_chain()
