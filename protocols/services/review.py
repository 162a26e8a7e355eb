"""Submission and the supervisor's decision. Each step checks the state first, under the lab's lock."""

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.background import enqueue
from labs.errors import Refused
from labs.models import SUPERVISORS, Lab, Member, record, writing
from labs.services.notifications import notify
from measurements.directory.fields import label_of
from measurements.methods.registry import METHODS
from protocols.characters import unprintable
from protocols.failures import in_readers_language
from protocols.models import CLOSED, Protocol, State, Submission
from protocols.pdf.trial import check_files
from protocols.seal_keys import check_key
from protocols.services.audience import describe, makers, makers_ids
from protocols.services.drafts import current
from protocols.services.numbering import assign_number
from protocols.snapshot import evaluate_sessions, fingerprint, freeze, limits_used, obstacles

MAX_COMMENT = 10_000


def submit(member: Member, protocol: Protocol, *, on_page: bool = False) -> Submission:
    """The pages require some answers that a program may leave out; its protocol says that they were not stated."""
    with writing():
        protocol = current(protocol)
        if protocol.state in CLOSED:
            raise Refused(_("A cancelled job keeps its records."))
        if not protocol.is_editable:
            raise Refused(_("The protocol has already been submitted."))
        if reasons := obstacles(protocol, evaluate_sessions(protocol), on_page=on_page):
            raise Refused(*reasons)
        submission = _hand_in(member, protocol)
        message = N_("%(who)s has submitted a protocol for review: %(protocol)s.")
        notify(
            reviewers(protocol),
            message,
            reverse("review", args=[protocol.pk]),
            who=member.name,
            protocol=describe(protocol),
        )
    return submission


def recalculate(supervisor: Member, protocol: Protocol, submission_id: int) -> Submission:
    """Freeze the same cells anew for the newest version of the method. The old submission stays in the history."""
    with writing():
        protocol, old = _in_review(protocol, submission_id)
        require_supervisor(supervisor)
        if not is_outdated(old):
            raise Refused(_("The results are already those of the newest version."))
        if reasons := obstacles(protocol, evaluate_sessions(protocol)):
            raise Refused(_("The newest version needs answers from the engineer, so return the protocol."), *reasons)
        _decide(old, supervisor, Submission.Decision.RECALCULATED)
        return _hand_in(old.submitted_by, protocol)


def is_outdated(submission: Submission) -> bool:
    newest = METHODS[submission.snapshot["method"]["name"]].version
    return any(stored["version"] < newest for stored in submission.results or [])


def _hand_in(member: Member, protocol: Protocol) -> Submission:
    submission = Submission.objects.create(protocol=protocol, snapshot=freeze(protocol), submitted_by=member)
    protocol.submission = submission
    record("frozen", protocol, {"sha256": [None, fingerprint(submission.snapshot)]})
    move(protocol, State.IN_REVIEW)
    enqueue("protocols.tasks.compute_results", submission.pk)
    return submission


def reviewers(protocol: Protocol) -> list[Member]:
    """Who may approve it: nobody approves what they measured or wrote."""
    return list(Member.objects.filter(role__in=SUPERVISORS, is_active=True).exclude(pk__in=makers_ids(protocol)))


def recall(member: Member, protocol: Protocol) -> None:
    """One of its makers takes a protocol back from review, or from a failed issue with its number."""
    with writing():
        protocol, submission = _reopened(protocol, protocol.submission_id)
        if member.pk not in makers_ids(protocol):
            raise Refused(_("Only someone who worked on the protocol can take it back."))
        _decide(submission, member, Submission.Decision.RECALLED)
        move(protocol, State.DRAFT)
        message = N_("%(who)s has taken a protocol back from review: %(protocol)s.")
        notify(reviewers(protocol), message, protocol.get_absolute_url(), who=member.name, protocol=describe(protocol))


def send_back(supervisor: Member, protocol: Protocol, submission_id: int, comment: str) -> None:
    if not 0 < len(comment.strip()) <= MAX_COMMENT:
        raise Refused(_("Say what must be corrected, in at most %(count)s characters.") % {"count": MAX_COMMENT})
    with writing():
        protocol, submission = _reopened(protocol, submission_id)
        require_supervisor(supervisor)
        _decide(submission, supervisor, Submission.Decision.RETURNED, comment.strip())
        move(protocol, State.RETURNED)
        message = N_("%(who)s has returned a protocol: %(protocol)s. Comment: %(comment)s")
        values = {"who": supervisor.name, "protocol": describe(protocol), "comment": submission.comment}
        notify(makers(protocol), message, protocol.get_absolute_url(), **values)


def approve(supervisor: Member, protocol: Protocol, submission_id: int, confirm_limits: bool = False) -> Protocol:
    """Approve exactly the submission that was read. The caller has had the password confirmed.

    `confirm_limits` says that the supervisor has checked the rows of limits used against their document.
    """
    with writing():
        protocol, submission = _in_review(protocol, submission_id)
        require_supervisor(supervisor)
        if reasons := approval_obstacles(supervisor, protocol, submission):
            raise Refused(*reasons)
        today = protocol.lab.today()
        submission.approval = {"name": supervisor.name, "post": supervisor.post, "date": today.isoformat()}
        if confirm_limits and (rows := limits_used(submission.snapshot)):
            submission.approval["limits"] = rows
            named = "; ".join(dict.fromkeys(f"{row['place']} ({row['set']})" for row in rows))
            record("limits_checked", protocol, {"limit_set": [None, named]})
        _decide(submission, supervisor, Submission.Decision.APPROVED)
        record("endorsed", protocol, {"sha256": [None, fingerprint([submission.snapshot, submission.results])]})
        if not protocol.number:
            assign_number(protocol, today)
        move(protocol, State.APPROVED)
        message = N_("%(who)s has approved a protocol: %(protocol)s.")
        notify(makers(protocol), message, protocol.get_absolute_url(), who=supervisor.name, protocol=describe(protocol))
        enqueue("protocols.tasks.issue", protocol.pk)
    return protocol


def approval_obstacles(supervisor: Member, protocol: Protocol, submission: Submission) -> list[str]:
    if supervisor.pk in makers_ids(protocol):
        return [_("You measured or wrote this protocol, so another supervisor must approve it.")]
    if not supervisor.post:
        return [_("The approval block needs your post. Ask the head of the laboratory to fill it in under Members.")]
    # These two are printed, and are not in the snapshot.
    added = {str(supervisor): [supervisor.name, supervisor.post]}
    if not protocol.number:
        added[label_of(Lab, "number_pattern")] = [protocol.lab.number_pattern]
    if lacking := list(unprintable(added.items())):
        return lacking
    if submission.failure:
        return [str(in_readers_language(submission.failure))]
    if submission.results is None:
        return [_("The results are still being calculated.")]
    if is_outdated(submission):
        return [_("The results are of an earlier version of the calculation. Recalculate the protocol, or return it.")]
    return _sealing_obstacles(submission) + [
        f"{session['title']} — {found['message']} ({found['clause']})"
        for session, stored in zip(submission.snapshot["sessions"], submission.results, strict=True)
        for found in stored["result"]["findings"]
        if found["severity"] == "error"
        or (found["severity"] == "deviation" and not session["reasons"].get(found["code"]))
    ]


def _sealing_obstacles(submission: Submission) -> list[str]:
    """What may have changed since the worker tried the submission out."""
    try:
        check_key()
        check_files(submission.snapshot)
    except Refused as refusal:
        return refusal.reasons
    return []


def require_supervisor(member: Member) -> None:
    if not Member.objects.filter(pk=member.pk, role__in=SUPERVISORS, is_active=True).exists():
        raise Refused(_("Only a supervisor can decide on a protocol."))


def _reopened(protocol: Protocol, submission_id: int | None) -> tuple[Protocol, Submission]:
    protocol, submission = _in_review(protocol, submission_id, State.FAILED)
    protocol.failure, protocol.claimed_at, protocol.attempts = "", None, 0
    return protocol, submission


def _in_review(protocol: Protocol, submission_id: int | None, *or_states: State) -> tuple[Protocol, Submission]:
    protocol = current(protocol)
    if protocol.state not in (State.IN_REVIEW, *or_states) or not protocol.submission:
        raise Refused(_("The protocol is not in review any more."))
    if protocol.submission_id != submission_id:
        raise Refused(_("The protocol has been submitted again since you opened it. Read the new version first."))
    return protocol, protocol.submission


def _decide(submission: Submission, member: Member, decision: str, comment: str = "") -> None:
    submission.decision, submission.comment = decision, comment
    submission.decided_by, submission.decided_at = member, timezone.now()
    submission.save(update_fields=["decision", "comment", "decided_by", "decided_at", "approval"])
    if comment:
        record("commented", submission.protocol, {"comment": [None, comment]})


def move(protocol: Protocol, state: State) -> None:
    """Call inside `writing()`."""
    protocol.state = state
    protocol.save()
    protocol.job.locked = not protocol.is_editable
    protocol.job.save(update_fields=["locked"])
