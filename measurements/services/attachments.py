"""The photos and files of a job."""

import hashlib

from django.core.files import File
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from labs.services.files import safe_name
from measurements.entry.saving import open_for_writing, stored_text
from measurements.models import Attachment, Job
from measurements.uploads import put_attachment

MAX_ATTACHMENTS = 100
MAX_CAPTION = 300


def attach(job: Job, upload: File, caption: str = "", *, once: bool = False) -> Attachment:
    """With `once`, a file that the job already has under this name is not added again."""
    caption = _caption(caption)
    if once and (attached := _attached(job, upload)):
        return attached
    # Also before the file is stored, since a stored file is never removed.
    with writing():
        _open_with_room(job)
    file = put_attachment(upload, "attachments")
    with writing():
        job = _open_with_room(job)
        file.save()
        return Attachment.objects.create(job=job, file=file, caption=caption)


def change_attachment(attachment: Attachment, *, caption: str | None = None, in_protocol: bool | None = None) -> None:
    """None leaves a value as it is."""
    with writing():
        open_for_writing(attachment.job_id)
        attachment = Attachment.objects.get(pk=attachment.pk)
        if caption is not None:
            attachment.caption = _caption(caption)
        if in_protocol is not None:
            attachment.in_protocol = in_protocol
        attachment.save()


def remove_attachment(attachment: Attachment) -> None:
    with writing():
        open_for_writing(attachment.job_id)
        Attachment.objects.get(pk=attachment.pk).delete()


def _attached(job: Job, upload: File) -> Attachment | None:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    return job.attachments.filter(file__sha256=digest.hexdigest(), file__name=safe_name(upload.name or "")).first()


def _open_with_room(job: Job) -> Job:
    job = open_for_writing(job.pk)
    if job.attachments.count() >= MAX_ATTACHMENTS:
        raise Refused(_("A protocol holds at most %(count)s attachments.") % {"count": MAX_ATTACHMENTS})
    return job


def _caption(text: str) -> str:
    text = " ".join(stored_text(text).split())
    if len(text) > MAX_CAPTION:
        raise Refused(_("A caption has at most %(count)s characters.") % {"count": MAX_CAPTION})
    return text
