"""A session's plan: its picture, and copying it to the site. The editor calls these and shows their messages."""

from collections.abc import Callable

from django.http import FileResponse, Http404, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from labs.services import files
from measurements.models import Session
from measurements.services import plans
from measurements.uploads import PageNeeded, put_image
from measurements.views.common import find_session


@allow(STAFF)
@require_safe
def picture(request: MemberRequest, session_id: int) -> FileResponse:
    if not (plan := get_object_or_404(Session, pk=session_id).plan):
        raise Http404
    return files.respond(plan, inline=True)


@allow(STAFF)
@require_POST
def upload(request: MemberRequest, session_id: int) -> JsonResponse:
    def act(session: Session) -> None:
        if not (file := request.FILES.get("picture")):
            raise Refused(_("Choose a picture or a PDF."))
        page = request.POST.get("page", "").strip()
        number = int(page) if page.isdecimal() and len(page) < 9 else None
        plans.set_picture(session, put_image(file, "plans", number))

    return _answer(session_id, act)


@allow(STAFF)
@require_POST
def remove(request: MemberRequest, session_id: int) -> JsonResponse:
    return _answer(session_id, lambda session: plans.set_picture(session, None))


@allow(STAFF)
@require_POST
def save_to_site(request: MemberRequest, session_id: int) -> JsonResponse:
    return _answer(
        session_id,
        plans.save_to_site,
        _("Saved. New sessions at this site will start with this plan and these points."),
    )


def _answer(session_id: int, act: Callable[[Session], None], message: str = "") -> JsonResponse:
    session = find_session(session_id)
    try:
        act(session)
    except Refused as refusal:
        return JsonResponse({"error": str(refusal), "asks_page": isinstance(refusal, PageNeeded)}, status=409)
    except Session.DoesNotExist:
        raise Http404 from None
    return JsonResponse({"message": message})
