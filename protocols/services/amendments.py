"""Correcting and withdrawing issued protocols.

Only a protocol that the client has seen is ever named as replaced, and it has one amendment at most. So amendments
form a line, only whose end can be valid, and no PDF tells a client of a protocol that they never had.
"""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.errors import Refused
from labs.models import Member, record, writing
from labs.services.notifications import notify
from measurements.entry.saving import stored_text
from measurements.models import Attachment, Session
from measurements.services.sessions import copy_session
from protocols.details import AMENDMENT_REASON
from protocols.models import CLOSED, PUBLISHED, Protocol, State
from protocols.services.audience import client_accounts, describe, makers, makers_and_approver, makers_ids
from protocols.services.drafts import current, new_protocol
from protocols.services.review import require_supervisor

MAX_REASON = 2000


def amend(member: Member, protocol: Protocol) -> Protocol:
    """A draft with all that the protocol holds, to be issued in its place.

    For one withdrawn before the client saw it, the draft replaces what that one would have replaced, if anything.
    """
    with writing():
        source = current(protocol)
        replaced = _to_replace(source)
        values = dict(source.values)
        if source.released:
            values.pop(AMENDMENT_REASON.key, None)
        draft = new_protocol(
            member, source.job.method, source.client, source.job.site, values=values, replaces=replaced
        )
        draft.job.writers = sorted({member.pk, *makers_ids(source)})
        draft.job.save(update_fields=["writers"])
        for session in source.job.sessions.all():
            copy_session(session, draft.job, with_readings=True)
        for item in source.job.attachments.all():
            Attachment.objects.create(job=draft.job, file=item.file, caption=item.caption, in_protocol=item.in_protocol)
        record("amended", source, {"amendment": [None, str(draft)]})
    return draft


def withdraw(supervisor: Member, protocol: Protocol, reason: str) -> None:
    """An amendment under way goes on. The PDF stays as it was. The caller has had the password confirmed."""
    reason = stored_text(reason).strip()
    if not 0 < len(reason) <= MAX_REASON:
        raise Refused(_("Give the reason for the withdrawal, in at most %(count)s characters.") % {"count": MAX_REASON})
    with writing():
        protocol = current(protocol)
        require_supervisor(supervisor)
        if protocol.state != State.ISSUED:
            raise Refused(_("Only an issued protocol that is still in force can be withdrawn."))
        protocol.state, protocol.withdrawal_reason = State.WITHDRAWN, reason
        protocol.withdrawn_on = protocol.lab.today()
        if not protocol.released:
            protocol.replaces = None  # It never took the old one's place, so that one can be amended again.
        protocol.save()
        _announce_withdrawal(supervisor, protocol)


def _to_replace(source: Protocol) -> Protocol | None:
    if source.state not in PUBLISHED or not source.submission:
        raise Refused(_("Only an issued protocol can be amended."))
    if source.released:
        replaced: Protocol | None = source
    elif source.state == State.WITHDRAWN:
        named = source.submission.snapshot["replaces"]
        replaced = Protocol.objects.get(number=named["number"]) if named else None
    else:
        raise Refused(_("The client has not seen this protocol. Withdraw it, then make a corrected copy."))
    later = Protocol.objects.filter(replaces=replaced) if replaced else _copies_after(source)
    if other := later.first():
        raise Refused(_("It has been corrected already, or is being corrected: %(protocol)s.") % {"protocol": other})
    return replaced


def _copies_after(source: Protocol) -> QuerySet[Protocol]:
    origins = [origin or own for origin, own in source.job.sessions.values_list("origin", "pk")]
    jobs = Session.objects.filter(origin__in=origins).values("job")
    return Protocol.objects.filter(pk__gt=source.pk, job__in=jobs).exclude(state__in=CLOSED)


def _announce_withdrawal(supervisor: Member, protocol: Protocol) -> None:
    amendment = getattr(protocol, "replacement", None)
    staff = makers_and_approver(protocol) + (makers(amendment) if amendment else [])
    notify(
        [member for member in staff if member != supervisor],
        N_("%(who)s has withdrawn a protocol: %(protocol)s. Reason: %(reason)s"),
        protocol.get_absolute_url(),
        who=supervisor.name,
        protocol=describe(protocol),
        reason=protocol.withdrawal_reason,
    )
    if protocol.released:
        notify(
            client_accounts(protocol),
            N_("Protocol No. %(number)s has been withdrawn and is no longer valid. Reason: %(reason)s"),
            reverse("portal-protocol", args=[protocol.token]),
            number=protocol.number,
            reason=protocol.withdrawal_reason,
        )
