from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel
from labs.security.keys import decrypt


class ShareLink(AuditedLabModel):
    """Gives one released protocol to whoever holds its token. Its downloads are in the audit trail."""

    protocol = models.ForeignKey("protocols.Protocol", models.PROTECT, related_name="links")
    token_hash = models.CharField(max_length=64, unique=True)
    # So that staff can copy the link again.
    encrypted_token = models.TextField()
    created_by = models.ForeignKey("labs.Member", models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(_("Valid until"))
    revoked_at = models.DateTimeField(_("Time of revoking"), null=True)
    email = models.EmailField(_("Email"), blank=True)
    # When the mail server accepted the message.
    sent_at = models.DateTimeField(_("Time of sending"), null=True)

    audit_skips = ("protocol", "token_hash", "encrypted_token", "created_by", "created_at")

    class Meta:
        verbose_name = _("Link for the client")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.email or gettext("Link to copy")

    @property
    def job_id(self) -> int:
        """Puts its records in the protocol's audit trail."""
        return self.protocol.job_id

    @property
    def is_open(self) -> bool:
        return not self.revoked_at and self.expires_at > timezone.now()

    @property
    def url(self) -> str | None:
        if not self.is_open:
            return None
        return settings.PUBLIC_URL + reverse("shared", args=[decrypt(self.encrypted_token).decode()])
