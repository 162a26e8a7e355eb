"""Links that give one protocol to someone with no account, and what has really reached the client."""

import logging
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import AuditRecord, Member, Role, writing
from labs.scope import all_labs
from labs.security.keys import encrypt
from labs.services.links import new_token, unexpired
from protocols.models import Protocol, ShareLink, State
from protocols.services.drafts import current

logger = logging.getLogger(__name__)
DEFAULT_DAYS = 30
MAX_DAYS = 365
MAX_OPEN_LINKS = 20
ADDRESS = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")


@dataclass(frozen=True)
class Download:
    """`account` is the name of a client's account, and empty for a link."""

    file: str
    account: str
    count: int
    first_at: datetime
    last_at: datetime


def share(member: Member, protocol: Protocol, days: int = DEFAULT_DAYS, email: str = "") -> ShareLink:
    """With `email` the link is sent there at once. If that fails, it is kept with no `sent_at`."""
    if not 1 <= days <= MAX_DAYS:
        raise Refused(_("A link lasts from 1 to %(count)s days.") % {"count": MAX_DAYS})
    if email and not settings.EMAIL_HOST:
        raise Refused(_("This server sends no email. Make a link to copy, and pass it on yourself."))
    token, fields = new_token(timedelta(days))
    with writing():
        protocol = current(protocol)
        if protocol.state != State.ISSUED or not protocol.released:
            raise Refused(_("A link can be made only to a protocol that is in force and open to the client."))
        if protocol.links.filter(revoked_at=None, expires_at__gt=timezone.now()).count() >= MAX_OPEN_LINKS:
            message = _("A protocol has at most %(count)s working links. Revoke one first.")
            raise Refused(message % {"count": MAX_OPEN_LINKS})
        link = ShareLink.objects.create(
            protocol=protocol, created_by=member, email=email, encrypted_token=encrypt(token.encode()), **fields
        )
    if email:
        _send(link)
    return link


def revoke(link: ShareLink) -> None:
    with writing():
        link.refresh_from_db(fields=["revoked_at"])
        if not link.revoked_at:
            link.revoked_at = timezone.now()
            link.save(update_fields=["revoked_at"])


def by_token(token: str) -> ShareLink | None:
    """In any lab, while it works."""
    related = ("lab", "publication", "replacement", "pdf", "signature__file", "submission")
    with all_labs():
        links = ShareLink.objects.filter(revoked_at=None, **unexpired(token))
        return links.select_related(*(f"protocol__{name}" for name in related)).first()


def downloads(protocol: Protocol) -> dict[int | None, list[Download]]:
    """By the link's id, and under None those of the client's accounts. What staff fetched does not count."""
    accounts = Member.objects.filter(role=Role.CLIENT).values("pk")
    by_link = ShareLink._meta.label_lower
    records = AuditRecord.objects.filter(
        Q(actor_id__in=accounts) | Q(actor_id=None, object_type=by_link), job_id=protocol.job_id, action="downloaded"
    )
    times = defaultdict(list)
    for each in records.order_by("sequence"):
        source = (each.object_id, "") if each.object_type == by_link else (None, each.actor_name)
        times[*source, each.changes["file"][1]].append(each.at)
    found = defaultdict(list)
    for (link_id, account, file), moments in times.items():
        found[link_id].append(Download(file, account, len(moments), moments[0], moments[-1]))
    return dict(found)


def usual_email(protocol: Protocol) -> str:
    """To offer: the client's only address in its contacts, or else the one that its last link went to."""
    if len(listed := set(ADDRESS.findall(protocol.client.contacts))) == 1:
        return listed.pop()
    sent = ShareLink.objects.filter(protocol__client=protocol.client_id, sent_at__isnull=False, revoked_at=None)
    return sent.values_list("email", flat=True).first() or ""


def _send(link: ShareLink) -> None:
    protocol, lab = link.protocol, link.protocol.lab
    values = {
        "lab": lab.name,
        "number": protocol.number,
        "day": f"{timezone.localtime(link.expires_at):%d.%m.%Y %H:%M}",
    }
    paragraphs = [_("%(lab)s has issued noise measurement protocol No. %(number)s.") % values]
    if protocol.replaces:
        paragraphs.append(_("It replaces No. %(old)s, which is no longer valid.") % {"old": protocol.replaces.number})
    paragraphs += [
        _("Download it by this link until %(day)s. Anyone who has the link can do so.") % values,
        link.url or "",
    ]
    subject = " ".join(f"{protocol}, {lab.name}".split())
    reply_to = [lab.email or link.created_by.email]
    try:
        EmailMessage(subject, "\n\n".join(paragraphs) + "\n", to=[link.email], reply_to=reply_to).send()
    except (OSError, ValueError) as error:
        logger.warning("Link %s was not emailed: %s", link.pk, error)
        return
    link.sent_at = timezone.now()
    link.save(update_fields=["sent_at"])
