"""The portal's ids of all instruments, people and methods, as one page of small forms."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from labs.forms.base import EditForm
from labs.models import STAFF, Member, writing
from measurements.entry.registry import method_choices
from measurements.models import Instrument
from protocols.models import PortalMethod


class PortalMethodForm(EditForm):
    class Meta:
        model = PortalMethod
        fields = ["document_id", "technique_id", "object_type_id", "object_name", "governing_only"]
        help_texts = {
            "object_type_id": _("8 is “environment”. Check it against your scope of accreditation."),
            "object_name": _("Left empty, it is the site's name."),
        }


def portal_method(name: str) -> PortalMethod:
    return PortalMethod.objects.filter(method=name).first() or PortalMethod(method=name)


class Ids:
    """Only what the person changed is saved, so the page cannot undo what a colleague saved meanwhile.

    `also_member` is someone who measured once and is no longer of the staff.
    """

    def __init__(self, data: QueryDict | None, also_member: int | None = None) -> None:
        self.data = data
        people = Member.objects.filter(Q(role__in=STAFF) | Q(pk=also_member)).order_by("-is_active", "name")
        instruments = Instrument.objects.order_by("archived", "model", "serial")
        self.instruments = [self._form(row, f"instrument-{row.pk}", str(row)) for row in instruments]
        self.members = [self._form(row, f"member-{row.pk}", row.name) for row in people]
        self.methods = [(title, self._form(portal_method(name), name)) for name, title in method_choices()]

    def _form(self, row: Any, prefix: str, label: str = "") -> forms.ModelForm:
        meta: Any = PortalMethodForm.Meta
        fields = ["portal_id"] if label else meta.fields
        made = forms.modelform_factory(
            type(row), fields=fields, labels={"portal_id": label}, help_texts=meta.help_texts
        )
        # A row that was added after the page was opened is not in the post.
        shown = self.data is not None and f"initial-{prefix}-{fields[0]}" in self.data
        form = made(self.data if shown else None, instance=row, prefix=prefix)
        for field in form.fields.values():
            field.show_hidden_initial = True
            if isinstance(field, forms.IntegerField):
                # A number box changes under the mouse wheel, and rounds a long id.
                field.widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})
        return form

    def commit(self) -> bool:
        every = [*self.instruments, *self.members, *(form for _title, form in self.methods)]
        changed = [form for form in every if form.is_bound and form.has_changed()]
        if self.data is None or not all(form.is_valid() for form in changed):
            return False
        with writing():
            for form in changed:
                row = form.instance if form.instance.pk else portal_method(form.instance.method)
                for name in form.changed_data:
                    setattr(row, name, form.cleaned_data[name])
                row.save(update_fields=form.changed_data if row.pk else None)
        return True
