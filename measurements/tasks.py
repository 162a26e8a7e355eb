from celery import shared_task

from labs.background import LabTask, enqueue
from labs.models import Lab
from labs.scope import all_labs, in_lab
from measurements.arshin import lookups
from measurements.directory.reminders import send_reminders
from measurements.models import Recording
from measurements.recordings import reading

SWEEP_BATCH = 500


@shared_task(name="measurements.tasks.remind")
def remind() -> None:
    for lab in Lab.objects.all():
        with in_lab(lab.pk):
            send_reminders(lab.today())


@shared_task(name=reading.TASK, base=LabTask)
def read_recording(recording_id: int) -> None:
    reading.read_recording(recording_id)


@shared_task(name="measurements.tasks.sweep")
def sweep() -> None:
    """Queue again the files that no worker is reading."""
    with all_labs():
        rows = list(Recording.objects.filter(reading.unclaimed()).values_list("lab_id", "pk")[:SWEEP_BATCH])
    for lab_id, pk in rows:
        with in_lab(lab_id):
            enqueue(read_recording, pk)


@shared_task(name=lookups.TASK, base=LabTask)
def look_up() -> None:
    lookups.start()


@shared_task(name="measurements.tasks.sweep_lookups")
def sweep_lookups() -> None:
    lookups.sweep()
