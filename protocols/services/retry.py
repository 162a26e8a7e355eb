from django.utils.translation import gettext as _

from labs.background import enqueue
from labs.errors import Refused
from labs.models import writing
from protocols.models import Protocol, State
from protocols.services.drafts import current


def retry_issue(protocol: Protocol) -> None:
    """Issue a failed protocol again, under the number that it has."""
    with writing():
        protocol = current(protocol)
        if protocol.state != State.FAILED:
            raise Refused(_("Only a protocol whose issue failed can be tried again."))
        protocol.state, protocol.failure, protocol.claimed_at, protocol.attempts = State.APPROVED, "", None, 0
        protocol.save()
        enqueue("protocols.tasks.issue", protocol.pk)
