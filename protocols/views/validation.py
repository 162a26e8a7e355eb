"""The validation report's page."""

import hashlib

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.models import STAFF, record, writing
from protocols.validation.document import validation_pdf
from protocols.validation.report import validate


@allow(STAFF)
def page(request: MemberRequest) -> HttpResponse:
    title, lab = _("Validation report"), request.user.lab
    if request.method != "POST":
        return render(request, "protocols/validation/index.html", {"title": title, "report": validate()})
    report, content = validation_pdf(lab.today(), lab)
    facts = {"version": report.version, "checks": report.checks, "failed": report.failed}
    facts["sha256"] = hashlib.sha256(content).hexdigest()
    with writing():
        record("validated", lab, {name: [None, value] for name, value in facts.items()})
    headers = {"Content-Disposition": content_disposition_header(True, f"{title} {lab.today()}.pdf")}
    return HttpResponse(content, content_type="application/pdf", headers=headers)
