"""What anyone may learn of a protocol from its QR code or from its file: nothing of the client or the results."""

from dataclasses import dataclass
from datetime import date
from typing import IO

from labs.scope import all_labs
from protocols.models import PUBLISHED, Protocol
from protocols.sealing import verify
from protocols.services import quotas
from protocols.services.portal import successor

# As (count, seconds), for one address.
PAGE_RATE = (60, 60)
CHECK_RATE = (10, 300)
# Each check is a process that may take a core and a gibibyte.
CHECKS_AT_ONCE = 2
CHECK_LEASE_S = int(verify.TIMEOUT_S) + 30


@dataclass(frozen=True)
class Record:
    """All that the public pages are given of a protocol."""

    number: str
    issued_on: date | None
    lab_name: str
    is_demo: bool
    sha256: str
    state: str
    withdrawn_on: date | None
    replaced_by: str | None


def by_token(token: str) -> Record | None:
    return _record(token=token)


def by_hash(sha256: str) -> Record | None:
    return _record(publication__sha256=sha256)


def check_file(file: IO[bytes], visitor: str) -> verify.Report:
    """Raises OverQuota when every place is taken. One visitor holds one place at most."""
    with quotas.one_of(f"checking:{visitor}", 1, CHECK_LEASE_S), quotas.one_of("check", CHECKS_AT_ONCE, CHECK_LEASE_S):
        return verify.verify(file.read(verify.MAX_PDF_BYTES + 1))


def _record(**conditions: str) -> Record | None:
    with all_labs():
        released = Protocol.objects.filter(state__in=PUBLISHED, released=True, **conditions)
        protocol = released.select_related("lab", "publication", "replacement").first()
        if not protocol:
            return None
        amendment = successor(protocol)
        return Record(
            number=protocol.number,
            issued_on=protocol.issued_on,
            lab_name=protocol.publication.lab_name,
            is_demo=protocol.lab.is_demo,
            sha256=protocol.publication.sha256,
            state=protocol.state,
            withdrawn_on=protocol.withdrawn_on,
            replaced_by=amendment.number if amendment else None,
        )
