"""The register, its exports, reporting dates, and the settings behind them."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import ADMINS, STAFF, SUPERVISORS
from labs.values.numbers import format_number
from protocols.models import CalendarDay, Protocol
from protocols.register import archive, workbook
from protocols.register.filters import ProtocolFilter
from protocols.register.forms import CalendarForm, NextSerialForm, ReportForm
from protocols.register.lines import columns_of, lines_of
from protocols.register.paging import page_of, whole_number
from protocols.services import numbering, reporting
from protocols.views.common import get_protocol, telling_refusals


@allow(STAFF)
def register(request: MemberRequest) -> HttpResponse:
    lab, found = request.user.lab, _filter(request)
    today = lab.today()
    report = ReportForm(request.POST if request.method == "POST" else None, initial={"reported_on": today})
    ticked = {pk for text in request.POST.getlist("protocol") if (pk := whole_number(text))}
    if report.is_bound and _done(report, lambda reported_on: reporting.set_reported(ticked, reported_on)):
        messages.success(request, _("Protocols marked as reported: %(count)s.") % {"count": len(ticked)})
        return redirect(request.get_full_path())
    page = page_of(columns_of(found.qs if found.is_valid() else Protocol.objects.none()), request.GET)
    lines = lines_of(page.rows, reporting.deadlines(lab), today)
    context = {
        "title": _("Protocols"),
        "form": found.form,
        "filters_in_use": [found.form[name] for name in found.filters if name != "q" and request.GET.get(name)],
        "in_words": found.in_words(without="q"),
        "page": page,
        "lines": lines,
        "report": report,
        "ticked": ticked,
        "can_report": any(line.issued_on and not line.reported_on for line in lines),
    }
    return render(request, "protocols/register/index.html", context)


@allow(STAFF)
@require_GET
def filters(request: MemberRequest) -> HttpResponse:
    """The filters' fields, fetched when they are opened: the lists of clients and sites grow with the lab."""
    return render(request, "protocols/register/filters.html", {"form": _filter(request).form})


@allow(STAFF)
@require_GET
def export(request: MemberRequest, kind: str) -> HttpResponseBase:
    if kind not in ("xlsx", "zip"):
        raise Http404
    lab, found = request.user.lab, _filter(request)
    headers = {"Content-Disposition": content_disposition_header(True, f"{_('Protocols')} {lab.today()}.{kind}")}
    if found.is_valid():
        with telling_refusals(request):
            if kind == "zip":
                chunks = archive.export_archive(lab, found.qs, found.in_words())
                return StreamingHttpResponse(chunks, content_type="application/zip", headers=headers)
            content = workbook.export_workbook(lab, found.qs, found.in_words())
            return HttpResponse(content, content_type=workbook.CONTENT_TYPE, headers=headers)
    return redirect(f"{reverse('register')}?{request.GET.urlencode()}")


@allow(STAFF)
@require_POST
def reported(request: MemberRequest, pk: int) -> HttpResponse:
    protocol, form = get_protocol(pk), ReportForm(request.POST)
    if "clear" in request.POST:
        with telling_refusals(request):
            reporting.set_reported([pk], None)
    elif not _done(form, lambda reported_on: reporting.set_reported([pk], reported_on)):
        context = {"title": str(protocol), "form": form, "cancel_url": protocol.get_absolute_url()}
        return render(request, "form_page.html", context)
    return redirect(protocol)


@allow(SUPERVISORS)
def calendar(request: MemberRequest) -> HttpResponse:
    listed: dict[str, list[date]] = {"days_off": [], "working_days": []}
    for row in CalendarDay.objects.all():
        listed["working_days" if row.is_working else "days_off"].append(row.day)
    form = CalendarForm(request.POST if request.method == "POST" else None, initial=listed)
    if _done(form, reporting.set_calendar):
        messages.success(request, _("The working calendar has been saved."))
        return redirect("working-calendar")
    context = {"title": _("Working calendar"), "form": form, "cancel_url": reverse("register")}
    return render(request, "protocols/register/calendar.html", context)


@allow(ADMINS)
def next_number(request: MemberRequest) -> HttpResponse:
    lab = request.user.lab
    year = lab.today().year
    serial = numbering.next_serial(year)
    form = NextSerialForm(request.POST if request.method == "POST" else None, initial={"serial": serial})
    if _done(form, lambda serial: numbering.set_next_serial(lab, serial)):
        messages.success(request, _("The next protocol number has been saved."))
        return redirect("next-number")
    context = {
        "title": _("Next protocol number"),
        "form": form,
        "number": format_number(lab.number_pattern, year, serial),
        "fixed": numbering.has_numbered(year),
    }
    return render(request, "protocols/register/next_number.html", context)


def _filter(request: MemberRequest) -> ProtocolFilter:
    found = ProtocolFilter(request.GET, Protocol.objects.all())
    found.form.fields["site"].label_from_instance = lambda site: f"{site.name}, {site.address}"
    return found


def _done(form: Any, service: Callable[..., object]) -> bool:
    """Hand a valid form's values to a service. A refusal becomes the form's error."""
    if form.is_valid():
        try:
            service(**form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return form.is_valid()
