"""Starting a job: from a template, from nothing, or as a repeat."""

from django.contrib import messages
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF, writing
from measurements.entry.common.assumptions import ASSUMED
from measurements.entry.common.directory import Directory
from measurements.entry.engine.blocks import digest
from measurements.entry.registry import standard
from measurements.models import Session
from measurements.services.presets import laid_out
from protocols.models import Protocol
from protocols.services import starting, templates
from protocols.services.drafts import current
from protocols.starting.job import JobForm
from protocols.starting.visit import ASSUMPTION, VisitForm
from protocols.views.common import get_protocol, telling_refusals

RECENT = 8
# How many of the newest protocols are searched for them.
LOOKED_THROUGH = 200


@allow(STAFF)
def new(request: MemberRequest) -> HttpResponse:
    is_post, offered = request.method == "POST", {item.key: item for item in templates.offered()}
    given = (request.POST if is_post else request.GET).dict()
    key, data = given.get("switch", given.get("template", "")), request.POST if is_post else None
    if "switch" in given:
        data, given = None, _typed(given, offered.get(given.get("template", "")))
    if key and key not in offered:
        messages.error(request, _("This template has been deleted. Choose another."))
        data = None
    form = JobForm(request.user, offered.get(key), data, {} if data else given)
    if form.is_valid():
        try:
            protocol = form.save()
            return _first_session(protocol) if form.template else redirect(protocol)
        except Refused as refusal:
            messages.error(request, str(refusal))
    context = {
        "title": _("New protocol"),
        "form": form,
        "visit": form.visit,
        "templates": offered.values(),
        "method_title": form.template and standard(form.template.method).title,
        "recent": _recent(),
    }
    return render(request, "protocols/starting/new.html", context)


def _typed(posted: dict[str, str], left: templates.Template | None) -> dict[str, str]:
    """What stays on a change of template: all but what the one left behind had filled in."""
    usual = left.details() if left else {}
    if left and left.preset:
        usual |= {"site_name": left.preset.site}
    typed = {name: text for name, text in posted.items() if text != usual.get(name, "") and not ASSUMPTION.match(name)}
    if posted.get("client_name"):
        return {"is_private": ""} | typed
    return {name: text for name, text in typed.items() if name != "is_private"}


def _recent() -> list[Protocol]:
    """The last issued protocol of each of the sites that were visited last."""
    issued = Protocol.objects.filter(state="issued")
    newest = issued.filter(pk__in=list(issued.values_list("pk", flat=True)[:LOOKED_THROUGH]))
    last = newest.values("job__site").annotate(last=Max("pk")).order_by("-last").values_list("last", flat=True)
    return list(issued.filter(pk__in=list(last[:RECENT])).select_related("client", "job__site"))


def _first_session(protocol: Protocol) -> HttpResponse:
    return redirect("session", protocol.job.sessions.values_list("pk", flat=True)[0])


@allow(STAFF)
@require_POST
def repeat(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        return redirect("protocol-begin", starting.repeat(request.user, protocol).pk)
    return redirect(protocol)


@allow(STAFF)
def begin(request: MemberRequest, pk: int) -> HttpResponse:
    """The start form of a draft that was made without one, or whose assumptions were left for later."""
    protocol = get_protocol(pk)
    if request.method == "POST":
        with writing():
            protocol = current(protocol)
            sessions = list(protocol.job.sessions.all())
            is_stale = request.POST.get("seen") != _stamp(protocol, sessions)
            # Whatever was shown filled in may have been changed since, so it is shown anew.
            data = {name: text for name, text in request.POST.items() if not is_stale or _was_typed(name, protocol)}
            form = _visit_form(request, protocol, sessions, data)
            if is_stale:
                messages.warning(request, _("The job has been changed since this page was opened. Check it again."))
            elif form.is_valid():
                with telling_refusals(request), writing():
                    starting.begin(protocol, form.order_cells(), _changes(sessions, form))
                    return _first_session(protocol)
    elif starting.awaits_confirmation(protocol):
        sessions = list(protocol.job.sessions.all())
        form = _visit_form(request, protocol, sessions, None)
    else:
        return redirect(protocol)
    context = {"title": str(protocol), "protocol": protocol, "visit": form, "seen": _stamp(protocol, sessions)}
    return render(request, "protocols/starting/begin.html", context)


def _stamp(protocol: Protocol, sessions: list[Session]) -> str:
    return digest([protocol.version, [(session.pk, session.version) for session in sessions]])


def _was_typed(name: str, protocol: Protocol) -> bool:
    return not ASSUMPTION.match(name) and name not in protocol.values


def _visit_form(request: MemberRequest, protocol: Protocol, sessions: list[Session], data: dict | None) -> VisitForm:
    directory, own, sheets = Directory(), f"staff-{request.user.pk}", []
    for session in sessions:
        cells = session.values
        if ASSUMED.key in cells and not any(key.startswith("staff-") for key in cells):
            cells = cells | {own: "1", ASSUMED.key: f"{cells[ASSUMED.key]} {own}"}
        sheets.append(laid_out(protocol.job.method, cells, directory))
    form = VisitForm(data, protocol.values, sheets)
    form.fields["basis"].widget.attrs["autofocus"] = not protocol.values.get("basis")
    return form


def _changes(sessions: list[Session], form: VisitForm) -> list[tuple[Session, dict[str, str]]]:
    """With the list as the form showed it, which may have gained the person who measures."""
    listed = ({ASSUMED.key: sheet.cells.values.get(ASSUMED.key, "")} for sheet in form.sheets)
    return [(row, old | new) for row, old, new in zip(sessions, listed, form.session_cells(), strict=True)]
