from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel
from labs.models.fields import CodedCharField
from labs.values.validators import validate_time_zone


class Site(AuditedLabModel):
    name = models.CharField(_("Name"), max_length=300)
    address = models.CharField(_("Address"), max_length=500)
    description = models.TextField(_("Description"), max_length=4000, blank=True)
    time_zone = CodedCharField(_("Time zone"), max_length=64, validators=[validate_time_zone])
    plan = models.ForeignKey("labs.StoredFile", models.PROTECT, null=True, editable=False, related_name="+")
    plan_scale = models.FloatField(null=True, editable=False)  # Metres per pixel.
    archived = models.BooleanField(_("Archived"), default=False)

    class Meta:
        verbose_name = _("Site")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class SitePoint(AuditedLabModel):
    """A point that each new session at the site starts with. x and y place it on the site's plan."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="points", editable=False)
    name = models.CharField(_("Point"), max_length=40)
    description = models.CharField(_("Description"), max_length=300, blank=True)
    height_m = models.FloatField(_("Height, m"), null=True, blank=True)
    x = models.FloatField(null=True, editable=False)
    y = models.FloatField(null=True, editable=False)

    class Meta:
        verbose_name = _("Point")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
