from datetime import datetime
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class TrustedCertificate(AuditedLabModel):
    """A signer's or an authority's certificate, against which the lab's qualified signatures are checked."""

    pem = models.TextField()
    name = models.TextField(_("Name"))
    subject = models.TextField(_("Certificate holder"))
    issuer = models.TextField(_("Certificate issuer"))
    fingerprint = models.CharField("SHA-256", max_length=64)
    valid_from = models.DateTimeField(_("Valid from"))
    valid_until = models.DateTimeField(_("Valid until"))
    is_authority = models.BooleanField(_("Certification authority"), default=False)

    audit_skips = ("pem", "name")

    class Meta:
        verbose_name = _("Trusted certificate")
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(fields=["lab", "fingerprint"], name="certificate_trusted_once")]

    def __str__(self) -> str:
        return self.name


class Signature(AuditedLabModel):
    """A detached signature of an issued PDF. Only one that passed the check is ever stored."""

    protocol = models.OneToOneField("protocols.Protocol", models.PROTECT, related_name="signature")
    file = models.ForeignKey("labs.StoredFile", models.PROTECT, related_name="+", verbose_name=_("File"))
    # For each signer, the fields of `sealing.certificates.CertificateInfo`, with times in ISO 8601.
    signers = models.JSONField(_("Signed by"))
    checked_at = models.DateTimeField(_("Time of the check"))

    audit_skips = ("protocol",)

    class Meta:
        verbose_name = _("Qualified signature")

    def __str__(self) -> str:
        return self.file.name

    @property
    def job_id(self) -> int:
        """Puts its records in the protocol's audit trail."""
        return self.protocol.job_id

    @property
    def certificates(self) -> list[dict[str, Any]]:
        """`signers`, with their times as datetimes."""
        times = ("valid_from", "valid_until")
        return [signer | {name: datetime.fromisoformat(signer[name]) for name in times} for signer in self.signers]
