"""What every kind of import does."""

import io
import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, ClassVar

import xlsxwriter
from django import forms
from django.core.files import File
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements import meters
from measurements.acoustics.rounding import format_given
from measurements.directory.spreadsheets.table import Row, Table, find_table
from measurements.meters.names import fold

MAX_FILE_MB = 2
MAX_HEADING = 200


@dataclass
class Checked:
    """A row and the forms that read it. `shown` holds its values as they will be saved."""

    number: int
    forms: list[Any]
    shown: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Importer:
    """`details` is what the upload form asks besides the file."""

    title: ClassVar[Any]
    list_route: ClassVar[str]
    max_rows: ClassVar[int] = 500
    required: ClassVar[tuple[str, ...]]
    # Tried in order on a heading; the first that is found gives its key. None marks a column of no interest.
    headings: ClassVar[list[tuple[str | None, re.Pattern[str]]]]
    details_form: ClassVar[type[forms.BaseForm]] = forms.Form

    def __init__(self, details: dict[str, Any] | None = None) -> None:
        self.details = details or {}

    def labels(self) -> dict[str, str]:
        """The columns of the template and the preview, by key."""
        raise NotImplementedError

    def check_row(self, row: Row) -> Checked:
        raise NotImplementedError

    def identities(self, row: Checked) -> set[Hashable]:
        """Two records that share one of these are duplicates."""
        raise NotImplementedError

    def stored(self) -> dict[Hashable, str]:
        """The identities that are taken, each with the message that says so."""
        return {}

    def save_rows(self, rows: list[Checked]) -> None:
        raise NotImplementedError

    def meaning(self, heading: str) -> str | None:
        text = fold(heading).replace("_", " ") if len(heading) <= MAX_HEADING else ""
        return next((key for key, pattern in self.headings if pattern.search(text)), None)

    def read(self, upload: File) -> Table:
        if upload.size > MAX_FILE_MB * 2**20:
            raise Refused(
                _("The file %(name)s is larger than %(limit)s MB.") % {"name": upload.name, "limit": MAX_FILE_MB}
            )
        try:
            cells = meters.cell_rows(upload.read())
        except meters.MeterError as error:
            raise Refused(error) from error
        table = find_table(cells, self.meaning, self.column_names(), self.required)
        if len(table.rows) > self.max_rows:
            raise Refused(_("The table has more than %(limit)s rows. Split it.") % {"limit": self.max_rows})
        return table

    def column_names(self) -> dict[str, str]:
        return self.labels()

    def check(self, rows: list[Row]) -> list[Checked]:
        taken, labels, checked = self.stored(), self.labels(), []
        for row in rows:
            item = self.check_row(row)
            shown = dict(row.cells)
            for form in item.forms:
                for name, errors in form.errors.items():
                    item.errors += [f"{labels[name]}: {error}" if name in labels else error for error in errors]
                shown |= {name: _shown(form.fields[name], value) for name, value in form.cleaned_data.items()}
            item.shown = [shown.get(key, "") for key in labels]
            if not item.errors:
                identities = self.identities(item)
                item.errors += sorted({taken[identity] for identity in identities if identity in taken})
                for identity in identities:
                    taken.setdefault(identity, _("This repeats row %(number)s.") % {"number": row.number})
            if any("\N{REPLACEMENT CHARACTER}" in text for text in row.cells.values()):
                item.errors.append(_("A character in this row is unreadable. Save the file as XLSX or as UTF-8 text."))
            if row.stray:
                item.errors.append(_("The value “%(value)s” is in a column with no heading.") % {"value": row.stray})
            checked.append(item)
        return checked

    def save(self, rows: list[Row]) -> int:
        """Checks again under the lock, since the lists may have changed after the preview."""
        with writing():
            checked = self.check(rows)
            if any(row.errors for row in checked):
                raise Refused(_("Nothing was imported, because some rows have errors."))
            self.save_rows(checked)
        return len(checked)

    def template(self) -> bytes:
        output = io.BytesIO()
        with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
            sheet, labels = book.add_worksheet(), self.labels()
            # As text, so that a taxpayer or serial number keeps its leading zeros and 0.7 does not become a date.
            sheet.set_column(0, len(labels) - 1, 20, book.add_format({"num_format": "@"}))
            heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
            for column, label in enumerate(labels.values()):
                sheet.write_string(0, column, label, heading)
            sheet.freeze_panes(1, 0)
        return output.getvalue()


def first_named(text: str, words: dict[str, re.Pattern[str]]) -> str | None:
    """The key whose word comes first in the text."""
    found = [(match.start(), key) for key, word in words.items() if (match := word.search(fold(text)))]
    return min(found)[1] if found else None


def _shown(form_field: forms.Field, value: Any) -> str:
    if value is None or value is False or value == "":
        return ""
    if isinstance(form_field, forms.ChoiceField):
        return str(dict(form_field.choices)[value])  # type: ignore[arg-type]
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    return _("Yes") if value is True else format_given(value) if isinstance(value, float) else str(value)
