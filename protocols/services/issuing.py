"""From approval to the sealed PDF. Safe to run twice, at once, or after a crash: one PDF is ever stored."""

import hashlib
import logging
from contextlib import suppress

from django.db import InterfaceError, OperationalError
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.errors import Refused, StoreError
from labs.models import StoredFile, writing
from labs.services import files
from labs.services.notifications import notify
from measurements.methods.base import worst_verdict
from protocols.failures import in_readers_language
from protocols.models import Protocol, State
from protocols.sealing.errors import SealError, TimestampError, UnsuitableTimestampService
from protocols.services.audience import client_accounts, describe, makers_and_approver
from protocols.services.claims import Claim
from protocols.services.drafts import current
from protocols.services.portal import publish

logger = logging.getLogger(__name__)
# A protocol whose worker died this many times over is likely what kills it.
MAX_ATTEMPTS = 3


def issue(protocol_id: int) -> None:
    claim = Claim(protocol_id)
    if not claim.take():
        return
    with claim.renewed():
        protocol = current(Protocol(pk=protocol_id))
        protocol.issued_on = protocol.lab.today()
        try:
            with translation.override("ru"):
                _remove_leftovers(protocol, claim)
                if protocol.attempts > MAX_ATTEMPTS:
                    raise Refused(_("The worker stopped %(count)s times while issuing it.") % {"count": MAX_ATTEMPTS})
                pdf = _sealed_file(protocol)
            if not _finish(protocol, claim, pdf):
                files.discard(pdf.path)
        except (OperationalError, InterfaceError):
            raise  # Nothing can be recorded without the database; the sweep returns to it when the claim runs out.
        except Exception as error:
            with suppress(Refused):
                _remove_leftovers(protocol, claim)
            _fail(protocol, claim, error)


def _folder(protocol: Protocol) -> str:
    # Not by its id, which a restored database may give to another protocol; nor by the token, which is a secret.
    return f"protocols/{hashlib.sha256(protocol.token.encode()).hexdigest()[:24]}"


def _remove_leftovers(protocol: Protocol, claim: Claim) -> None:
    """Remove what an attempt wrote and never committed."""
    # In this order: a file that was there while the claim was still held is of an attempt that can no longer commit.
    paths = files.paths_in(_folder(protocol))
    if paths and claim.is_held():
        for path in set(paths) - set(StoredFile.objects.filter(path__in=paths).values_list("path", flat=True)):
            files.discard(path)


def _sealed_file(protocol: Protocol) -> StoredFile:
    # Imported here: the web process need not load the renderer.
    from protocols.pdf import sealed_pdf

    name = f"{_('Protocol')} {protocol.number}.pdf"
    return files.put(sealed_pdf(protocol), name, _folder(protocol), "application/pdf")


def _finish(rendered: Protocol, claim: Claim, pdf: StoredFile) -> bool:
    with writing():
        if not claim.is_held():
            return False
        protocol = current(rendered)
        pdf.save()
        if rendered.submission:
            rendered.submission.save(update_fields=["printed"])
        protocol.state, protocol.pdf, protocol.issued_on, protocol.failure = State.ISSUED, pdf, rendered.issued_on, ""
        protocol.verdict = _stated_verdict(protocol)
        protocol.save()
        if protocol.lab.requires_signature:
            message = N_("A protocol has been issued and waits for the qualified signature: %(protocol)s.")
        else:
            message = N_("A protocol has been issued: %(protocol)s.")
            release(protocol)
        notify(makers_and_approver(protocol), message, protocol.get_absolute_url(), protocol=describe(protocol))
    return True


def _stated_verdict(protocol: Protocol) -> str:
    approved = protocol.submission
    if not approved or not approved.snapshot["details"]["conformity"]:
        return ""
    return worst_verdict(stored["result"]["verdict"] for stored in approved.results or []) or ""


def release(protocol: Protocol) -> None:
    """Call inside `writing()`: shows an issued protocol to its client, and only then retires the one it replaces."""
    protocol.released = True
    protocol.save(update_fields=["released"])
    publish(protocol)
    old = protocol.replaces
    if old and old.state == State.ISSUED:
        old.state = State.SUPERSEDED
        old.save(update_fields=["state"])
    if old and old.repeat_months and not protocol.repeat_months:
        # The next round is copied from the corrected protocol.
        protocol.assignee, protocol.due_on, protocol.repeat_months = old.assignee, old.due_on, old.repeat_months
        protocol.save(update_fields=["assignee", "due_on", "repeat_months"])
        old.repeat_months = None
        old.save(update_fields=["repeat_months"])
    if old:
        message = N_("Protocol No. %(number)s has been issued in place of No. %(old)s, which is no longer valid.")
    else:
        message = N_("Protocol No. %(number)s is ready to download.")
    url = reverse("portal-protocol", args=[protocol.token])
    notify(client_accounts(protocol), message, url, number=protocol.number, old=old and old.number)


def _fail(rendered: Protocol, claim: Claim, error: Exception) -> None:
    foreseen = isinstance(error, Refused | SealError | StoreError)
    logger.log(logging.INFO if foreseen else logging.ERROR, "Protocol %s was not issued.", rendered.pk, exc_info=error)
    with writing():
        if claim.is_held():
            protocol = current(rendered)
            protocol.state, protocol.failure = State.FAILED, _cause(error)[:2000]
            protocol.save()
            message = N_("A protocol could not be issued: %(protocol)s. Cause: %(cause)s")
            values = {"protocol": describe(protocol), "cause": in_readers_language(protocol.failure)}
            notify(makers_and_approver(protocol), message, protocol.get_absolute_url(), **values)


@translation.override("ru")
def _cause(error: Exception) -> str:
    """What went wrong, and who can mend it."""
    if isinstance(error, Refused | StoreError):
        return str(error)
    if isinstance(error, OSError) and files.is_disk_full(error):
        return str(files.store_refusal(error))
    if isinstance(error, UnsuitableTimestampService):
        return _("%(cause)s The administrator must name another service, or none.") % {"cause": error}
    if isinstance(error, TimestampError):
        return _("%(cause)s Try again later, and tell the administrator if it repeats.") % {"cause": error}
    if isinstance(error, SealError):
        message = _("The seal was not applied. %(cause)s The head of the laboratory can replace the seal key.")
        return message % {"cause": error}
    message = _("An unexpected error occurred (%(error)s). Try again, and tell the administrator if it repeats.")
    return message % {"error": f"{type(error).__name__}: {error}"[:1000]}
