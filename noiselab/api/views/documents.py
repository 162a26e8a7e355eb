"""Attachments, submissions, PDFs and signatures."""

from typing import Any

from django.shortcuts import get_object_or_404

from labs.errors import Refused
from labs.models import (
    STAFF,
    SUPERVISORS,
)
from labs.services import files
from measurements.models import Attachment
from measurements.services import attachments as service
from noiselab.api.errors import invalid
from noiselab.api.resources import Resource
from noiselab.api.serializers import protocols as p
from noiselab.api.serializers.common import (
    Upload,
)
from noiselab.api.views.protocols import part
from protocols.changes import changes_between
from protocols.models import Submission
from protocols.services import signatures
from protocols.views import documents, field_sheet
from protocols.views import signatures as signature_pages
from protocols.views.common import get_protocol
from protocols.views.word import copy_of
from protocols.word import CONTENT_TYPE

PDF = "application/pdf"

attachments, submissions, pdf, preview, signature = map(
    part, ("attachments", "submissions", "pdf", "preview", "signature")
)
word = part("word")
attachment = Resource("attachments/<int:pk>/", "attachment")
attachment_file = Resource("attachments/<int:pk>/file/", "attachment-file")
submission = Resource("submissions/<int:pk>/", "submission")
changes = Resource("submissions/<int:pk>/changes/", "submission-changes")
submission_preview = Resource("submissions/<int:pk>/preview/", "submission-preview")
sheet = Resource("sessions/<int:pk>/field-sheet/", "session-field-sheet")


def checked_file(form_class: Any, data: dict) -> Any:
    form = form_class(data, data)
    if not form.is_valid():
        raise invalid(form.errors)
    return form.cleaned_data["file"]


def _served(response: Any) -> Any:
    """A page's download, whose refusal is plain text."""
    if response.status_code == 409:
        raise Refused(response.content.decode())
    return response


@attachments.on("GET", STAFF, answer=p.AttachmentSerializer, paged=True)
def list_attachments(request: Any, pk: int) -> Any:
    return get_protocol(pk).job.attachments.select_related("file")


@attachments.on("POST", STAFF, body=p.AttachmentInput, answer=p.AttachmentSerializer, creates=True)
def add_attachment(request: Any, pk: int, data: dict) -> Any:
    return service.attach(get_protocol(pk).job, data["file"], data["caption"])


@attachment.on("PATCH", STAFF, body=p.AttachmentChange, answer=p.AttachmentSerializer)
def change_attachment(request: Any, pk: int, data: dict) -> Any:
    service.change_attachment(get_object_or_404(Attachment, pk=pk), **data)
    return Attachment.objects.get(pk=pk)


@attachment.on("DELETE", STAFF)
def remove_attachment(request: Any, pk: int) -> None:
    service.remove_attachment(get_object_or_404(Attachment, pk=pk))


@attachment_file.on("GET", STAFF, media="*/*")
def download_attachment(request: Any, pk: int) -> Any:
    item = get_object_or_404(Attachment, pk=pk)
    return files.download(item.file, item)


@submissions.on("GET", STAFF, answer=p.SubmissionSerializer, paged=True)
def list_submissions(request: Any, pk: int) -> Any:
    return get_protocol(pk).submissions.defer("snapshot", "results")


@submission.on("GET", STAFF, answer=p.WholeSubmission)
def get_submission(request: Any, pk: int) -> Any:
    return get_object_or_404(Submission, pk=pk)


@changes.on("GET", SUPERVISORS, answer=p.Changes)
def get_changes(request: Any, pk: int) -> Any:
    """What differs from the protocol's previous submission."""
    row = get_object_or_404(Submission, pk=pk)
    if not (previous := row.protocol.submissions.filter(pk__lt=pk).first()):
        return {"previous": None, "changes": []}
    return {"previous": previous.pk, "changes": changes_between(previous.snapshot, row.snapshot)}


@submission_preview.on("GET", STAFF, media=PDF)
def preview_submission(request: Any, pk: int) -> Any:
    return _served(documents.submission_preview(request, pk))


@preview.on("GET", STAFF, media=PDF)
def preview_protocol(request: Any, pk: int) -> Any:
    return _served(documents.preview(request, pk))


@pdf.on("GET", STAFF, media=PDF)
def download_pdf(request: Any, pk: int) -> Any:
    return documents.issued(request, pk)


@word.on("GET", STAFF, media=CONTENT_TYPE)
def download_word_copy(request: Any, pk: int) -> Any:
    """Marked as a copy that is not the sealed document."""
    return copy_of(get_protocol(pk))


@sheet.on("GET", STAFF, media=PDF)
def download_field_sheet(request: Any, pk: int) -> Any:
    """Only some methods have one."""
    return _served(field_sheet.download(request, pk))


@signature.on("GET", STAFF, media="application/octet-stream")
def download_signature(request: Any, pk: int) -> Any:
    return signature_pages.download(request, get_protocol(pk).pk)


@signature.on("POST", SUPERVISORS, body=Upload, answer=p.ProtocolSerializer)
def attach_signature(request: Any, pk: int, data: dict) -> Any:
    """A qualified signature of the issued PDF, detached or attached. It is stored only if it passes the check."""
    signatures.attach_signature(
        request.user, get_protocol(pk), checked_file(signature_pages.SignatureForm, data).read()
    )
    return get_protocol(pk)
