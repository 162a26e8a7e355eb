from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class JobTemplate(AuditedLabModel):
    """A lab's own template. `sessions` holds the cells that each session starts with."""

    name = models.CharField(_("Name of the template"), max_length=100)
    method = models.CharField(_("Method"), max_length=40)
    purpose = models.TextField(_("Purpose of the measurements"), blank=True)
    conformity = models.BooleanField(_("Give a statement of conformity to the limits"), default=True)
    sessions = models.JSONField(default=list)

    # A job records the cells that it takes from a template.
    audit_skips = ("sessions",)

    class Meta:
        verbose_name = _("Job template")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["lab", "name"], name="template_name_once")]

    def __str__(self) -> str:
        return self.name


class UsualReason(AuditedLabModel):
    """Offered for the deviation whose finding has this `code`; with none, for any deviation."""

    text = models.TextField(_("Reason for a deviation"), max_length=1000)
    code = models.CharField(max_length=60, blank=True)
    clause = models.CharField(_("Clause of the method"), max_length=60, blank=True)

    audit_skips = ("code",)
    in_directory = True

    class Meta:
        verbose_name = _("Usual reason")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text[:100]
