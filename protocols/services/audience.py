"""Whom a protocol concerns."""

from labs.models import STAFF, Member, Role
from protocols.models import Protocol


def makers_ids(protocol: Protocol) -> set[int]:
    """Those who wrote any of it or, by its latest submission, measured."""
    sessions = protocol.submission.snapshot["sessions"] if protocol.submission else []
    return {*protocol.job.writers, *(member["id"] for session in sessions for member in session["staff"])}


def makers(protocol: Protocol) -> list[Member]:
    submitter = [protocol.submission.submitted_by_id] if protocol.submission else []
    return list(Member.objects.filter(pk__in=[*makers_ids(protocol), *submitter], role__in=STAFF))


def makers_and_approver(protocol: Protocol) -> list[Member]:
    approver = protocol.submission.decided_by if protocol.submission else None
    return makers(protocol) + ([approver] if approver and approver.is_staff else [])


def client_accounts(protocol: Protocol) -> list[Member]:
    return list(Member.objects.filter(role=Role.CLIENT, client=protocol.client_id))


def describe(protocol: Protocol) -> str:
    """For staff, in any language."""
    return ", ".join(
        filter(None, [protocol.number and f"№ {protocol.number}", protocol.client.name, protocol.job.site.name])
    )
