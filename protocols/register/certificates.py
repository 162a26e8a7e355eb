"""The certificates of the seal and of qualified signatures that are about to lapse."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.models import Member
from measurements.directory.standing import WARNING_DAYS
from protocols.models import SealKey, TrustedCertificate

# A lapsed certificate may be kept for the signatures made with it, so it is not listed for ever.
LAPSED_FOR = timedelta(days=14)


@dataclass(frozen=True)
class Lapsing:
    """`url` is empty for a member who cannot replace it."""

    kind: str
    name: str
    until: datetime
    url: str

    @property
    def has_lapsed(self) -> bool:
        return self.until < timezone.now()


def lapsing(member: Member) -> list[Lapsing]:
    def url(route: str) -> str:
        return reverse(route) if member.is_admin else ""

    now = timezone.now()
    horizon, found = now + timedelta(WARNING_DAYS), []
    if (key := SealKey.objects.only("subject", "valid_until").first()) and key.valid_until <= horizon:
        found.append(Lapsing(_("Seal key"), key.subject, key.valid_until, url("seal-key")))
    trusted = TrustedCertificate.objects.order_by("valid_until").values_list("subject", "name", "valid_until")
    # A renewed certificate has the same holder, and takes the place of the old one here.
    for name, until in {subject: (name, until) for subject, name, until in trusted}.values():
        if now - LAPSED_FOR < until <= horizon:
            found.append(Lapsing(_("Trusted certificate"), name, until, url("trusted-certificates")))
    return sorted(found, key=lambda each: each.until)
