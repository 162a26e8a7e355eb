from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel, LabModel
from measurements.certificates import is_notice, read_number, record_url

CLASSES = [(1, "1"), (2, "2")]


class Instrument(AuditedLabModel):
    """Sessions refer to instruments, so one that is out of use is archived, never deleted."""

    class Kind(models.TextChoices):
        METER = "meter", _("Sound level meter")
        CALIBRATOR = "calibrator", _("Acoustic calibrator")
        WEATHER = "weather", _("Weather instrument")
        OTHER = "other", _("Other instrument")

    class Filters(models.TextChoices):
        NONE = "none", _("No band filters")
        OCTAVE = "octave", _("Octaves only")
        THIRD = "third", _("Octaves and third octaves")

    kind = models.CharField(_("Kind"), max_length=12, choices=Kind)
    model = models.CharField(_("Type and model"), max_length=200)
    maker = models.CharField(_("Maker"), max_length=200)
    serial = models.CharField(_("Serial number"), max_length=100)
    accuracy_class = models.PositiveSmallIntegerField(_("Class"), choices=CLASSES, null=True, blank=True)
    filter_class = models.PositiveSmallIntegerField(
        _("Class of the band filters"), choices=CLASSES, null=True, blank=True
    )
    filters = models.CharField(_("Bands of the filters"), max_length=6, choices=Filters, blank=True)
    error_db = models.FloatField(_("Error, ± dB"), null=True, blank=True)
    error_text = models.CharField(_("Error in other units"), max_length=300, blank=True)
    nominal_level_db = models.FloatField(_("Calibrator's level, dB"), null=True, blank=True)
    all_weather = models.BooleanField(_("All-weather microphone"), default=False)
    temperature_min_c = models.FloatField(_("Lowest temperature, °C"), null=True, blank=True)
    temperature_max_c = models.FloatField(_("Highest temperature, °C"), null=True, blank=True)
    humidity_min_pct = models.FloatField(_("Lowest humidity, per cent"), null=True, blank=True)
    humidity_max_pct = models.FloatField(_("Highest humidity, per cent"), null=True, blank=True)
    pressure_min_kpa = models.FloatField(_("Lowest pressure, kPa"), null=True, blank=True)
    pressure_max_kpa = models.FloatField(_("Highest pressure, kPa"), null=True, blank=True)
    wind_min_m_s = models.FloatField(_("Lowest wind speed measured, m/s"), null=True, blank=True)
    wind_max_m_s = models.FloatField(_("Highest wind speed measured, m/s"), null=True, blank=True)
    wind_error_m_s = models.FloatField(_("Error of wind speed, ± m/s"), null=True, blank=True)
    temperature_error_c = models.FloatField(_("Error of temperature, ± °C"), null=True, blank=True)
    humidity_error_pct = models.FloatField(_("Error of humidity, ± per cent"), null=True, blank=True)
    pressure_error_kpa = models.FloatField(_("Error of pressure, ± kPa"), null=True, blank=True)
    type_number = models.CharField(
        _("Number of the type in the state register"), max_length=20, blank=True, db_default="", default=""
    )
    portal_id = models.PositiveBigIntegerField(_("Id on the accreditation portal"), null=True, blank=True)
    # The day of its latest notice of unfitness in the state register, as the look-ups found it.
    unfit_on = models.DateField(_("Found unfit, according to Arshin"), null=True, editable=False)
    archived = models.BooleanField(_("Archived"), default=False)

    in_directory = True

    class Meta:
        verbose_name = _("Instrument")
        ordering = ["model", "serial"]

    def __str__(self) -> str:
        return f"{self.model} № {self.serial}"

    @property
    def certificates(self) -> list["Verification"]:
        """The verifications that count. Release 1.0.0 took a notice of unfitness for one."""
        return [item for item in self.verifications.all() if not item.is_notice]

    def is_unfit(self, day: date) -> bool:
        """Whether it had been found unfit by that day, and not verified again since."""
        since = self.unfit_on
        return bool(since and since <= day and not any(since <= item.valid_from <= day for item in self.certificates))


class Verification(AuditedLabModel):
    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="verifications", editable=False)
    number = models.CharField(_("Certificate number"), max_length=100)
    issuer = models.CharField(_("Verified by"), max_length=200, blank=True)
    valid_from = models.DateField(_("Valid from"))
    valid_until = models.DateField(_("Valid until"))

    in_directory = True

    class Meta:
        verbose_name = _("Verification certificate")
        ordering = ["-valid_until", "-id"]

    def __str__(self) -> str:
        return self.number

    @property
    def is_notice(self) -> bool:
        return is_notice(self.number)

    @property
    def record_url(self) -> str:
        return record_url(self.number)

    @property
    def contradicts_number(self) -> bool:
        modern = read_number(self.number)
        return bool(modern and modern.verified_on != self.valid_from)


class VerificationReminder(LabModel):
    """A reminder that has been sent, so that it is not sent again."""

    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="reminders")
    valid_until = models.DateField()
    days_before = models.SmallIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["instrument", "valid_until", "days_before"], name="each_reminder_once")
        ]
