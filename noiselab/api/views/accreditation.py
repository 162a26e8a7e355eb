"""The report to the accreditation service."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers as s

from labs.errors import Refused
from labs.models import SUPERVISORS, writing
from measurements.methods.registry import METHODS
from noiselab.api.forms import save
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import Input, form_shape, model_shape, shape
from protocols.accreditation import report
from protocols.accreditation.forms import PortalMethodForm, portal_method
from protocols.models import PortalMethod

xml = Resource("accreditation/report/", "accreditation-report")
method = Resource("accreditation/methods/<slug:name>/", "accreditation-method")

ReportQuery = shape(
    "ReportQuery",
    Input,
    protocols=s.RegexField(
        r"^[0-9]{1,18}(,[0-9]{1,18})*$", required=False, help_text="At most 100 ids, with commas between them."
    ),
)
PortalMethodSerializer = model_shape("PortalMethod", PortalMethod, " ".join(["method", *PortalMethodForm.Meta.fields]))
PortalMethodChange = form_shape("PortalMethodChange", PortalMethodForm.base_fields)


@xml.on("GET", SUPERVISORS, query=ReportQuery, media=report.CONTENT_TYPE)
def get_accreditation_report(request: Any, query: dict) -> Any:
    """The XML of the protocols named, or else of the oldest 100 that are not reported. The header `X-Protocols` has
    their ids. Nothing is marked as reported. What the report lacks is in the `reasons` of a 409."""
    if "protocols" in request.query_params:
        # An empty list must not stand for all, nor a repeated parameter for its last value.
        named = ReportQuery().fields["protocols"].run_validation(",".join(request.query_params.getlist("protocols")))
        ids = [int(text) for text in named.split(",")]
    elif not (ids := list(report.unreported().values_list("pk", flat=True)[: report.PER_FILE])):
        raise Refused(_("No issued protocol is waiting to be reported."))
    protocols = report.chosen(ids)
    response = report.download(request.user.lab, protocols)
    response["X-Protocols"] = ",".join(str(protocol.pk) for protocol in protocols)
    return response


@method.on("GET", SUPERVISORS, answer=PortalMethodSerializer)
def get_portal_method(request: Any, name: str) -> Any:
    if name not in METHODS:
        raise Http404
    return portal_method(name)


@method.on("PATCH", SUPERVISORS, body=PortalMethodChange, answer=PortalMethodSerializer)
def change_portal_method(request: Any, name: str, data: dict) -> Any:
    with writing():
        return save(PortalMethodForm, get_portal_method(request, name), data)
