from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class LimitSet(AuditedLabModel):
    name = models.CharField(_("Name"), max_length=200)
    document = models.CharField(_("Document that sets the limits"), max_length=500)
    valid_from = models.DateField(_("Valid from"), null=True, blank=True)
    valid_until = models.DateField(_("Valid until"), null=True, blank=True)
    # Cleared by any change to the set, its rows or its adjustments.
    confirmed_by = models.ForeignKey(
        "labs.Member", models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("Confirmed by")
    )
    confirmed_at = models.DateTimeField(_("Confirmed at"), null=True, editable=False)
    archived = models.BooleanField(_("Archived"), default=False)

    in_directory = True

    class Meta:
        verbose_name = _("Limit set")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class LimitRow(AuditedLabModel):
    class Period(models.TextChoices):
        DAY = "day", _("Day")
        NIGHT = "night", _("Night")
        ANY = "any", _("Any time")

    limit_set = models.ForeignKey(LimitSet, models.CASCADE, related_name="rows", editable=False)
    place = models.CharField(_("Place"), max_length=300)
    period = models.CharField(_("Period"), max_length=5, choices=Period)
    # dB by octave band ("31.5" … "8000"), "LAeq" (which limits LA too) and "LAmax". An absent key has no limit.
    levels = models.JSONField(_("Permissible levels"), default=dict)
    source = models.CharField(_("Source of the row"), max_length=300)

    in_directory = True

    class Meta:
        verbose_name = _("Limit row")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.place} ({self.get_period_display().lower()})"


class LimitAdjustment(AuditedLabModel):
    limit_set = models.ForeignKey(LimitSet, models.CASCADE, related_name="adjustments", editable=False)
    name = models.CharField(_("Name"), max_length=300)
    delta_db = models.FloatField(_("Change to the limits, dB"))
    for_character = models.BooleanField(_("It stands for tonal or impulsive noise"), default=False)
    adjusts_maximum = models.BooleanField(_("It changes the limit of the maximum level too"), default=True)
    # Of the chosen adjustments that share a group, only the lowest counts.
    group = models.CharField(_("Group of adjustments that do not add up"), max_length=40, blank=True)

    in_directory = True

    class Meta:
        verbose_name = _("Limit adjustment")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
