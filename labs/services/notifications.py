"""Telling people what happened: in the app, and by email where SMTP is set."""

from collections.abc import Iterable

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext

from labs.background import enqueue
from labs.models import Member, Notification
from labs.tasks import send_email


def notify(members: Iterable[Member], message: str, url: str, **values: object) -> None:
    """`message` is marked with gettext_noop: each member gets it in their own language, with `values` put in."""
    for member in {member.pk: member for member in members if member.is_active}.values():
        with translation.override(member.language):
            text = gettext(message) % values
        due_at = timezone.now() if settings.EMAIL_HOST else None
        notification = Notification.objects.create(member=member, text=text, url=url, email_due_at=due_at)
        if due_at:
            enqueue(send_email, notification.pk)
