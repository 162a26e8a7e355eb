from collections.abc import Hashable
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labs.errors import Refused
from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given
from measurements.directory.fields import DayField, NumberField, check_order, label_of
from measurements.directory.services import LIMIT_SET_FIELDS, changing_limits, check_limit_set_name
from measurements.directory.tables import RowForm, TablesForm
from measurements.models import LimitAdjustment, LimitRow, LimitSet

LEVEL_KEYS = (*OCTAVES, "LAeq", "LAmax")


def level_label(key: str) -> str:
    if key in OCTAVES:
        return str(format_lazy(_("{band} Hz"), band=format_given(float(key))))
    return "LA, LAeq" if key == "LAeq" else key


class LimitRowForm(RowForm):
    # With the adjustments, this keeps a post under Django's limit of 1000 fields.
    max_rows = 50
    named_by = "place"

    place = forms.CharField(label=label_of(LimitRow, "place"), max_length=300)
    period = forms.ChoiceField(label=label_of(LimitRow, "period"), choices=[("", "—"), *LimitRow.Period.choices])
    source = forms.CharField(label=label_of(LimitRow, "source"), max_length=300)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update({key: NumberField(0, 160, label=level_label(key)) for key in LEVEL_KEYS})
        self.order_fields(["place", "period", *LEVEL_KEYS, "source"])

    @classmethod
    def initial_of(cls, row: Any) -> dict[str, Any]:
        return super().initial_of(row) | row.levels

    def clean(self) -> None:
        typed = [self.cleaned_data.get(key) is not None or key in self.errors for key in LEVEL_KEYS]
        if not any(typed):
            self.add_error("LAeq", _("Give at least one level."))
        check_order(self, "LAeq", "LAmax")

    def clean_place(self) -> str:
        return " ".join(self.cleaned_data["place"].split())

    def identities(self) -> set[Hashable]:
        period = self.cleaned_data["period"]
        periods = ("day", "night") if period == "any" else (period,)
        return {(place, covered) for place in super().identities() for covered in periods}

    def values(self) -> dict[str, Any]:
        values = super().values()
        levels = {key: values.pop(key) for key in LEVEL_KEYS}
        return {**values, "levels": {key: level for key, level in levels.items() if level is not None}}


class AdjustmentForm(RowForm):
    max_rows = 20

    name = forms.CharField(label=label_of(LimitAdjustment, "name"), max_length=300)
    delta_db = NumberField(-30, 30, required=True, label=label_of(LimitAdjustment, "delta_db"))
    for_character = forms.BooleanField(label=label_of(LimitAdjustment, "for_character"), required=False)
    adjusts_maximum = forms.BooleanField(
        label=label_of(LimitAdjustment, "adjusts_maximum"), required=False, initial=True
    )
    group = forms.CharField(label=label_of(LimitAdjustment, "group"), max_length=40, required=False)


class LimitSetDetailsForm(forms.ModelForm):
    class Meta:
        model = LimitSet
        fields = LIMIT_SET_FIELDS
        field_classes = {"valid_from": DayField, "valid_until": DayField}

    def clean(self) -> None:
        super().clean()
        check_order(self, "valid_from", "valid_until")

    def clean_name(self) -> str:
        if self.cleaned_data["name"] != self.instance.name:
            try:
                check_limit_set_name(self.cleaned_data["name"], self.instance.pk)
            except Refused as refusal:
                raise forms.ValidationError(refusal.reasons) from None
        return self.cleaned_data["name"]


class LimitSetForm(LimitSetDetailsForm, TablesForm):
    row_forms = {"rows": LimitRowForm, "adjustments": AdjustmentForm}

    def write(self) -> None:
        with changing_limits(self.instance):
            super().write()
