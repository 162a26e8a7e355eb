"""A sheet's field as a field of an ordinary form, whose value is the cell's text."""

from typing import Any

from django import forms

from measurements.entry.engine.fields import Field
from measurements.entry.saving import stored_text


class CellField(forms.CharField):
    """It may be left empty: the sheet asks again for whatever the protocol needs."""

    def __init__(self, field: Field, initial: str = "", **options: Any) -> None:
        self.cell = field
        options = {"label": field.label, "help_text": "", **options}
        super().__init__(required=False, initial=initial, widget=_widget(field), **options)

    def clean(self, value: Any) -> str:
        text = stored_text(super().clean(value).replace("\r\n", "\n"))
        try:
            if text:
                self.cell.read(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return text


def _widget(field: Field) -> forms.Widget:
    if field.kind in ("choice", "flag"):
        choices = field.choices or {answer: field.show(answer) for answer in "01"}
        return forms.Select(choices=[("", ""), *choices.items()])
    if field.kind == "long":
        return forms.Textarea({"rows": 1})
    if field.kind in ("date", "time"):
        return forms.TextInput({"type": field.kind})
    # A phone's decimal keypad has no minus.
    has_keypad = field.kind in ("number", "integer") and field.low >= -20
    return forms.TextInput({"autocomplete": "off"} | ({"inputmode": "decimal"} if has_keypad else {}))
