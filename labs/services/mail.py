"""Emails that carry a one-time link. They are not notifications, whose text would stay in the database."""

import logging
from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.utils import translation
from django.utils.translation import gettext as _

from labs.background import LabTask, enqueue
from labs.errors import Refused
from labs.models import Member
from labs.scope import in_lab
from labs.security.throttle import Attempts
from labs.services.passwords import password_link

logger = logging.getLogger(__name__)
SELF_SERVICE_LIFETIME = timedelta(hours=2)


def send_link(member: Member, link: str, lifetime: timedelta) -> None:
    with translation.override(member.language):
        if member.has_usable_password():
            subject = _("Password reset")
            opening = _("A new password was requested for your account at %(lab)s.")
        else:
            subject = _("Invitation")
            opening = _("%(lab)s invites you to Noiselab, where it keeps its noise measurement protocols.")
        steps = _("Open this link to choose a password. It works once, for %(hours)s h.")
        paragraphs = [
            opening % {"lab": member.lab.name},
            steps % {"hours": lifetime // timedelta(hours=1)},
            link,
            _("If you did not expect this email, ignore it."),
        ]
    try:
        send_mail(f"Noiselab: {subject}", "\n\n".join(paragraphs) + "\n", None, [member.email])
    except (OSError, ValueError) as error:
        raise _failure(error) from error


def request_reset(email: str, address: str | None) -> None:
    """Behaves alike, in what it says and in how long it takes, whether or not the email has an account."""
    limits = [Attempts("reset", email), Attempts("reset-from", address)]
    for attempts in limits:
        attempts.check()
    for attempts in limits:
        attempts.count()
    try:
        with get_connection():
            pass
    except (OSError, ValueError) as error:
        raise _failure(error) from error
    for member in Member.objects.with_email(email):
        if member.is_active:
            with in_lab(member.lab_id):
                enqueue(send_reset_link, member.pk)


@shared_task(name="labs.mail.send_reset_link", base=LabTask)
def send_reset_link(member_id: int) -> None:
    member = Member.objects.get(pk=member_id)
    try:
        send_link(member, password_link(member, SELF_SERVICE_LIFETIME), SELF_SERVICE_LIFETIME)
    except Refused:
        logger.warning("Member %s did not get the password link that they asked for.", member_id)


def _failure(error: Exception) -> Refused:
    logger.warning("The mail server %s failed: %s", settings.EMAIL_HOST, error)
    return Refused(_("The email was not sent: the mail server is unreachable or refused it."))
