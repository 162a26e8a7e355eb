from collections.abc import Sequence
from typing import ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models.base import AuditedLabModel
from labs.scope import ScopedManager, all_labs


class Role(models.TextChoices):
    """Each staff role can do all that the one before it can."""

    ENGINEER = "engineer", _("Engineer")
    SUPERVISOR = "supervisor", _("Supervisor")
    ADMIN = "admin", _("Head of laboratory")
    CLIENT = "client", _("Client")


ADMINS = (Role.ADMIN,)
SUPERVISORS = (Role.SUPERVISOR, *ADMINS)
STAFF = (Role.ENGINEER, *SUPERVISORS)
CLIENTS = (Role.CLIENT,)
EVERYONE = (*STAFF, *CLIENTS)


class MemberManager(ScopedManager["Member"], BaseUserManager["Member"]):
    def get_by_natural_key(self, username: str | None) -> "Member":
        with all_labs():
            return self.select_related("lab").get(email=(username or "").strip().lower())

    def with_email(self, email: str | None) -> list["Member"]:
        """In every lab."""
        with all_labs():
            return list(self.select_related("lab").filter(email=(email or "").strip().lower()).order_by("pk"))


class Member(AuditedLabModel, AbstractBaseUser):
    """An account. It belongs to one lab, so that no lab's head can reset a password that opens another lab.

    One email may have an account in each lab. They share nothing: each has its own password and second factor.
    """

    email = models.EmailField(_("Email"), db_index=True)
    name = models.CharField(_("Surname and initials"), max_length=150)
    post = models.CharField(_("Post"), max_length=150, blank=True)
    role = models.CharField(_("Role"), max_length=12, choices=Role)
    client = models.ForeignKey("labs.Client", models.PROTECT, null=True, blank=True, verbose_name=_("Client"))
    language = models.CharField(_("Language"), max_length=5, choices=settings.LANGUAGES, default="ru")
    is_active = models.BooleanField(_("May log in"), default=True)
    portal_id = models.PositiveIntegerField(
        _("Id on the accreditation portal"), null=True, blank=True, validators=[MaxValueValidator(2**31 - 1)]
    )
    # Log-ins are recorded by django-axes.
    last_login = None
    # After a log-in: the accounts in other labs that the same email and password open.
    also_opened: Sequence["Member"] = ()

    USERNAME_FIELD = "email"
    audit_skips = ("language",)
    audit_hides = ("password",)
    in_directory = True

    objects: ClassVar[MemberManager] = MemberManager()

    class Meta:
        verbose_name = _("Member")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["lab", "email"], name="email_once_in_a_lab"),
            models.CheckConstraint(
                name="only_clients_have_a_client",
                condition=models.Q(role="client", client__isnull=False)
                | (~models.Q(role="client") & models.Q(client__isnull=True)),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_staff(self) -> bool:
        return self.role in STAFF

    @property
    def is_supervisor(self) -> bool:
        return self.role in SUPERVISORS

    @property
    def is_admin(self) -> bool:
        return self.role in ADMINS
