from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel, LabModel
from measurements.models.instrument import Instrument
from measurements.models.site import Site


class Job(LabModel):
    """The sessions and files of one protocol, as this layer knows them."""

    method = models.CharField(max_length=40)
    site = models.ForeignKey(Site, models.PROTECT, related_name="jobs")
    locked = models.BooleanField(default=False)
    # Ids of the members who wrote any of it; none of them may approve it.
    writers = models.JSONField(default=list)


class Sheeted(AuditedLabModel):
    """A row with an autosaved sheet. `values` maps a cell's key to its text exactly as typed, valid or not."""

    values = models.JSONField(default=dict)
    version = models.PositiveIntegerField(default=0)
    # Not stored: the lab's stamp at the moment that `save_cells` read this row.
    directory_stamp = ""

    class Meta:
        abstract = True


class Session(Sheeted):
    job = models.ForeignKey(Job, models.CASCADE, related_name="sessions")
    plan = models.ForeignKey("labs.StoredFile", models.PROTECT, null=True, related_name="+", verbose_name=_("Plan"))
    # In an amendment: the session of the first protocol of the chain that this one was copied from.
    origin = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    # These two repeat what `values` says, for searching.
    measured_on = models.DateField(null=True)
    instruments = models.ManyToManyField(Instrument, related_name="sessions")

    audit_skips = ("version", "measured_on", "job", "origin")

    class Meta:
        verbose_name = _("Measurement session")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.values.get("title") or str(_("Measurement session"))


class Attachment(AuditedLabModel):
    job = models.ForeignKey(Job, models.CASCADE, related_name="attachments")
    file = models.ForeignKey("labs.StoredFile", models.PROTECT, related_name="+", verbose_name=_("File"))
    caption = models.CharField(_("Caption"), max_length=300, blank=True)
    in_protocol = models.BooleanField(_("Include in the protocol"), default=True)

    audit_skips = ("job",)

    class Meta:
        verbose_name = _("Attachment")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name


class MethodSettings(AuditedLabModel):
    """How a lab applies a method: text by the key of each of the method's `lab_options`."""

    method = models.CharField(_("Method"), max_length=40)
    values = models.JSONField(default=dict)

    in_directory = True

    class Meta:
        verbose_name = _("Method settings")
        constraints = [models.UniqueConstraint(fields=["lab", "method"], name="one_setting_per_method")]

    def __str__(self) -> str:
        return self.method
