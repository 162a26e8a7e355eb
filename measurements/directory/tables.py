"""A form for one record together with the tables of its rows, saved all at once."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.forms.base import EditForm
from labs.models import writing
from measurements.directory.services import rows_version, set_rows


class RowForm(forms.Form):
    """One row of a table. No two rows share any of their `identities`; a clash is shown on `named_by`."""

    max_rows: ClassVar[int]
    named_by: ClassVar[str] = "name"

    id = forms.IntegerField(widget=forms.HiddenInput, required=False)

    @classmethod
    def initial_of(cls, row: Any) -> dict[str, Any]:
        return {name: getattr(row, name, None) for name in cls.base_fields}

    def identities(self) -> set[Hashable]:
        return {" ".join(self.cleaned_data[self.named_by].casefold().split())}

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "DELETE"}


class Table(forms.BaseFormSet):
    def add_fields(self, form: forms.BaseForm, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            field.widget.attrs["aria-label"] = field.label or ""

    def kept(self) -> list[Any]:
        return [form for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]

    def clean(self) -> None:
        _refuse_repeats(self.kept())


class GivenRows:
    """A table that a program gives as a list of rows. It is checked by the same rules, and answers as a Table does."""

    def __init__(self, row_form: type[RowForm], rows: Sequence[Mapping[str, str]], limit: int) -> None:
        self.forms = [row_form(row) for row in rows]
        self.errors = [form.errors for form in self.forms]
        self._limit = limit
        if len(rows) <= limit:
            _refuse_repeats(self.forms)

    def kept(self) -> list[RowForm]:
        return self.forms

    def non_form_errors(self) -> list[str]:
        too_many: Any = Table.default_error_messages["too_many_forms"]
        return [too_many % {"num": self._limit}] if len(self.forms) > self._limit else []

    def is_valid(self) -> bool:
        return not any(self.errors) and not self.non_form_errors()


def _refuse_repeats(rows: Iterable[RowForm]) -> None:
    seen: set[Hashable] = set()
    for form in rows:
        if not form.errors:
            identities = form.identities()
            if identities & seen:
                form.add_error(form.named_by, _("This row repeats an earlier one."))
            seen |= identities


class TablesForm(EditForm):
    """`row_forms` maps the name of each related manager to the form of its rows.

    A page posts its tables with the rest of the data. A program gives each as a list, in `rows`.
    """

    row_forms: ClassVar[dict[str, type[RowForm]]]

    tables_version = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, *args: Any, rows: Mapping[str, Sequence[Mapping[str, str]]] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        stored = self._stored_rows()
        self.initial["tables_version"] = rows_version(*stored.values())
        self.tables: dict[str, Any] = {}
        for name, row_form in self.row_forms.items():
            limit = max(row_form.max_rows, len(stored[name]))
            if rows is not None:
                self.tables[name] = GivenRows(row_form, rows[name], limit)
                continue
            options: dict[str, Any] = {"max_num": limit, "absolute_max": 2 * limit, "validate_max": True}
            table = forms.formset_factory(row_form, Table, extra=0 if stored[name] else 1, can_delete=True, **options)
            # A bound table gets no initial data, or a new row that equals a stored one would count as left empty.
            initial = None if self.is_bound else [row_form.initial_of(row) for row in stored[name]]
            self.tables[name] = table(self.data if self.is_bound else None, initial=initial, prefix=name)

    def is_valid(self) -> bool:
        results = [super().is_valid(), *(table.is_valid() for table in self.tables.values())]
        return all(results)

    def write(self) -> None:
        with writing():
            version = rows_version(*self._stored_rows().values())
            if self.instance.pk and version != self.cleaned_data["tables_version"]:
                self.data = copy(self.data)
                self.data["tables_version"] = version  # type: ignore[index]
                raise Refused(
                    _(
                        "Someone else changed the table while you were editing, so nothing was saved. "
                        "Open it in another tab to compare; saving again replaces it with what this form shows."
                    )
                )
            super().write()
            for name, table in self.tables.items():
                set_rows(getattr(self.instance, name), [form.values() for form in table.kept()])

    def _stored_rows(self) -> dict[str, list[Any]]:
        return {
            name: list(getattr(self.instance, name).order_by("id")) if self.instance.pk else []
            for name in self.row_forms
        }
