"""Clients, instruments and limit sets from a spreadsheet."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as s

from labs.errors import Refused
from labs.models import STAFF
from measurements.directory.spreadsheets import IMPORTERS
from measurements.directory.spreadsheets.table import Table
from measurements.views import directory_import
from noiselab.api.forms import cleaned
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import form_shape, shape, text_map, texts

SpreadsheetRow = shape("SpreadsheetRow", number=s.IntegerField(), values=text_map(), errors=texts(), notes=texts())
Spreadsheet = shape("Spreadsheet", rows=SpreadsheetRow(many=True), ignored_columns=texts())


def _spreadsheet(kind: str) -> tuple[Resource, Resource, Resource]:
    importer_class = IMPORTERS[kind]
    body = form_shape(f"{kind.capitalize()}Spreadsheet", importer_class.details_form().fields, file=s.FileField())
    saving, preview, template = (
        Resource(f"spreadsheets/{kind}/{path}", f"{kind}-{name}")
        for name, path in (("import", ""), ("preview", "preview/"), ("template", "template/"))
    )

    def read(data: dict) -> tuple[Any, Table, dict[str, Any]]:
        importer = importer_class(cleaned(importer_class.details_form, data))
        table = importer.read(data["file"])
        rows = [
            vars(row) | {"values": {key: text for key, text in zip(importer.labels(), row.shown, strict=True) if text}}
            for row in importer.check(table.rows)
        ]
        return importer, table, {"rows": rows, "ignored_columns": table.ignored}

    def check(request: Any, data: dict) -> Any:
        """The rows as they would be saved, with their errors. Nothing is saved."""
        return read(data)[2]

    def save(request: Any, data: dict) -> Any:
        """Saves every row, or none."""
        importer, table, found = read(data)
        told = _("Row %(number)s: %(error)s")
        if errors := [told % {**row, "error": error} for row in found["rows"] for error in row["errors"]]:
            raise Refused(*errors)
        importer.save(table.rows)
        return found

    def download(request: Any) -> Any:
        return directory_import.template(request, kind)

    for function in (check, save, download):
        function.__name__ += f"_{kind}_spreadsheet"
    preview.on("POST", STAFF, body=body, answer=Spreadsheet)(check)
    saving.on("POST", STAFF, body=body, answer=Spreadsheet, creates=True)(save)
    template.on("GET", STAFF, media=directory_import.XLSX)(download)
    return saving, preview, template


clients, clients_preview, clients_template = _spreadsheet("clients")
instruments, instruments_preview, instruments_template = _spreadsheet("instruments")
limits, limits_preview, limits_template = _spreadsheet("limits")
