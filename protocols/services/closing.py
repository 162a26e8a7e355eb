"""Ending work that will not be issued. Its records stay, and the register shows the reason."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.errors import Refused
from labs.models import Member, writing
from labs.services.notifications import notify
from measurements.entry.saving import stored_text
from protocols.models import EDITABLE, Protocol, State
from protocols.services.audience import describe, makers_and_approver, makers_ids
from protocols.services.drafts import current
from protocols.services.review import move, require_supervisor

MAX_REASON = 2000
# Not APPROVED: a worker has that one, and will either issue it or fail it.
CLOSABLE = (*EDITABLE, State.IN_REVIEW, State.FAILED)


def may_cancel(member: Member, protocol: Protocol) -> bool:
    unnumbered = protocol.state in CLOSABLE and not protocol.number
    return unnumbered and (member.is_supervisor or member.pk in {*makers_ids(protocol), protocol.assignee_id})


def may_void(member: Member, protocol: Protocol) -> bool:
    return protocol.state in CLOSABLE and bool(protocol.number) and member.is_supervisor


def cancel(member: Member, protocol: Protocol, reason: str) -> None:
    """For work that has no number yet."""
    with writing():
        protocol = current(protocol)
        if protocol.state not in CLOSABLE or protocol.number:
            raise Refused(_("Only work that has not been approved can be cancelled."))
        if not may_cancel(member, protocol):
            raise Refused(_("Only a supervisor or someone who worked on the protocol can cancel it."))
        message = N_("%(who)s has cancelled a protocol: %(protocol)s. Reason: %(reason)s")
        _close(member, protocol, State.CANCELLED, reason, message)


def void(supervisor: Member, protocol: Protocol, reason: str) -> None:
    """For a protocol that has a number and was never issued. The number is not given again."""
    with writing():
        protocol = current(protocol)
        require_supervisor(supervisor)
        if not may_void(supervisor, protocol):
            raise Refused(_("Only a protocol that has a number and failed to issue can be voided."))
        message = N_("%(who)s has voided a protocol: %(protocol)s. Reason: %(reason)s")
        _close(supervisor, protocol, State.VOIDED, reason, message)


def _close(member: Member, protocol: Protocol, state: State, reason: str, message: str) -> None:
    reason = stored_text(reason).strip()
    if not 0 < len(reason) <= MAX_REASON:
        raise Refused(_("Give the reason, in at most %(count)s characters.") % {"count": MAX_REASON})
    protocol.closed_on, protocol.closing_reason = protocol.lab.today(), reason
    protocol.replaces = None  # It never took the old one's place, so that one can be amended again.
    move(protocol, state)
    concerned = [*makers_and_approver(protocol), protocol.assignee]
    others = [each for each in concerned if each and each.is_staff and each != member]
    notify(others, message, protocol.get_absolute_url(), who=member.name, protocol=describe(protocol), reason=reason)
