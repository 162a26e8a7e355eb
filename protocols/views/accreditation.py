"""The report to the accreditation service: pick, check, download, mark."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.models import SUPERVISORS
from labs.views.helpers import posted, refusals_shown, safe_next
from protocols.accreditation import report
from protocols.accreditation.entries import Remark
from protocols.accreditation.forms import Ids
from protocols.models import Protocol
from protocols.register.forms import ReportForm
from protocols.register.lines import columns_of, lines_of
from protocols.register.paging import NumberedPage, whole_number
from protocols.services import reporting
from protocols.views.common import telling_refusals

PAGE_SIZE = 3 * report.PER_FILE
# In the session, so that the choice outlasts a visit to a form. Each button posts the ids that it stands beside.
PICKED = "report_protocols"


class File(NamedTuple):
    protocols: list[Protocol]
    blocked: bool
    marking: ReportForm


@allow(SUPERVISORS)
def pick(request: MemberRequest) -> HttpResponse:
    if request.method == "POST":
        with telling_refusals(request):
            request.session[PICKED] = [each.pk for each in report.chosen(_ticked(request), PAGE_SIZE)]
            return redirect("accreditation-report")
        return redirect(request.get_full_path())
    lab = request.user.lab
    page = NumberedPage(columns_of(report.unreported()), request.GET, PAGE_SIZE)
    lines = lines_of(page, reporting.deadlines(lab), lab.today())
    context = {"title": _("State report"), "page": page, "lines": lines}
    return render(request, "protocols/accreditation/pick.html", context)


@allow(SUPERVISORS)
def files(request: MemberRequest) -> HttpResponse:
    marking, ticked = ReportForm(posted(request)), _ticked(request)
    picked = set(request.session.get(PICKED, []))
    if marking.is_valid():
        with refusals_shown(marking, "reported_on"):
            count = reporting.set_reported(ticked, marking.cleaned_data["reported_on"])
            messages.success(request, _("Protocols marked as reported: %(count)s.") % {"count": count})
            request.session[PICKED] = left = sorted(picked - ticked)
            return redirect("accreditation-report" if left else "accreditation")
    # The choice may have been changed in another tab since the refused form was drawn.
    if wanted := picked if ticked <= picked else ticked:
        with telling_refusals(request):
            context = _files(report.chosen(wanted, PAGE_SIZE), request, marking, ticked)
            return render(request, "protocols/accreditation/files.html", context)
    return redirect("accreditation")


def _files(protocols: list[Protocol], request: MemberRequest, refused: ReportForm, ticked: set[int]) -> dict[str, Any]:
    checked, parts = report.check(protocols), []
    for start in range(0, len(protocols), report.PER_FILE):
        part = protocols[start : start + report.PER_FILE]
        ids = {protocol.pk for protocol in part}
        fresh = ReportForm(initial={"reported_on": request.user.lab.today()}, auto_id=f"id_{start}_%s")
        parts.append(File(part, bool(ids & checked.blocked), refused if ids & ticked else fresh))
    return {
        "title": _("Files for the portal"),
        "files": parts,
        "gaps": [_linked(remark) for remark in checked.gaps],
        "warnings": [_linked(remark) for remark in checked.warnings],
    }


def _linked(remark: Remark) -> tuple[str, str]:
    """With the address of its field, on a form that comes back here."""
    path, _mark, given = remark.url.partition("?")
    query = QueryDict(given, mutable=True)
    query["next"] = reverse("accreditation-report")
    return remark.text, path and f"{path}?{query.urlencode()}#id_{remark.field}"


@allow(SUPERVISORS)
@require_POST
def download(request: MemberRequest) -> HttpResponseBase:
    with telling_refusals(request):
        return report.download(request.user.lab, report.chosen(_ticked(request)))
    return redirect("accreditation-report")


@allow(SUPERVISORS)
def ids(request: MemberRequest) -> HttpResponse:
    forms = Ids(posted(request), whole_number(request.GET.get("member")))
    back = safe_next(request) or reverse("accreditation")
    if forms.commit():
        messages.success(request, _("The changes are saved."))
        return redirect(back)
    context = {"title": _("Portal ids"), "ids": forms, "cancel_url": back}
    return render(request, "protocols/accreditation/ids.html", context)


def _ticked(request: MemberRequest) -> set[int]:
    return {pk for text in request.POST.getlist("protocol") if (pk := whole_number(text))}
