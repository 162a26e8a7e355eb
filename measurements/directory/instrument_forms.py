from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labs.forms.base import EditForm
from labs.models import writing
from measurements import certificates
from measurements.acoustics.rounding import format_day
from measurements.directory.fields import DayField, NumberField, check_order, label_of
from measurements.directory.services import check_instrument, check_verification
from measurements.models import Instrument, Verification

ACOUSTIC = ("meter", "calibrator")
RANGES = {
    ("temperature_min_c", "temperature_max_c"): (-90, 150),
    ("humidity_min_pct", "humidity_max_pct"): (0, 100),
    ("pressure_min_kpa", "pressure_max_kpa"): (10, 200),
}
# What a weather instrument measures, and how well.
WEATHER = {
    "wind_min_m_s": (0, 100),
    "wind_max_m_s": (0, 100),
    "wind_error_m_s": (0.001, 20),
    "temperature_error_c": (0.001, 20),
    "humidity_error_pct": (0.001, 50),
    "pressure_error_kpa": (0.001, 20),
}
NUMBERS = {
    **WEATHER,
    "error_db": (0.01, 5),
    "nominal_level_db": (60, 160),
    **{name: span for names, span in RANGES.items() for name in names},
}
# The kinds that each optional field belongs to.
KINDS_OF = {
    "accuracy_class": ACOUSTIC,
    "filter_class": ("meter",),
    "filters": ("meter",),
    "error_db": ACOUSTIC,
    "error_text": ("weather", "other"),
    **dict.fromkeys(WEATHER, ("weather",)),
    "nominal_level_db": ("calibrator",),
    "all_weather": ("meter",),
    **{name: ACOUSTIC for names in RANGES for name in names},
}
# How the state's services know the instrument. The page asks for them only once it exists.
STATE_IDS = ("type_number", "portal_id")
REQUIRED_OF = {"meter": ("accuracy_class", "error_db"), "calibrator": ("accuracy_class",)}


class CertificateNumberInput(forms.TextInput):
    template_name = "measurements/directory/certificate_number.html"


class VerificationForm(EditForm):
    """A number of the modern form gives `valid_from`."""

    valid_from = DayField(label=label_of(Verification, "valid_from"), required=False)

    class Meta:
        model = Verification
        fields = ["number", "issuer", "valid_from", "valid_until"]
        field_classes = {"valid_until": DayField}
        widgets = {"number": CertificateNumberInput({"data-certificate": certificates.MODERN})}
        help_texts = {"number": _("A number such as С-АБ/15-03-2026/123456789 fills in its own date.")}

    def clean_number(self) -> str:
        if certificates.is_notice(number := self.cleaned_data["number"]):
            raise forms.ValidationError(
                _("A number that starts with “И-” is a notice that the instrument is unfit, not a certificate.")
            )
        return number

    def clean_valid_from(self) -> date:
        typed, modern = self.cleaned_data["valid_from"], certificates.read_number(self.cleaned_data.get("number", ""))
        if typed and modern and typed != modern.verified_on:
            self.dates_differ(modern.verified_on)
        return DayField().clean(typed or (modern and modern.verified_on))

    def dates_differ(self, verified_on: date) -> None:
        message = _("The number says that the verification was on %(date)s. Correct the number or this date.")
        raise forms.ValidationError(message, params={"date": format_day(verified_on)})

    def clean(self) -> None:
        super().clean()
        check_order(self, "valid_from", "valid_until")

    def write(self) -> None:
        with writing():
            check_verification(self.instance)
            super().write()


class AnyDateVerificationForm(VerificationForm):
    def dates_differ(self, verified_on: date) -> None:
        """The API, spreadsheets and the register give a date that is kept. The instrument's page points it out."""


class InstrumentForm(EditForm):
    """A new instrument's form has `certificate`, its first verification, which may be left empty."""

    certificate_form: type[VerificationForm] = VerificationForm

    class Meta:
        model = Instrument
        fields = ["kind", "model", "maker", "serial", *KINDS_OF, *STATE_IDS]
        help_texts = {
            "error_text": _("As the protocol should print it, such as: ±0.2 °C, ±0.1 m/s."),
            "type_number": _("Such as 24319-05. It tells this instrument from others with its serial number."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, (low, high) in NUMBERS.items():
            self.fields[name] = NumberField(low, high, label=label_of(Instrument, name))
        self.fields["pressure_error_kpa"].help_text = _("1 mmHg is 0.133 kPa.")
        self.certificate: VerificationForm | None = None
        if not self.instance.pk:
            self.certificate = self.certificate_form(
                self.data if self.is_bound else None,
                prefix="certificate",
                empty_permitted=True,
                use_required_attribute=False,
            )

    def fields_with_kinds(self) -> list[tuple[forms.BoundField, str]]:
        shown = [field for field in self.visible_fields() if self.instance.pk or field.name not in STATE_IDS]
        return [(field, " ".join(KINDS_OF.get(field.name, ()))) for field in shown]

    def clean(self) -> None:
        super().clean()
        kind = self.cleaned_data.get("kind", "")
        for name, kinds in KINDS_OF.items():
            if kind not in kinds:
                self.errors.pop(name, None)
                self.cleaned_data[name] = Instrument._meta.get_field(name).get_default()  # type: ignore[union-attr]
        for name in REQUIRED_OF.get(kind, ()):
            if name not in self.errors and not self.cleaned_data.get(name):
                self.add_error(name, _("An instrument of this kind needs this value."))
        if self.cleaned_data.get("filters") == Instrument.Filters.NONE and self.cleaned_data.get("filter_class"):
            self.add_error("filter_class", _("A meter with no band filters has no class of filters."))
        for first, last in (*RANGES, ("wind_min_m_s", "wind_max_m_s")):
            check_order(self, first, last)

    def is_valid(self) -> bool:
        return all([super().is_valid(), not self.certificate or self.certificate.is_valid()])

    def write(self) -> None:
        with writing():
            check_instrument(self.instance)
            if {"serial", "type_number"} & set(self.changed_data):
                # The notice was found under the old numbers.
                self.instance.unfit_on = None
            super().write()
            if self.certificate and self.certificate.has_changed():
                self.certificate.instance.instrument = self.instance
                self.certificate.write()
