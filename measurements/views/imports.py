"""The meter files panel of a session's page. Its script calls these, and shows their HTML, messages or refusal."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.forms import Form
from django.http import FileResponse, Http404, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF, writing
from labs.services import files
from measurements.entry.imported.levels import WeightingNeeded
from measurements.entry.session_sheet import evaluate
from measurements.imports import filling, known, panel, recordings, stretches
from measurements.imports.forms import FillForm, MappingForm, SpanForm
from measurements.meters import MeterError
from measurements.meters.analysis import Span
from measurements.models import ImportedReading, Recording, Session
from measurements.recordings import axis, logs
from measurements.views.common import find_recording, find_session

Answer = dict[str, Any] | None


def answering(view: Callable[..., Answer]) -> Callable[..., JsonResponse]:
    @wraps(view)
    def wrapped(request: MemberRequest, pk: int) -> JsonResponse:
        try:
            return JsonResponse(view(request, pk) or {}, json_dumps_params={"ensure_ascii": False})
        except (Refused, MeterError) as refusal:
            # A question or a slip in a typed time is part of the dialogue, so it is no failure of the request.
            return JsonResponse({"error": str(refusal)})
        except ObjectDoesNotExist:
            raise Http404 from None

    return wrapped


def cleaned(form: Form) -> dict[str, Any]:
    if not form.is_valid():
        raise Refused(*(f"{field.label}: {error}" for field in form for error in field.errors))
    return form.cleaned_data


def chosen_files(session: Session, data: QueryDict) -> list[Recording]:
    ids = [int(text) for text in data.get("recordings", "").split() if text.isdecimal() and len(text) < 18]
    chosen = list(Recording.objects.filter(job=session.job_id, pk__in=ids).select_related("file", "log"))
    if not chosen or len(chosen) < len(set(ids)):
        raise Refused(_("Tick the files to take readings from."))
    return chosen


def _span(data: QueryDict) -> Span:
    found = cleaned(SpanForm(data))
    return found["start"], found["end"]


@allow(STAFF)
@require_safe
@answering
def overview(request: MemberRequest, pk: int) -> Answer:
    context = panel.overview(find_session(pk))
    states = {item["recording"].state for item in context["files"]}
    return {
        **{
            part: render_to_string(f"measurements/imports/{part}.html", context)
            for part in ("files", "readings", "targets")
        },
        "recordings": {item["recording"].pk: item["view"] for item in context["files"] if "view" in item},
        "tables": {item["recording"].pk: item["table"] for item in context["files"] if "table" in item},
        "busy": bool(states & {Recording.State.WAITING, Recording.State.READING}),
    }


@allow(STAFF)
@require_POST
@answering
def upload(request: MemberRequest, pk: int) -> Answer:
    session = find_session(pk)
    if not (file := request.FILES.get("file")):
        raise Refused(_("Choose a file to attach."))
    return {"id": recordings.add_recording(session.job, file).pk}


@allow(STAFF)
@require_POST
@answering
def fill(request: MemberRequest, pk: int) -> Answer:
    session = find_session(pk)
    asked = cleaned(FillForm(request.POST))
    chosen = chosen_files(session, request.POST)
    span = (0, 0) if asked["way"] == "files" else _span(request.POST)
    try:
        with writing():
            evaluation = evaluate(session)
            before = known.implied(known.heard_in(session, evaluation), evaluation)
            return {"said": stretches.enter(session, chosen, span, asked) + known.settle(session, before)}
    except filling.Occupied as question:
        return {"confirm": str(question), "over": question.over}
    except WeightingNeeded as question:
        return {"error": str(question), "ask": "weighting"}


@allow(STAFF)
@require_POST
@answering
def refresh(request: MemberRequest, pk: int) -> Answer:
    return {"said": filling.refresh(find_session(pk))}


@allow(STAFF)
@require_POST
@answering
def remove_reading(request: MemberRequest, pk: int) -> Answer:
    filling.remove_reading(get_object_or_404(ImportedReading, pk=pk))
    return None


@allow(STAFF)
@require_safe
def download(request: MemberRequest, pk: int) -> FileResponse:
    recording = find_recording(pk)
    return files.download(recording.file, recording)


@allow(STAFF)
@require_safe
@answering
def history(request: MemberRequest, pk: int) -> Answer:
    log = logs.log_of(find_recording(pk))
    span = _span(request.GET) if "start" in request.GET else None
    return logs.chart(log, request.GET.get("quantity") or logs.charted(log)[0], logs.CHART_POINTS, span)


@allow(STAFF)
@require_safe
@answering
def selection(request: MemberRequest, pk: int) -> Answer:
    """Takes `start` and `end` from the chart, or `first` and `last` as typed."""
    recording, asked = find_recording(pk), request.GET
    log = logs.log_of(recording)
    span = _span(asked) if "start" in asked else axis.typed_span(log, asked.get("first", ""), asked.get("last", ""))
    try:
        start, end = axis.whole_rows(log, span)
    except Refused:
        start, end = axis.whole_rows(log, span, outward=True)
    return {
        "span": [start, end],
        "first": axis.moment(log.timing, start),
        "last": axis.moment(log.timing, end, is_end=True),
        "html": render_to_string("measurements/imports/selection.html", panel.selection(recording, (start, end))),
    }


@allow(STAFF)
@require_http_methods(["GET", "POST"])
@answering
def mapping(request: MemberRequest, pk: int) -> Answer:
    recording = find_recording(pk)
    if request.method == "GET":
        context = {"recording": recording, "form": MappingForm(recording)}
        return {"html": render_to_string("measurements/imports/mapping.html", context)}
    if "forget" in request.POST:
        recordings.set_mapping(recording, {})
        return None
    form = MappingForm(recording, request.POST)
    cleaned(form)
    answers, is_same_table = form.mapping()
    recordings.set_mapping(recording, answers, remember=is_same_table and "remember" in request.POST)
    return None


@allow(STAFF)
@require_POST
@answering
def exclude(request: MemberRequest, pk: int) -> Answer:
    recording = find_recording(pk)
    recordings.exclude(recording, _span(request.POST), request.POST.get("reason", ""))
    return {"said": filling.refresh_recording(recording)}


@allow(STAFF)
@require_POST
@answering
def restore(request: MemberRequest, pk: int) -> Answer:
    recording = find_recording(pk)
    recordings.restore(recording, _span(request.POST))
    return {"said": filling.refresh_recording(recording)}


@allow(STAFF)
@require_POST
@answering
def printing(request: MemberRequest, pk: int) -> Answer:
    recordings.set_printed(find_recording(pk), request.POST.get("in_protocol") == "1")
    return None


@allow(STAFF)
@require_POST
@answering
def retry(request: MemberRequest, pk: int) -> Answer:
    recordings.retry(find_recording(pk))
    return None


@allow(STAFF)
@require_POST
@answering
def remove(request: MemberRequest, pk: int) -> Answer:
    recordings.remove_recording(find_recording(pk))
    return None
