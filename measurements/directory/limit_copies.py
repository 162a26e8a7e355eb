"""Giving a place the limits of another under its own name."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labs.errors import Refused
from measurements.directory.limit_forms import LimitRowForm
from measurements.directory.services import changing_limits, name_key
from measurements.models import LimitRow, LimitSet

MAX_SOURCE = 300


class CopyForm(forms.Form):
    row = forms.ModelChoiceField(LimitRow.objects.none(), label=_("Place to copy"), empty_label="")
    place = forms.CharField(label=_("Name of the new place"), max_length=300)

    def __init__(self, data: Any, limit_set: LimitSet, **options: Any) -> None:
        super().__init__(data, **options)
        field: Any = self.fields["row"]
        field.queryset = limit_set.rows.all()
        places = {row.place: row.pk for row in reversed(limit_set.rows.all())}
        field.choices = [("", ""), *sorted((pk, place) for place, pk in places.items())]


def copy_place(row: LimitRow, place: str) -> None:
    """Copies the row and those of its place for other periods. Like any change, it clears the set's confirmation."""
    place = " ".join(place.split())
    with changing_limits(row.limit_set):
        rows = list(LimitRow.objects.filter(limit_set=row.limit_set_id))
        originals = [each for each in rows if each.place == row.place]
        if any(name_key(each.place) == name_key(place) for each in rows):
            raise Refused(_("“%(name)s” is already on the list.") % {"name": place})
        if len(rows) + len(originals) > LimitRowForm.max_rows:
            raise Refused(_("A set holds at most %(count)s rows.") % {"count": LimitRowForm.max_rows})
        for each in originals:
            LimitRow.objects.create(
                limit_set=row.limit_set, place=place, period=each.period, levels=each.levels, source=_source(each)
            )


def _source(original: LimitRow) -> str:
    """The document has no row of the new name, so the protocol must say which one the figures are from."""
    if ", по строке «" in original.source:
        return original.source
    source = f"{original.source}, по строке «{original.place}»"
    return source if len(source) <= MAX_SOURCE else source[: MAX_SOURCE - 1] + "…"
