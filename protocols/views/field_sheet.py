"""The sheet to take to the site, for a standard that has one."""

from django.http import Http404, HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from labs.access import allow
from labs.errors import Refused
from labs.models import STAFF
from measurements.entry.common.printing import PrintedSession
from measurements.entry.contract import Printer
from measurements.entry.registry import standard
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS
from measurements.models import Session
from measurements.views.common import find_session
from protocols.pdf import render_pdf
from protocols.pdf.pictures import Pictures
from protocols.views.common import made_pdf


@allow(STAFF)
@require_safe
def download(request: HttpRequest, pk: int) -> HttpResponse:
    session = find_session(pk)
    if not (printer := standard(session.job.method).field_sheet):
        raise Http404
    try:
        content = _field_sheet_pdf(session, printer)
    except Refused as refusal:
        return HttpResponse(str(refusal), content_type="text/plain; charset=utf-8", status=409)
    return made_pdf(content, _("Field sheet %(id)s") % {"id": pk}, session)


@translation.override("ru")
def _field_sheet_pdf(session: Session, printer: Printer) -> bytes:
    method, found, pictures = session.job.method, evaluate(session), Pictures()
    data = {"title": str(session), "case": found.case, **found.sheet.frozen(found.result)}
    printed = PrintedSession(1, data, found.result, conformity=False)
    printed.own = printer(printed)
    context = {"session": printed, "site": session.job.site, "pictures": pictures}
    return render_pdf(render_to_string(f"methods/{METHODS[method].package}/field_sheet.html", context), pictures.files)
