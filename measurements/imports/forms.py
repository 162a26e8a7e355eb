"""The forms of the panel: a table's mapping and roles, and the requests to fill the sheet."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements import meters
from measurements.entry.imported.levels import WEIGHTINGS
from measurements.imports.panel import quantity_label
from measurements.imports.stretches import WAYS
from measurements.meters.quantities import BROADBAND, CENTRES
from measurements.models import Recording

ROLES = {
    "ignore": _("do not read"),
    "label": _("name of the reading"),
    "date": _("date of the row"),
    "time": _("time, or date and time"),
    "clock": _("time of day, written as 10.15"),
    "end_date": _("date of the end"),
    "end_time": _("time of the end"),
    "duration": _("duration, h:mm:ss"),
    "duration_ms": _("duration, ms"),
    "duration_s": _("duration, s"),
    "duration_min": _("duration, min"),
    "duration_h": _("duration, h"),
    "elapsed": _("time from the start, h:mm:ss"),
    "elapsed_ms": _("time from the start, ms"),
    "elapsed_s": _("time from the start, s"),
    "elapsed_min": _("time from the start, min"),
    "elapsed_h": _("time from the start, h"),
    "overload": _("overload flag"),
    "pause": _("pause flag"),
    "invalid": _("invalid row flag"),
    "exclude": _("excluded row flag"),
}
MAX_MAPPED_COLUMNS = 150
# The answers that choose another table, whose columns the preview does not show yet.
TABLE_KEYS = ("sheet", "first_row", "encoding")


def _choice(label: Any, choices: dict[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices={"": _("as found in the file"), **choices}, required=False)


class MappingForm(forms.Form):
    date_order = _choice(_("Order in dates"), {"dmy": _("day first"), "mdy": _("month first")})
    stamps = _choice(_("A time stamp marks"), {"start": _("the start of its row"), "end": _("the end of its row")})
    band_weighting = _choice(_("Frequency weighting of the bands"), {"Z": _("none (Z, Lin)"), "A": "A", "C": "C"})
    date = forms.DateField(
        label=_("Date, if the file has none"), required=False, widget=forms.TextInput({"type": "date"})
    )
    interval_s = forms.FloatField(label=_("Length of a row, s"), required=False, min_value=0.001, max_value=1e7)
    sheet = _choice(_("Sheet of the workbook"), {})
    first_row = forms.IntegerField(label=_("First row of readings"), required=False, min_value=1, max_value=10**7)
    encoding = _choice(_("Text encoding"), {name: name for name in ("utf-8", "cp1251", "cp866", "koi8-r", "utf-16")})

    def __init__(self, recording: Recording, data: Any = None) -> None:
        self.seen = recording.preview
        self.roles = recording.mapping.get("roles")
        self.before = self.seen.get("mapping", {}) | recording.mapping
        super().__init__(data, initial=self.before, auto_id="mapping-%s")
        if sheets := self.seen.get("sheets"):
            self.fields["sheet"] = _choice(self.fields["sheet"].label, {name: name for name in sheets})
        del self.fields["encoding" if sheets else "sheet"]
        for field in self.fields.values():
            field.widget.attrs["class"] = "form-select" if isinstance(field, forms.ChoiceField) else "form-control"
        self.option_names = list(self.fields)
        self.meanings = self.seen.get("meanings", [])[:MAX_MAPPED_COLUMNS]
        bands = [prefix + centre for prefix in ("", "A:") for centre in CENTRES]
        offered = {**ROLES, **{name: quantity_label(name) for name in (*BROADBAND, *bands)}}
        for index, meaning in enumerate(self.meanings):
            label = gettext("Meaning of column %(number)s") % {"number": index + 1}
            self.fields[f"column{index}"] = forms.ChoiceField(
                label=label,
                choices=offered | {meaning: offered.get(meaning) or quantity_label(meaning)},
                initial=meaning,
                required=False,
                widget=forms.Select({"class": "form-select form-select-sm", "aria-label": label}),
            )

    def options(self) -> list[forms.BoundField]:
        return [self[name] for name in self.option_names]

    def columns(self) -> list[tuple[str, forms.BoundField]]:
        return [(self.seen["headers"][index], self[f"column{index}"]) for index in range(len(self.meanings))]

    def rows(self) -> list[list[str]]:
        return [row[:MAX_MAPPED_COLUMNS] for row in self.seen.get("rows", [])[:6]]

    def mapping(self) -> tuple[dict[str, Any], bool]:
        """The answers, and whether they are about the table on show. Only corrected columns are named."""
        data = self.cleaned_data
        mapping = {name: str(data[name]) if name == "date" else data[name] for name in self.option_names if data[name]}
        shown = {"sheet": self.seen.get("sheet"), "first_row": self.seen.get("first_row")}
        if any(
            mapping.get(key) not in (before := self.before.get(key) or None, shown.get(key) or before)
            for key in TABLE_KEYS
        ):
            return {key: mapping[key] for key in (*TABLE_KEYS, "date", "interval_s") if key in mapping}, False
        mapping |= {name: "" for name in self.option_names if self.before.get(name) and not data[name]}
        chosen = {f"#{index + 1}": data[f"column{index}"] or meaning for index, meaning in enumerate(self.meanings)}
        changed = {key: new for (key, new), old in zip(chosen.items(), self.meanings, strict=True) if new != old}
        columns = {**self.before.get("columns", {}), **changed}
        return mapping | {key: kept for key, kept in (("columns", columns), ("roles", self.roles)) if kept}, True


class SpanForm(forms.Form):
    start = forms.FloatField(label=_("Start of the stretch, s"), min_value=-1e11, max_value=1e11)
    end = forms.FloatField(label=_("End of the stretch, s"), min_value=-1e11, max_value=1e11)


class AnswersForm(forms.Form):
    weighting = forms.ChoiceField(choices=[(name, name) for name in WEIGHTINGS], required=False)
    unweight = forms.BooleanField(required=False)
    fast_maximum = forms.BooleanField(required=False)


class RoleForm(forms.Form):
    key = forms.CharField(max_length=20)
    role = forms.ChoiceField(choices=[(role, role) for role in meters.ROLES])
    remember = forms.BooleanField(required=False)


class PlanForm(AnswersForm):
    choices = forms.JSONField(required=False)
    replace = forms.BooleanField(required=False)
    seen = forms.CharField(required=False, max_length=100)

    def clean_choices(self) -> dict[str, dict[str, Any]]:
        choices = self.cleaned_data["choices"]
        return {key: own for key, own in choices.items() if isinstance(own, dict)} if isinstance(choices, dict) else {}


class PasteForm(PlanForm):
    key = forms.CharField(max_length=200)
    text = forms.CharField(label=_("Pasted table"), strip=False)
    roles = forms.JSONField(required=False)
    remember = forms.BooleanField(required=False)
    at_once = forms.BooleanField(required=False)

    def clean_roles(self) -> dict[str, str]:
        given = self.cleaned_data["roles"]
        return {key: role for key, role in given.items() if role in meters.ROLES} if isinstance(given, dict) else {}


class FillForm(AnswersForm):
    way = forms.ChoiceField(choices=[(way, way) for way in WAYS])
    target = forms.CharField(label=_("Where the readings go"), max_length=200)
    parts = forms.IntegerField(label=_("Number of intervals"), required=False, min_value=1)
    each = forms.IntegerField(label=_("Rows per point"), required=False, min_value=1)
    over = forms.JSONField(required=False)

    def clean_over(self) -> dict[str, str]:
        over = self.cleaned_data["over"]
        return {key: text for key, text in over.items() if isinstance(text, str)} if isinstance(over, dict) else {}
