"""API tokens, stored only as hashes, and the answers kept for repeated requests."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labs.models.base import AuditedLabModel, LabModel


class ApiToken(AuditedLabModel):
    member = models.ForeignKey("labs.Member", models.CASCADE, related_name="+", verbose_name=_("Member"))
    name = models.CharField(_("Name"), max_length=100)
    token_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(_("Valid until"), null=True)
    last_used_at = models.DateTimeField(null=True)

    audit_skips = ("token_hash", "created_at", "last_used_at")

    class Meta:
        verbose_name = _("API token")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class IdempotencyRecord(LabModel):
    """A member's `Idempotency-Key`. `answer` is null while the first request with it is running."""

    member = models.ForeignKey("labs.Member", models.CASCADE, related_name="+")
    key_hash = models.CharField(max_length=64)
    request_hash = models.CharField(max_length=64)
    answer = models.TextField(null=True)  # noqa: DJ001
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "key_hash"], name="idempotency_key_once")]
