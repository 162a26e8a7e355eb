"""Starting, repeating and deleting drafts."""

from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Client, Member, record, writing
from measurements.entry.saving import open_for_writing
from measurements.models import ImportedReading, Job, Site
from measurements.services.sessions import add_session, copy_session
from protocols.details import evaluate_details
from protocols.models import Protocol


def create_protocol(author: Member, method: str, client: Client, site: Site) -> Protocol:
    with writing():
        protocol = new_protocol(author, method, client, site)
        add_session(protocol.job)
    return protocol


def repeat_protocol(author: Member, source: Protocol) -> Protocol:
    """A draft for another visit: all of the source but what is measured anew.

    The repeat of a recurring job is its next round.
    """
    with writing():
        source = current(source)
        kept = {key: text for key, field, text in evaluate_details(source).sheet.cells.filled() if not field.fresh}
        protocol = new_protocol(author, source.job.method, source.client, source.job.site, values=kept)
        for session in source.job.sessions.all():
            copy_session(session, protocol.job, with_readings=False)
        pass_recurrence(source, protocol)
    return protocol


def pass_recurrence(source: Protocol, copy: Protocol) -> None:
    if not source.repeat_months:
        return
    assignee = source.assignee
    copy.assignee = assignee if assignee and assignee.is_active and assignee.is_staff else None
    copy.due_on, copy.repeat_months = source.next_due_on, source.repeat_months
    copy.save(update_fields=["assignee", "due_on", "repeat_months"])
    source.next_job, source.repeat_months = copy, None
    source.save(update_fields=["next_job", "repeat_months"])


def change_parties(protocol: Protocol, client: Client, site: Site) -> None:
    with writing():
        protocol = current(protocol)
        job = open_for_writing(protocol.job_id)
        if protocol.replaces_id and client != protocol.client:
            raise Refused(_("An amendment stays with the client of the protocol that it replaces."))
        if site != job.site:
            record("changed", protocol, {"site": [str(job.site), str(site)]})
            job.site = site
            job.save(update_fields=["site"])
        protocol.client = client
        protocol.save(update_fields=["client"])


def delete_draft(protocol: Protocol) -> None:
    """Only what was never submitted can go. The audit trail keeps what it held."""
    with writing():
        protocol = current(protocol)
        if protocol.submission_id:
            raise Refused(_("A protocol that has been submitted cannot be deleted."))
        if not protocol.is_editable:
            raise Refused(_("A cancelled job keeps its records."))
        job = protocol.job
        imported = ImportedReading.objects.filter(session__job=job)
        for row in [*imported, *job.recordings.all(), *job.sessions.all(), *job.attachments.all(), protocol]:
            row.delete()
        job.delete()


def current(protocol: Protocol) -> Protocol:
    """The protocol as it is now. Inside `writing()` it stays so."""
    found = Protocol.objects.select_related("lab", "job__site", "client", "author").filter(pk=protocol.pk).first()
    if not found:
        raise Refused(_("The protocol has been deleted."))
    return found


def new_protocol(author: Member, method: str, client: Client, site: Site, **fields: Any) -> Protocol:
    job = Job.objects.create(method=method, site=site, writers=[author.pk])
    protocol = Protocol.objects.create(job=job, client=client, author=author, **fields)
    record("started", protocol, {"method": [None, method], "site": [None, str(site)]})
    return protocol
