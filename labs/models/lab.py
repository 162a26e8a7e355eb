from datetime import date
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labs.models.base import Audited, AuditedLabModel
from labs.models.fields import CodedCharField
from labs.values.validators import validate_inn, validate_number_pattern, validate_ogrn, validate_time_zone


class Lab(Audited):
    name = models.CharField(_("Laboratory name"), max_length=300)
    legal_name = models.CharField(_("Legal name"), max_length=300, blank=True)
    address = models.CharField(_("Address"), max_length=500, blank=True)
    phone = models.CharField(_("Phone"), max_length=100, blank=True)
    email = models.EmailField(_("Email"), blank=True)
    inn = CodedCharField(_("Taxpayer number (INN)"), max_length=12, blank=True, validators=[validate_inn])
    ogrn = CodedCharField(_("Registration number (OGRN)"), max_length=15, blank=True, validators=[validate_ogrn])
    accreditation_number = models.CharField(_("Accreditation record number"), max_length=100, blank=True)
    time_zone = CodedCharField(_("Time zone"), max_length=64, default="Europe/Moscow", validators=[validate_time_zone])
    number_pattern = CodedCharField(
        _("Protocol number pattern"), max_length=60, default="{n}/{year}", validators=[validate_number_pattern]
    )
    is_demo = models.BooleanField(default=False, editable=False)
    requires_signature = models.BooleanField(
        _("Show a protocol to the client only once it has a qualified signature"), default=False
    )
    requires_second_factor = models.BooleanField(_("Require a second factor of supervisors"), default=False)
    reporting_days = models.PositiveSmallIntegerField(
        _("Working days allowed for reporting a protocol to the accreditation service"), null=True, blank=True
    )

    class Meta:
        verbose_name = _("Laboratory")

    def __str__(self) -> str:
        return self.name

    def today(self) -> date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))


class Client(AuditedLabModel):
    class Kind(models.TextChoices):
        COMPANY = "company", _("Company")
        SOLE_TRADER = "sole_trader", _("Sole trader")
        FOREIGN = "foreign", _("Foreign company")
        PERSON = "person", _("Private person")

    name = models.CharField(_("Name"), max_length=300)
    kind = models.CharField(_("Kind of client"), max_length=12, choices=Kind, blank=True, db_default="", default="")
    legal_address = models.CharField(_("Legal address"), max_length=500)
    actual_address = models.CharField(_("Actual address"), max_length=500, blank=True)
    inn = CodedCharField(_("Taxpayer number (INN)"), max_length=12, blank=True, validators=[validate_inn])
    ogrn = CodedCharField(_("Registration number (OGRN)"), max_length=15, blank=True, validators=[validate_ogrn])
    contacts = models.CharField(_("Contacts"), max_length=300, blank=True)
    archived = models.BooleanField(_("Archived"), default=False)

    class Meta:
        verbose_name = _("Client")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
