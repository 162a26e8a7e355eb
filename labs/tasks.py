import logging
import time
from datetime import timedelta
from textwrap import shorten

from celery import shared_task
from django.conf import settings
from django.core.mail import send_mail
from django.utils import timezone

from labs.background import LabTask, enqueue
from labs.models import Notification
from labs.scope import all_labs, in_lab

logger = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=5)
GIVE_UP_AFTER = timedelta(days=3)
SLOW_FAILURE_S = 5
_paused_until = 0.0


@shared_task(name="labs.tasks.send_email", base=LabTask)
def send_email(notification_id: int) -> None:
    global _paused_until
    if (started := time.monotonic()) < _paused_until:
        return  # It stays due, for a later sweep.
    now, row = timezone.now(), Notification.objects.filter(pk=notification_id)
    if not row.filter(email_due_at__lte=now).update(email_due_at=now + RETRY_AFTER):
        return
    notification = row.select_related("member").get()
    body = f"{notification.text}\n\n{settings.PUBLIC_URL}{notification.url}\n"
    try:
        send_mail(
            shorten(f"Noiselab: {notification.text}", 120, placeholder="…"), body, None, [notification.member.email]
        )
    except (OSError, ValueError) as error:
        logger.warning("Email for notification %s was not sent: %s", notification_id, error)
        # Protocols share this queue. They must not wait out a silent mail server's time-out once for each email.
        if time.monotonic() - started > SLOW_FAILURE_S:
            _paused_until = time.monotonic() + settings.EMAIL_PAUSE_SECONDS
        if now - notification.created_at < GIVE_UP_AFTER:
            return
    row.update(email_due_at=None)


@shared_task(name="labs.tasks.sweep")
def sweep() -> None:
    with all_labs():
        due = list(Notification.objects.filter(email_due_at__lte=timezone.now()).values_list("lab_id", "pk")[:500])
    for lab_id, notification_id in due:
        with in_lab(lab_id):
            enqueue(send_email, notification_id)
