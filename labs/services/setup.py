"""Creating a real lab through a one-time link."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, Member, Role, SetupLink
from labs.scope import in_lab
from labs.services import members
from labs.services.founding import create_lab
from labs.services.links import new_token, unexpired

LIFETIME = timedelta(days=7)
# The term for reporting a protocol is thought to be five working days. A head can change it.
REPORTING_DAYS = 5


def setup_link() -> str | None:
    """The path of the link for the first real lab, replacing the one made before; None once there is such a lab."""
    with transaction.atomic():
        SetupLink.objects.filter(is_for_first_lab=True).delete()
        return None if _has_real_lab() else _new_link(is_for_first_lab=True)


def further_setup_link() -> str:
    """The path of a link that creates a lab however many there are."""
    return _new_link(is_for_first_lab=False)


def is_open(token: str) -> bool:
    return _links(token).exists()


def found_lab(token: str, details: dict[str, Any], head: Member) -> None:
    """Spend the link on a lab, and save `head`, whose password is set, as its first member."""
    with transaction.atomic():
        deleted, _by_model = _links(token).delete()  # Of two requests at once, only one deletes the row.
        if not deleted:
            raise Refused(_("This link has expired or has already been used."))
        head.lab, head.role = create_lab(**{"reporting_days": REPORTING_DAYS} | details), Role.ADMIN
        with in_lab(head.lab_id), members.changing(head):
            head.save()


def _has_real_lab() -> bool:
    return Lab.objects.filter(is_demo=False).exists()


def _links(token: str) -> QuerySet[SetupLink]:
    links = SetupLink.objects.filter(**unexpired(token))
    return links.filter(is_for_first_lab=False) if _has_real_lab() else links


def _new_link(*, is_for_first_lab: bool) -> str:
    token, fields = new_token(LIFETIME)
    SetupLink.objects.create(is_for_first_lab=is_for_first_lab, **fields)
    return reverse("setup", args=[token])
