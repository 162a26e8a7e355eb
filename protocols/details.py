"""The protocol's own sheet: what holds for all its sessions."""

from datetime import date

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_day
from measurements.entry.common.visit import DATE
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import RECORDED, Field
from measurements.entry.engine.page import Evaluation
from measurements.entry.engine.sheet import Sheet
from protocols.models import Protocol

ORDER = (
    Field("purpose", _("Purpose of the measurements"), "long", True, to=RECORDED),
    Field("basis", _("Basis: contract or request"), required=True, wide=True, to=RECORDED),
    Field("basis_date", _("Date of the basis"), "date", True, to=RECORDED),
    Field("witness", _("Who witnessed for the client"), wide=True, to=RECORDED),
    Field(
        "client_data",
        _("Data supplied by the client"),
        "long",
        help=_("The protocol marks it as the client's."),
        to=RECORDED,
    ),
)
LATE_BASIS = Field(
    "basis_late", _("Why the basis is dated after the measurements"), "long", fresh=True, asked=True, to=RECORDED
)
CONFORMITY = Field(
    "conformity", _("Give a statement of conformity to the limits"), "flag", default="1", wide=True, to=RECORDED
)
CONCLUSION = (
    Field("deviations", _("Other deviations from the method, with their reasons"), "long", fresh=True, to=RECORDED),
    Field("conclusion", _("Addition to the conclusion"), "long", fresh=True, to=RECORDED),
)
AMENDMENT_REASON = Field("amendment_reason", _("Reason for the amendment"), "long", True, fresh=True, to=RECORDED)


def evaluate_details(protocol: Protocol) -> Evaluation:
    sheet = Sheet(protocol.values)
    if protocol.replaces_id:
        sheet.section("amendment", gettext("Amendment")).field(AMENDMENT_REASON)
    section = sheet.section("order", gettext("The order"))
    dated = section.fields(*ORDER)["basis_date"]
    if dated and (first := _first_day(protocol)) and first < dated:
        message = gettext("The basis is dated %(basis)s, after the measurements of %(visit)s.")
        sheet.warnings.append(message % {"basis": format_day(dated), "visit": format_day(first)})
        section.field(LATE_BASIS)
    section = sheet.section("conclusion", gettext("Conclusion"))
    sheet.printed["conformity"] = bool(section.field(CONFORMITY))
    section.fields(*CONCLUSION)
    return Evaluation(sheet)


def _first_day(protocol: Protocol) -> date | None:
    sheets = protocol.job.sessions.values_list("values", flat=True)
    return min(filter(None, (Cells({DATE.key: cells.get(DATE.key, "")}).read(DATE) for cells in sheets)), default=None)
