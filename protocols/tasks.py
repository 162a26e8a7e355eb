import logging

from celery import shared_task
from django.db import InterfaceError, OperationalError

from labs.background import LabTask, enqueue
from labs.errors import Refused
from labs.scope import all_labs, in_lab
from protocols.models import Protocol, Submission
from protocols.pdf.trial import try_out
from protocols.services import claims, issuing, planning, repeats
from protocols.snapshot import calculate_results

logger = logging.getLogger(__name__)
SWEEP_BATCH = 500


@shared_task(name="protocols.tasks.compute_results", base=LabTask)
def compute_results(submission_id: int) -> None:
    pending = Submission.objects.filter(pk=submission_id, pending=True)
    if not (submission := pending.first()):
        return
    results, failure = None, ""
    try:
        results = calculate_results(submission.snapshot)
        try_out(submission.snapshot, results)
    except Refused as refusal:
        failure = str(refusal)
    except (OperationalError, InterfaceError):
        raise  # The sweep returns to it.
    except OSError as error:
        logger.warning("Submission %s was not tried out; approval looks at the store again: %s", submission_id, error)
    except Exception as error:
        logger.exception("Submission %s cannot be calculated or printed.", submission_id)
        failure = f"{type(error).__name__}: {error}"[:2000]
    pending.update(results=results, failure=failure, pending=False)
    repeats.mark(submission)


@shared_task(name="protocols.tasks.mark_readings", base=LabTask)
def mark_readings(submission_id: int) -> None:
    if submission := Submission.objects.filter(pk=submission_id, marked=False).first():
        repeats.mark(submission)


@shared_task(name="protocols.tasks.issue", base=LabTask)
def issue(protocol_id: int) -> None:
    issuing.issue(protocol_id)


@shared_task(name="protocols.tasks.start_next_round", base=LabTask)
def start_next_round(protocol_id: int) -> None:
    planning.start_next_round(protocol_id)


@shared_task(name="protocols.tasks.recur")
def recur() -> None:
    with all_labs():
        series = list(planning.recurring().select_related("lab").only("due_on", "repeat_months", "lab__time_zone"))
    for protocol in filter(planning.has_come_round, series):
        with in_lab(protocol.lab_id):
            enqueue(start_next_round, protocol.pk)


@shared_task(name="protocols.tasks.sweep")
def sweep() -> None:
    """Queue again whatever the database says is unfinished."""
    for task, waiting in (
        (compute_results, Submission.objects.filter(pending=True)),
        (issue, Protocol.objects.filter(claims.unclaimed())),
        (mark_readings, Submission.objects.filter(marked=False, pending=False)),
    ):
        with all_labs():
            rows = list(waiting.order_by("pk").values_list("lab_id", "pk")[:SWEEP_BATCH])
        for lab_id, pk in rows:
            with in_lab(lab_id):
                enqueue(task, pk)
