from celery import shared_task

from labs.models import Lab
from labs.scope import in_lab
from measurements.directory.reminders import send_reminders


@shared_task
def remind() -> None:
    for lab in Lab.objects.all():
        with in_lab(lab.pk):
            send_reminders(lab.today())
