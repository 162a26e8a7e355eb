"""Checking a lab's audit trail against its hash chain."""

from dataclasses import dataclass, field

from django.db.models import Max
from django.utils.translation import gettext as _

from labs.models import AuditHead, AuditRecord


@dataclass
class ChainReport:
    """`last_hash`, noted somewhere else, later shows whether the whole database was put back to an earlier day."""

    records: int = 0
    last_hash: str = ""
    problems: list[str] = field(default_factory=list)


def check_chain() -> ChainReport:
    """Find the changed, removed and inserted records of the lab in scope. Others may write meanwhile."""
    # In this order: a record written between the two reads is within the head.
    newest = AuditRecord.objects.aggregate(last=Max("sequence"))["last"] or 0
    head = AuditHead.objects.first()
    signed = head if head and head.signature == head.expected_signature() else None
    end = signed.sequence if signed else newest

    report, expected = ChainReport(), 1
    for entry in AuditRecord.objects.filter(sequence__lte=end).order_by("sequence").iterator():
        if entry.sequence > expected:
            report.problems.append(_missing(expected, entry.sequence - 1))
        elif entry.hash != entry.expected_hash(report.last_hash):
            report.problems.append(_("Audit record %(number)s has been changed.") % {"number": entry.sequence})
        report.records, report.last_hash, expected = report.records + 1, entry.hash, entry.sequence + 1

    if not signed:
        report.problems.append(_("The mark of the audit trail's end is missing or changed: records may be gone."))
    elif expected <= end:
        report.problems.append(_missing(expected, end))
    elif report.last_hash != signed.last_hash or newest > end:
        report.problems.append(_("The audit trail does not end where its mark says."))
    return report


def _missing(first: int, last: int) -> str:
    return _("Audit records are missing: %(numbers)s.") % {"numbers": first if first == last else f"{first}–{last}"}
