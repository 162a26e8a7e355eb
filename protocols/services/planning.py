"""Who does a job, by when, and how often."""

from datetime import date, timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.errors import Refused
from labs.models import STAFF, Member, Role, writing
from labs.services.notifications import notify
from protocols.models import CLOSED, UNDER_WAY, Protocol, Recurrence, months_later
from protocols.services.audience import describe
from protocols.services.drafts import current
from protocols.services.starting import repeat

# The next round of a recurring job is made this long before it is due.
LEAD = timedelta(days=14)


def plan(
    member: Member,
    protocol: Protocol,
    assignee: Member | None = None,
    due_on: date | None = None,
    repeat_months: int | None = None,
) -> Protocol:
    """Being assigned makes nobody a writer: that comes with the first change they make to the job."""
    with writing():
        protocol = current(protocol)
        _check(protocol, assignee, due_on, repeat_months)
        before, was_due = protocol.assignee, protocol.due_on
        protocol.assignee, protocol.due_on, protocol.repeat_months = assignee, due_on, repeat_months
        protocol.save(update_fields=["assignee", "due_on", "repeat_months"])
        if protocol.state in UNDER_WAY:
            _tell(member, protocol, before, was_due)
    return protocol


def recurring() -> QuerySet[Protocol]:
    """The latest job of each series that goes on."""
    series = Protocol.objects.filter(repeat_months__isnull=False, client__archived=False, job__site__archived=False)
    return series.exclude(state__in=CLOSED)


def has_come_round(protocol: Protocol) -> bool:
    return bool(protocol.next_due_on and protocol.next_due_on - LEAD <= protocol.lab.today())


def start_next_round(protocol_id: int) -> Protocol | None:
    """Safe to run twice. Of rounds that have all passed, only the latest is made."""
    with writing():
        source = recurring().filter(pk=protocol_id).first()
        if not source or not has_come_round(source) or not (owner := _owner(source)):
            return None
        job = repeat(owner, source)
        assert job.due_on and job.repeat_months
        while (later := months_later(job.due_on, job.repeat_months)) - LEAD <= source.lab.today():
            job.due_on = later
        job.save(update_fields=["due_on"])
        message = N_("A recurring job has come round, due on %(day)s: %(protocol)s.")
        notify(
            [owner],
            message,
            reverse("protocol-begin", args=[job.pk]),
            day=f"{job.due_on:%d.%m.%Y}",
            protocol=describe(job),
        )
    return job


def _owner(source: Protocol) -> Member | None:
    """Whose the next round is: a head's, if the assignee has left."""
    staff = Member.objects.filter(role__in=STAFF, is_active=True)
    return staff.filter(pk=source.assignee_id or source.author_id).first() or staff.filter(role=Role.ADMIN).first()


def _check(protocol: Protocol, assignee: Member | None, due_on: date | None, repeat_months: int | None) -> None:
    if protocol.state in CLOSED:
        raise Refused(_("A cancelled job keeps its records."))
    staff = Member.objects.filter(role__in=STAFF, is_active=True)
    if assignee and assignee.pk != protocol.assignee_id and not staff.filter(pk=assignee.pk).exists():
        raise Refused(_("A job can be assigned only to a member of staff who may log in."))
    if repeat_months is None:
        return
    if repeat_months not in Recurrence.values:
        raise Refused(_("A job recurs every 1, 3, 6 or 12 months."))
    if not due_on:
        raise Refused(_("A job that recurs needs a due date, from which the next one is counted."))
    if protocol.next_job_id:
        raise Refused(_("The next job has been made already. Set the recurrence there."))


def _tell(member: Member, protocol: Protocol, before: Member | None, was_due: date | None) -> None:
    now, due_on = protocol.assignee, protocol.due_on
    values = {"who": member.name, "protocol": describe(protocol), "day": due_on and f"{due_on:%d.%m.%Y}"}

    def tell(whom: Member | None, message: str) -> None:
        if whom and whom != member and whom.is_staff:
            notify([whom], message, protocol.get_absolute_url(), **values)

    if now != before:
        tell(before, N_("%(who)s has taken a job off your list: %(protocol)s."))
        if due_on:
            tell(now, N_("%(who)s has assigned you a job, due on %(day)s: %(protocol)s."))
        else:
            tell(now, N_("%(who)s has assigned you a job: %(protocol)s."))
    elif due_on and due_on != was_due:
        tell(now or protocol.author, N_("%(who)s has set the due date of a job to %(day)s: %(protocol)s."))
