"""Limits on what anyone may do without an account. They are kept in the database, so every process shares them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from ipaddress import ip_address, ip_network

from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.security.keys import keyed_hash
from protocols.models import Quota

BUSY_RETRY_S = 10


class OverQuota(Refused):
    def __init__(self, reason: str, retry_after_s: int) -> None:
        super().__init__(reason)
        self.retry_after_s = retry_after_s


def visitor_key(address: str | None) -> str:
    """Stands for an address without storing it. One IPv6 subscriber has a whole /64."""
    if address and ":" in address:
        mapped = getattr(ip_address(address), "ipv4_mapped", None)
        address = str(mapped or ip_network((address, 64), strict=False))
    return keyed_hash("visitor", (address or "").encode())[:32]


def spend(key: str, limit: int, period_s: int) -> None:
    """Count one use, or raise OverQuota if the period has had `limit` of them."""
    until = _take(key, limit, period_s)
    if until is None:
        end = Quota.objects.filter(key=key).values_list("until", flat=True).first() or timezone.now()
        wait_s = max(1, math.ceil((end - timezone.now()).total_seconds()))
        message = _("Too many requests have come from your address. Try again in %(seconds)s s.")
        raise OverQuota(message % {"seconds": wait_s}, wait_s)


@contextmanager
def one_of(name: str, places: int, lease_s: int) -> Iterator[None]:
    """Hold one of `places` places, or raise OverQuota. The place of a process that died is free after `lease_s`."""
    for place in range(places):
        if until := _take(key := f"{name}:{place}", 1, lease_s):
            try:
                yield
            finally:
                Quota.objects.filter(key=key, until=until).delete()
            return
    raise OverQuota(_("Other files are being checked now. Try again in a few seconds."), BUSY_RETRY_S)


def _take(key: str, limit: int, period_s: int) -> datetime | None:
    """The end of the period, if a use was left in it. A refusal writes nothing."""
    now = timezone.now()
    while not (quota := Quota.objects.filter(key=key, until__gt=now).first()):
        Quota.objects.filter(until__lte=now).delete()
        # Not get_or_create: it fails when the process that won the race has already given its place back.
        with suppress(IntegrityError), transaction.atomic():
            return Quota.objects.create(key=key, used=1, until=now + timedelta(seconds=period_s)).until
    taken = quota.used < limit and Quota.objects.filter(pk=quota.pk, used__lt=limit).update(used=F("used") + 1)
    return quota.until if taken else None
