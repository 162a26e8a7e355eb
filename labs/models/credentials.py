"""One-time links and second factors. Tokens and recovery codes are stored only as hashes."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models.base import AuditedLabModel, LabModel


class SetupLink(models.Model):
    """Lets its holder create one lab."""

    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # The link printed at start, which lapses as soon as a real lab exists.
    is_for_first_lab = models.BooleanField()


class PasswordLink(LabModel):
    """Lets its holder set a member's password: an invitation or a reset."""

    member = models.ForeignKey("labs.Member", models.CASCADE, related_name="+")
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()


class SecondFactor(AuditedLabModel):
    member = models.OneToOneField("labs.Member", models.CASCADE, related_name="second_factor", verbose_name=_("Member"))
    encrypted_secret = models.TextField()
    # The TOTP time step of the last accepted code: only later ones are accepted.
    last_step = models.BigIntegerField()
    recovery_hashes = models.JSONField(_("Recovery codes"), default=list)

    audit_skips = ("last_step", "encrypted_secret")
    audit_hides = ("recovery_hashes",)

    class Meta:
        verbose_name = _("Second factor")

    def __str__(self) -> str:
        return str(self.member)
