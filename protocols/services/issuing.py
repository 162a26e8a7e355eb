"""From approval to the sealed PDF. Safe to run twice, at once, or after a crash: one PDF is ever stored."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import InterfaceError, OperationalError
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs import files
from labs.errors import Refused
from labs.models import StoredFile, writing
from labs.notifications import notify
from protocols.models import Protocol, State
from protocols.services.audience import client_accounts, describe, makers_and_approver
from protocols.services.drafts import current
from protocols.services.portal import publish

logger = logging.getLogger(__name__)
# A protocol whose worker died this many times over is likely what kills it.
MAX_ATTEMPTS = 3


def unclaimed() -> Q:
    """Approved, and either no worker has it or the one that had it has been silent too long."""
    stale = timezone.now() - timedelta(seconds=getattr(settings, "ISSUE_LEASE_SECONDS", 300))
    return Q(state=State.APPROVED) & (Q(claimed_at=None) | Q(claimed_at__lt=stale))


def issue(protocol_id: int) -> None:
    claim = timezone.now()
    if not Protocol.objects.filter(unclaimed(), pk=protocol_id).update(claimed_at=claim, attempts=F("attempts") + 1):
        return
    protocol = current(Protocol(pk=protocol_id))
    protocol.issued_on = protocol.lab.today()
    try:
        with translation.override("ru"):
            if protocol.attempts > MAX_ATTEMPTS:
                raise Refused(_("The worker stopped %(count)s times while issuing it.") % {"count": MAX_ATTEMPTS})
            pdf = _sealed_file(protocol)
    except (OperationalError, InterfaceError):
        raise  # Nothing can be recorded without the database; the sweep returns to it when the claim runs out.
    except Exception as error:
        _fail(protocol, claim, error)
    else:
        if not _finish(protocol, pdf):
            default_storage.delete(pdf.path)


def _sealed_file(protocol: Protocol) -> StoredFile:
    # Imported here: the web process need not load the renderer.
    from protocols.pdf import sealed_pdf

    name = f"{_('Protocol')} {protocol.number}.pdf"
    return files.put(sealed_pdf(protocol), name, "protocols", "application/pdf")


def _finish(rendered: Protocol, pdf: StoredFile) -> bool:
    with writing():
        protocol = current(rendered)
        if protocol.state not in (State.APPROVED, State.FAILED):
            return False
        pdf.save()
        protocol.state, protocol.pdf, protocol.issued_on, protocol.failure = State.ISSUED, pdf, rendered.issued_on, ""
        protocol.save()
        if protocol.lab.requires_signature:
            message = N_("A protocol has been issued and waits for the qualified signature: %(protocol)s.")
        else:
            message = N_("A protocol has been issued: %(protocol)s.")
            release(protocol)
        notify(makers_and_approver(protocol), message, protocol.get_absolute_url(), protocol=describe(protocol))
    return True


def release(protocol: Protocol) -> None:
    """Call inside `writing()`: shows an issued protocol to its client, and only then retires the one it replaces."""
    protocol.released = True
    protocol.save(update_fields=["released"])
    publish(protocol)
    old = protocol.replaces
    if old and old.state == State.ISSUED:
        old.state = State.SUPERSEDED
        old.save(update_fields=["state"])
    if old:
        message = N_("Protocol No. %(number)s has been issued in place of No. %(old)s, which is no longer valid.")
    else:
        message = N_("Protocol No. %(number)s is ready to download.")
    url = reverse("portal-protocol", args=[protocol.token])
    notify(client_accounts(protocol), message, url, number=protocol.number, old=old and old.number)


def _fail(rendered: Protocol, claim: datetime, error: Exception) -> None:
    from protocols.sealing.errors import SealError

    foreseen = isinstance(error, Refused | SealError)
    cause = str(error) if foreseen else f"{type(error).__name__}: {error}"
    logger.log(logging.INFO if foreseen else logging.ERROR, "Protocol %s was not issued.", rendered.pk, exc_info=error)
    with writing():
        protocol = current(rendered)
        if protocol.state == State.APPROVED and protocol.claimed_at == claim:
            protocol.state, protocol.failure = State.FAILED, cause[:2000]
            protocol.save()
            message = N_("A protocol could not be issued: %(protocol)s. Cause: %(cause)s")
            values = {"protocol": describe(protocol), "cause": protocol.failure}
            notify(makers_and_approver(protocol), message, protocol.get_absolute_url(), **values)
