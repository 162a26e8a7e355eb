import logging

from celery import shared_task

from labs.background import LabTask, enqueue
from labs.scope import all_labs, in_lab
from protocols.models import Protocol, Submission
from protocols.services import claims, issuing, repeats
from protocols.snapshot import calculate_results

logger = logging.getLogger(__name__)
SWEEP_BATCH = 500


@shared_task(name="protocols.tasks.compute_results", base=LabTask)
def compute_results(submission_id: int) -> None:
    pending = Submission.objects.filter(pk=submission_id, pending=True)
    if not (submission := pending.first()):
        return
    try:
        results, failure = calculate_results(submission.snapshot), ""
    except Exception as error:
        logger.exception("Submission %s was not calculated.", submission_id)
        results, failure = None, f"{type(error).__name__}: {error}"[:2000]
    pending.update(results=results, failure=failure, pending=False)
    repeats.mark(submission)


@shared_task(name="protocols.tasks.mark_readings", base=LabTask)
def mark_readings(submission_id: int) -> None:
    if submission := Submission.objects.filter(pk=submission_id, marked=False).first():
        repeats.mark(submission)


@shared_task(name="protocols.tasks.issue", base=LabTask)
def issue(protocol_id: int) -> None:
    issuing.issue(protocol_id)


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
