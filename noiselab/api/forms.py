"""Putting JSON through the pages' own forms, so that their rules are written once."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.services.editing import values_of, version_of
from measurements.directory.services import limits_version, rows_version
from measurements.models import LimitSet, Site
from noiselab.api.errors import invalid


def row_version(row: Any) -> str:
    if isinstance(row, LimitSet):
        return limits_version(row)
    values = values_of(row)
    return version_of(values, values) + (rows_version(row.points.all()) if isinstance(row, Site) else "")


def as_typed(values: dict[str, Any], prefix: str = "") -> dict[str, str]:
    return {prefix + name: _text(value) for name, value in values.items()}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    return "" if value is None else str(value)


def cleaned(form_class: Any, data: dict[str, Any], **options: Any) -> dict[str, Any]:
    form = form_class(as_typed(data), **options)
    if not form.is_valid():
        raise invalid(form.errors)
    return form.cleaned_data


def filtered(filter_class: Any, query: dict[str, Any], rows: Any) -> Any:
    found = filter_class(as_typed(query), rows)
    if not found.is_valid():
        raise invalid(found.errors)
    return found


def save(form_class: Any, row: Any, data: dict[str, Any]) -> Any:
    """Save as if the form had been opened, `data` typed over what it showed, and the form sent."""
    opened = form_class(instance=row)
    if row.pk and data.get("version") not in (None, row_version(row)):
        raise Refused(_("This has changed since you read it. Read it again, and send the new version."))
    shown = {name: opened.get_initial_for_field(field, name) for name, field in opened.fields.items()}
    typed = as_typed({name: value if name == "version" else data.get(name, value) for name, value in shown.items()})
    rows = {name: _rows(name, table, data.get(name)) for name, table in getattr(opened, "tables", {}).items()}
    form = form_class(typed, instance=row, rows=rows) if rows else form_class(typed, instance=row)
    if not form.is_valid():
        errors: dict[str, Any] = dict(form.errors)
        for name, table in getattr(form, "tables", {}).items():
            errors[name] = [*table.errors, *table.non_form_errors()]
        raise invalid(errors)
    form.write()
    return type(row)._default_manager.get(pk=row.pk)


def _rows(name: str, table: forms.BaseFormSet, given: list[dict[str, Any]] | None) -> list[dict[str, str]]:
    """Each given row over the stored one that has its `id`, or over a blank one."""
    stored: dict[int, Any] = {row["id"]: row for row in table.initial or ()}
    blank = {key: field.initial for key, field in table.empty_form.fields.items()}
    rows = list(stored.values()) if given is None else given
    typed = []
    for index, row in enumerate(rows):
        if row.get("id") is not None and row["id"] not in stored:
            raise invalid({name: {index: {"id": _("There is no such row in this table.")}}})
        typed.append(as_typed({**stored.pop(row.get("id", 0), blank), **row, **row.get("levels", {})}))
    return typed
