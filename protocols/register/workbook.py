"""The register as an XLSX workbook, in which whatever a user typed stays text."""

import io
from collections.abc import Iterator
from datetime import date
from typing import Any

import xlsxwriter
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, record, writing
from measurements.entry.registry import method_choices
from protocols.models import Protocol
from protocols.register.lines import columns_of, lines_of
from protocols.services import reporting

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_ROWS = 50_000
WIDTHS = (16, 13, 18, 36, 14, 36, 44, 44, 22, 16, 16, 16, 14, 14, 16, 22, 13, 44)


def export_workbook(lab: Lab, protocols: QuerySet[Protocol], filters: str = "") -> bytes:
    """Notes the download in the audit trail. `filters` says in words how the protocols were chosen."""
    if protocols.count() > MAX_ROWS:
        raise Refused(_("An export holds at most %(count)s protocols. Narrow the filters.") % {"count": MAX_ROWS})
    table = list(_table(lab, protocols))
    content = _written(table)
    with writing():
        record(
            "exported", lab, {"format": [None, "XLSX"], "protocols": [None, len(table) - 1], "filters": [None, filters]}
        )
    return content


def _table(lab: Lab, protocols: QuerySet[Protocol]) -> Iterator[tuple[Any, ...]]:
    yield (
        *(_("Number"), _("Issue date"), _("Status"), _("Client"), _("Taxpayer number (INN)"), _("Site"), _("Address")),
        *(_("Method"), _("Author"), _("Last day to report"), _("Reported to the accreditation service")),
        *(_("Report overdue"), _("Date of measuring"), _("Last date of measuring"), _("Verdict"), _("Assignee")),
        *(_("Due date"), _("Reason for cancelling, voiding or withdrawal")),
    )
    methods = {name: str(title) for name, title in method_choices()}
    rows = list(columns_of(protocols.order_by("-pk"), "printed_client_inn"))
    for row, line in zip(rows, lines_of(rows, reporting.deadlines(lab), lab.today()), strict=True):
        yield (
            *(line.title, line.issued_on, line.status, line.client, row.printed_client_inn, line.site, line.address),
            *(methods.get(line.method, line.method), line.author, line.last_day, line.reported_on),
            _("Yes") if line.overdue else "",
            *(line.measured_from, line.measured_until, line.verdict_text, line.assignee or line.author, line.due_on),
            line.reason,
        )


def _written(table: list[tuple[Any, ...]]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_("Protocols"))
        # The text format keeps "=1+1" and "007" as they are even after someone edits the cell.
        text, day = book.add_format({"num_format": "@"}), book.add_format({"num_format": "dd.mm.yyyy"})
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        for row, values in enumerate(table):
            for column, value in enumerate(values):
                if isinstance(value, date):
                    sheet.write_datetime(row, column, value, day)
                elif value and value.startswith("<r>") and value.endswith("</r>"):
                    # XlsxWriter would copy such a string into the file as markup.
                    sheet.write_rich_string(row, column, value[0], value[1], value[2:], text)
                elif value:
                    sheet.write_string(row, column, value, text if row else heading)
        for column, width in enumerate(WIDTHS):
            sheet.set_column(column, column, width)
        sheet.set_row(0, 46)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table) - 1, len(WIDTHS) - 1)
    return output.getvalue()
