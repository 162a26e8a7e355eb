"""The installed app: its manifest and service worker, and which sessions a device keeps for work with no network."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from labs.access import MemberRequest, allow, public
from labs.models import STAFF
from labs.models.audit import AuditHead
from measurements.entry.common.directory import Directory
from measurements.entry.engine.blocks import digest
from measurements.entry.engine.forms import all_forms
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.registry import METHODS
from measurements.models import Attachment, Job, Session, Site
from protocols.models import Protocol
from protocols.models.protocol import EDITABLE

# On a request, it comes from the service worker and not from a person. On a response, the page may be kept.
COPY_HEADER = "X-Device-Copy"
MAX_ASSIGNED_JOBS = 30
MAX_HELD = 500
STATIC_DIR = settings.STATICFILES_DIRS[0]
ASSETS = ("icon.svg", "css/**/*.css", "js/**/*.js", "vendor/bootstrap/*.css", "vendor/htmx/*.js")


@public
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": "any maskable"}
        for size in (192, 512)
    ]
    content = {
        "id": "/",
        "name": "Noiselab",
        "start_url": "/",
        "scope": "/",
        "display": "standalone",
        "theme_color": "#14304a",
        "background_color": "#f3f5f7",
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")


@public
@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    """A worker serves only addresses below its own, so it cannot come from the static files' folder."""
    return HttpResponse((STATIC_DIR / "js/device/worker.js").read_bytes(), "text/javascript; charset=utf-8")


@public
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """Its script fills it from the device. It also stands in for any page that cannot be reached."""
    return _keepable(request, "protocols/device.html", {"title": _("On this device")}, {"stamp": _release()})


@allow(STAFF)
@require_safe
def sessions(request: MemberRequest) -> JsonResponse:
    """The stamp of each page to keep: the `held` sessions, the rest of their drafts, and the member's own drafts."""
    held = [int(pk) for pk in request.GET.get("held", "").split(",")[:MAX_HELD] if pk.isdecimal() and len(pk) < 18]
    own = Protocol.objects.filter(Q(assignee=request.user) | Q(assignee=None, author=request.user), state__in=EDITABLE)
    # Jobs given to the member go before drafts that they merely began.
    assigned = [
        job_id
        for jobs in (own.filter(assignee=request.user).order_by("due_on", "-id"), own.filter(assignee=None))
        for job_id in jobs.values_list("job", flat=True)[:MAX_ASSIGNED_JOBS]
    ]
    opened = Session.objects.filter(pk__in=held, job__locked=False).values("job")
    wanted = Session.objects.filter(Q(pk__in=held) | Q(job__in=opened) | Q(job__in=assigned))
    stamps = {reverse("session", args=[pk]): stamp for pk, stamp in _stamps(wanted).items()}
    return JsonResponse({"stamps": {reverse("device"): _release(), **stamps}, "language": get_language()})


@allow(STAFF)
@require_safe
def forms(request: MemberRequest, method: str) -> JsonResponse:
    """The tables of readings for every kind of noise, since that may be known only on the spot."""
    if method not in METHODS:
        raise Http404
    blank = SessionSheet(Session(job=Job(method=method, site=Site())), Directory())
    return JsonResponse({"forms": list(all_forms(blank, {}))}, json_dumps_params={"ensure_ascii": False})


def session_page(request: HttpRequest, session: Session, protocol: Protocol, context: dict[str, Any]) -> HttpResponse:
    photos = [item.pk for item in session.job.attachments.select_related("file") if item.file.is_image]
    plan = [f"{reverse('session-plan', args=[session.pk])}?v={session.plan_id}"] if session.plan_id else []
    forms_url = f"{reverse('device-forms', args=[session.job.method])}?v={_release()}"
    copy = {
        "stamp": _stamps(Session.objects.filter(pk=session.pk, version=session.version)).get(session.pk),
        "title": str(session)[:200],
        "about": f"{protocol} · {protocol.client} · {session.job.site}"[:400],
        "order": session.job_id,
        "locked": session.job.locked,
        "forms": forms_url,
        "files": [forms_url, *plan, *(reverse("attachment-thumbnail", args=[pk]) for pk in photos)],
    }
    return _keepable(request, "protocols/session.html", context, copy)


def _keepable(request: HttpRequest, template: str, context: dict[str, Any], copy: dict[str, Any]) -> HttpResponse:
    copy = {"files": [], **copy, "staticRoot": settings.STATIC_URL, "assets": [*map(static, _assets())]}
    # A notice is shown once, so a fetch that nobody looks at must leave it be.
    unseen: dict[str, Any] = {"messages": ()} if COPY_HEADER in request.headers else {}
    response = render(request, template, {**context, **unseen, "device_copy": copy})
    response[COPY_HEADER] = "1"
    return response


@cache
def _assets() -> list[str]:
    paths = (path for pattern in ASSETS for path in sorted(STATIC_DIR.glob(pattern)))
    return [path.relative_to(STATIC_DIR).as_posix() for path in paths]


def _release() -> str:
    """Differs with the scripts and with the language."""
    return digest(settings.STATIC_URL)


def _stamps(wanted: QuerySet[Session]) -> dict[int, str]:
    """A stamp differs whenever the session's page does in what matters to entering readings."""
    jobs, of_job = wanted.values("job"), defaultdict(list)
    for job_id, *facts in (
        *Attachment.objects.filter(job__in=jobs).values_list("job", "pk", "caption", "in_protocol"),
        *Session.objects.filter(job__in=jobs).values_list("job", "pk"),
    ):
        of_job[job_id].append(facts)
    directory = AuditHead.objects.get().directory_stamp
    rows = wanted.order_by("-job", "pk").values_list("pk", "job", "job__locked", "version", "plan")
    return {
        pk: digest([_release(), version, plan_id, of_job[job_id], locked or directory])
        for pk, job_id, locked, version, plan_id in rows
    }
