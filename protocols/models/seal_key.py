from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class SealKey(AuditedLabModel):
    """A key that seals a lab's PDFs. The newest is the one in use."""

    encrypted_pkcs12 = models.TextField()
    subject = models.TextField(_("Owner"))
    fingerprint = models.CharField(_("SHA-256 fingerprint"), max_length=100)
    valid_until = models.DateTimeField(_("Valid until"))
    generated = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    audit_skips = ("encrypted_pkcs12", "created_at")

    class Meta:
        verbose_name = _("Seal key")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject
