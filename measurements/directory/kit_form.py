"""A meter, a calibrator and a weather instrument with their certificates, in one form."""

from typing import Any

from django import forms

from labs.errors import Refused
from labs.models import writing
from measurements.directory.instrument_forms import WEATHER, InstrumentForm, VerificationForm
from measurements.models import Instrument

# What a protocol prints or checks of each kind. The rest is on the instrument's own form.
FIGURES = {
    "meter": ("accuracy_class", "error_db", "filters", "filter_class"),
    "calibrator": ("accuracy_class", "error_db", "nominal_level_db"),
    "weather": tuple(WEATHER),
}


class KitRow(InstrumentForm):
    """One that is left empty adds nothing."""

    certificate: VerificationForm

    def __init__(self, data: Any, kind: str) -> None:
        optional = {"empty_permitted": True, "use_required_attribute": False}
        super().__init__(data, instance=Instrument(kind=kind), prefix=kind, **optional)
        self.fields["kind"].disabled = True
        self.certificate = VerificationForm(data, prefix=f"{kind}-certificate", **optional)
        self.title = self.instance.get_kind_display()
        self.cells = [self[name] for name in ("model", "maker", "serial")]
        self.cells += [self.certificate[name] for name in ("number", "valid_from", "valid_until")]
        self.figures = [self[name] for name in FIGURES[kind]]
        for cell in self.cells:
            cell.field.help_text = ""
            cell.field.widget.attrs["aria-label"] = f"{self.title}: {cell.label}"

    def has_changed(self) -> bool:
        return super().has_changed() or self.certificate.has_changed()


class KitForm:
    def __init__(self, data: Any) -> None:
        self.rows = [KitRow(data, kind) for kind in FIGURES]
        self.rows[0].fields["model"].widget.attrs["autofocus"] = True

    def commit(self) -> bool:
        """Saves all the rows that are filled in, or none."""
        if not all([row.is_valid() for row in self.rows]):  # noqa: C419 (each row must find its errors)
            return False
        try:
            with writing():
                for row in filter(KitRow.has_changed, self.rows):
                    row.write()
        except Refused as refusal:
            row.add_error(None, forms.ValidationError(refusal.reasons))
            return False
        return True
