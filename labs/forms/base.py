"""The base of every form that edits one row."""

from copy import copy
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labs.errors import Refused
from labs.services.editing import Conflict, save_row, values_of, version_of
from labs.values.time_zones import time_zone_choices


class EditForm(forms.ModelForm):
    """A ModelForm that never silently overwrites what someone else saved after it was opened.

        form = ClientForm(request.POST if request.method == "POST" else None, instance=client)
        if form.commit():
            return redirect("clients")

    A post must carry the hidden `version` field. Override `write` to do more in the same transaction.
    """

    version = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._loaded = values_of(self.instance)
        # Read when the form is drawn, since a subclass may yet add or drop fields.
        self.initial["version"] = lambda: version_of(self._loaded, self._watched) if self.instance.pk else ""

    @property
    def _watched(self) -> list[str]:
        return [name for name in self._loaded if name in self.fields]

    def commit(self) -> bool:
        """Validate and save. If that fails the form holds the reasons, and all that was typed."""
        if not self.is_valid():
            return False
        try:
            self.write()
        except Refused as refusal:
            self.add_error(None, forms.ValidationError(refusal.reasons))
            if isinstance(refusal, Conflict):
                self._show_conflict(refusal.stored)
            return False
        return True

    def write(self) -> None:
        changed = [name for name, value in values_of(self.instance).items() if value != self._loaded[name]]
        save_row(self.instance, changed, version=self.cleaned_data["version"], watched=self._watched)

    def _show_conflict(self, stored: Any) -> None:
        typed = values_of(self.instance)
        for name, value in values_of(stored).items():
            if name in self._watched and value != typed[name]:
                shown = getattr(stored, f"get_{name}_display", lambda name=name: getattr(stored, name))()
                if isinstance(shown, bool):
                    shown = _("Yes") if shown else _("No")
                self.add_error(name, _("Saved now: %(value)s") % {"value": "—" if shown in (None, "") else shown})
        data: Any = copy(self.data)  # A copy of a QueryDict is mutable.
        data[self.add_prefix("version")] = version_of(values_of(stored), self._watched)
        self.data = data


def time_zone_field(**options: Any) -> forms.ChoiceField:
    """A select of time zones, Russia's first: `time_zone = time_zone_field()`."""
    return forms.ChoiceField(choices=time_zone_choices, **{"label": gettext_lazy("Time zone"), **options})
