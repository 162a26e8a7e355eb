import io
from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from labs.views.helpers import posted, refusals_shown
from measurements.directory.spreadsheets import IMPORTERS, Importer
from measurements.directory.spreadsheets.base import MAX_FILE_MB
from measurements.directory.spreadsheets.table import Row, Table

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class UploadForm(forms.Form):
    """`table` carries the rows that were read from the preview to the confirmation, so no file is kept."""

    file = forms.FileField(
        label=gettext_lazy("File"), required=False, widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods"})
    )
    table = forms.CharField(required=False)


@allow(STAFF)
def directory_import(request: MemberRequest, kind: str) -> HttpResponse:
    importer = _importer(kind)
    form, details = UploadForm(posted(request), request.FILES or None), importer.details_form(posted(request))
    salt, table = f"directory-import:{request.user.lab_id}:{kind}", None
    context: dict[str, Any] = {"kind": kind, "importer": importer, "form": form, "details": details}
    if form.is_valid():
        with refusals_shown(form, "file"):
            table = _table(importer, form.cleaned_data, salt)
            context["table"] = signing.dumps(asdict(table), salt=salt, compress=True)
    if table and details.is_valid():
        importer.details = details.cleaned_data
        # A newly chosen file has not been previewed, whichever button sent it.
        if "confirm" in request.POST and not form.cleaned_data["file"]:
            with refusals_shown(form):
                count = importer.save(table.rows)
                messages.success(request, _("Rows imported: %(number)s.") % {"number": count})
                return redirect(importer.list_route)
        context |= _preview(importer, table)
    context |= {"title": importer.title, "max_mb": MAX_FILE_MB}
    return render(request, "measurements/directory/import.html", context)


@allow(STAFF)
def template(request: MemberRequest, kind: str) -> FileResponse:
    content = io.BytesIO(_importer(kind).template())
    return FileResponse(content, as_attachment=True, filename=f"{kind}.xlsx", content_type=XLSX)


def _importer(kind: str) -> Importer:
    if kind not in IMPORTERS:
        raise Http404
    return IMPORTERS[kind]()


def _table(importer: Importer, given: dict[str, Any], salt: str) -> Table:
    if given["file"]:
        return importer.read(given["file"])
    try:
        carried = signing.loads(given["table"], salt=salt)
    except signing.BadSignature:
        raise Refused(_("Choose a file.")) from None
    return Table([Row(**row) for row in carried["rows"]], carried["ignored"])


def _preview(importer: Importer, table: Table) -> dict[str, Any]:
    """Only the columns that hold something."""
    rows, labels = importer.check(table.rows), list(importer.labels().values())
    used = [index for index in range(len(labels)) if any(row.shown[index] for row in rows)]
    return {
        "columns": [labels[index] for index in used],
        "rows": [(row, [row.shown[index] for index in used]) for row in rows],
        "faulty": [row for row in rows if row.errors],
        "noted": [row for row in rows if row.notes],
        "ignored": table.ignored,
    }
