"""The attachments panel of a protocol's page. Its script posts here, and shows the new item or the refusal."""

from collections.abc import Callable

from django.http import FileResponse, Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.cache import get_conditional_response
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from labs.services import files
from measurements import pictures
from measurements.models import Attachment, Job
from measurements.services import attachments
from measurements.views.sheets import is_someone_else

THUMBNAIL_PIXELS = (240, 180)


@allow(STAFF)
@require_POST
def add(request: MemberRequest, job_id: int) -> JsonResponse:
    if is_someone_else(request):
        return JsonResponse({"error": "login"}, status=401)
    job = get_object_or_404(Job, pk=job_id)

    def act() -> str:
        if not (upload := request.FILES.get("file")):
            raise Refused(_("Choose a file to attach."))
        item = attachments.attach(job, upload, request.POST.get("caption", ""), once="once" in request.POST)
        return render_to_string("measurements/plan/attachment.html", {"item": item, "job": job})

    return _answer(act)


@allow(STAFF)
@require_POST
def change(request: MemberRequest, attachment_id: int) -> JsonResponse:
    item = get_object_or_404(Attachment, pk=attachment_id)
    included = {"1": True, "0": False}.get(request.POST.get("in_protocol", ""))
    return _answer(
        lambda: attachments.change_attachment(item, caption=request.POST.get("caption"), in_protocol=included)
    )


@allow(STAFF)
@require_POST
def remove(request: MemberRequest, attachment_id: int) -> JsonResponse:
    item = get_object_or_404(Attachment, pk=attachment_id)
    return _answer(lambda: attachments.remove_attachment(item))


@allow(STAFF)
@require_safe
def download(request: MemberRequest, attachment_id: int) -> FileResponse:
    item = get_object_or_404(Attachment, pk=attachment_id)
    return files.download(item.file, item)


@allow(STAFF)
@require_safe
def thumbnail(request: MemberRequest, attachment_id: int) -> HttpResponse:
    file = get_object_or_404(Attachment, pk=attachment_id).file
    if not file.is_image:
        raise Http404
    tag = f'"{file.sha256}"'
    if not (response := get_conditional_response(request, etag=tag)):
        try:
            content = files.read(file)
        except Refused as refusal:
            return HttpResponse(str(refusal), "text/plain; charset=utf-8", 409)
        response = HttpResponse(content_type="image/png")
        pictures.reduced(content, THUMBNAIL_PIXELS).image.save(response, "PNG")  # type: ignore[arg-type]
    response["ETag"], response["Cache-Control"] = tag, "private, no-cache"
    return response


def _answer(act: Callable[[], str | None]) -> JsonResponse:
    try:
        return JsonResponse({"html": act() or ""})
    except Refused as refusal:
        return JsonResponse({"error": str(refusal)}, status=409)
    except Attachment.DoesNotExist:
        raise Http404 from None
