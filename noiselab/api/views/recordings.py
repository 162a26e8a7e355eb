"""Meter files, and filling a session from them."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from labs.models import STAFF
from labs.services import files
from measurements.entry.imported.levels import WeightingNeeded
from measurements.entry.imported.provenance import sources
from measurements.entry.imported.targets import targets
from measurements.entry.session_sheet import evaluate
from measurements.imports import entering, filling, pieces, plans, showing, stretches
from measurements.imports import recordings as service
from measurements.meters import Flag, MeterError, analysis
from measurements.meters.options import options_from
from measurements.models import ImportedReading, Recording, Session
from measurements.recordings import axis, logs
from measurements.views.common import find_recording, find_session
from noiselab.api.errors import Problem, invalid
from noiselab.api.resources import Resource
from noiselab.api.serializers import recordings as r
from noiselab.api.serializers.common import Upload
from protocols.views.common import get_protocol

recordings = Resource("protocols/<int:pk>/recordings/", "recordings")
recording = Resource("recordings/<int:pk>/", "recording")
original, mapping, retry, history, selection, exclude, restore = (
    Resource(f"recordings/<int:pk>/{name}/", f"recording-{name}")
    for name in ("file", "mapping", "retry", "history", "selection", "exclude", "restore")
)
imports = Resource("sessions/<int:pk>/imports/", "session-imports")
plan = Resource("sessions/<int:pk>/imports/plan/", "session-imports-plan")
refresh = Resource("sessions/<int:pk>/imports/refresh/", "session-imports-refresh")
reading = Resource("imported-readings/<int:pk>/", "imported-reading")


def _chosen(session: Session, data: dict) -> list[Recording]:
    ids = set(data["recordings"])
    chosen = list(Recording.objects.filter(job=session.job_id, pk__in=ids).select_related("file", "log"))
    if len(chosen) < len(ids):
        raise invalid({"recordings": _("The protocol has no such meter file.")})
    return chosen


def _span(row: Recording, given: dict) -> analysis.Span:
    logs.require_read(row)
    start, end = row.facts["span"]
    return given.get("start", start), given.get("end", end)


@recordings.on("GET", STAFF, answer=r.RecordingSerializer, paged=True)
def list_recordings(request: Any, pk: int) -> Any:
    return get_protocol(pk).job.recordings.select_related("file")


@recordings.on("POST", STAFF, body=Upload, answer=r.RecordingSerializer, creates=True)
def add_recording(request: Any, pk: int, data: dict) -> Any:
    """A worker reads it. Wait while `state` is `waiting` or `reading`."""
    return find_recording(service.add_recording(get_protocol(pk).job, data["file"]).pk)


@recording.on("GET", STAFF, answer=r.RecordingSerializer)
def get_recording(request: Any, pk: int) -> Any:
    return find_recording(pk)


@recording.on("PATCH", STAFF, body=r.RecordingChange, answer=r.RecordingSerializer)
def change_recording(request: Any, pk: int, data: dict) -> Any:
    if "in_protocol" in data:
        service.set_printed(find_recording(pk), data["in_protocol"])
    return find_recording(pk)


@recording.on("DELETE", STAFF)
def remove_recording(request: Any, pk: int) -> None:
    service.remove_recording(find_recording(pk))


@original.on("GET", STAFF, media="*/*")
def download_recording(request: Any, pk: int) -> Any:
    row = find_recording(pk)
    return files.download(row.file, row)


@mapping.on("PUT", STAFF, body=r.MappingInput, answer=r.RecordingSerializer)
def set_recording_mapping(request: Any, pk: int, data: dict) -> Any:
    """Reads the file again with these answers. With `remember`, the lab keeps them for tables with the same headers."""
    row = find_recording(pk)
    try:
        options_from(data["mapping"])
    except MeterError as error:
        raise invalid({"mapping": str(error)}) from None
    service.set_mapping(row, data["mapping"], remember=data["remember"])
    return find_recording(pk)


@retry.on("POST", STAFF, answer=r.RecordingSerializer)
def read_recording_again(request: Any, pk: int) -> Any:
    service.retry(find_recording(pk))
    return find_recording(pk)


@history.on("GET", STAFF, query=r.HistoryQuery, answer=r.History)
def get_time_history(request: Any, pk: int, query: dict) -> Any:
    """Thinned for drawing."""
    log = logs.log_of(row := find_recording(pk))
    span = axis.whole_rows(log, _span(row, query), outward=True)
    return logs.chart(log, query.get("quantity") or logs.charted(log)[0], logs.CHART_POINTS, span)


@selection.on("GET", STAFF, query=r.Part, answer=r.Selection)
def get_stretch_levels(request: Any, pk: int, query: dict) -> Any:
    """Of the whole rows between `start` and `end`, less the exclusions."""
    log = logs.log_of(row := find_recording(pk))
    chosen = log, axis.whole_rows(log, _span(row, query)), row.excluded
    summary = analysis.summary(*chosen)
    return vars(summary) | {
        "flagged": bool(summary.flags & (Flag.OVERLOAD | Flag.INVALID)),
        "noise_kind": analysis.noise_kind(*chosen).kind,
        "tones": analysis.tonal_bands(*chosen),
    }


@exclude.on("POST", STAFF, body=r.Exclusion, answer=r.Messages)
def exclude_stretch(request: Any, pk: int, data: dict) -> Any:
    """The readings that it touches are worked out anew."""
    service.exclude(row := find_recording(pk), (data["start"], data["end"]), data["reason"])
    return {"messages": filling.refresh_recording(row)}


@restore.on("POST", STAFF, body=r.Stretch, answer=r.Messages)
def restore_stretch(request: Any, pk: int, data: dict) -> Any:
    """Takes back one of the recording's `exclusions`."""
    row, span = find_recording(pk), (data["start"], data["end"])
    if span not in row.excluded:
        raise invalid({"start": _("No exclusion has this start and end.")})
    service.restore(row, span)
    return {"messages": filling.refresh_recording(row)}


@imports.on("GET", STAFF, answer=r.Imports)
def get_imported_readings(request: Any, pk: int) -> Any:
    found = evaluate(row := find_session(pk))
    offered = [choice for target in targets(found.sheet).values() for choice in target.choices()]
    return {"readings": sources(row, found.sheet, found.case or {}), "targets": dict(offered)}


@imports.on("POST", STAFF, body=r.Fill, answer=r.Messages, creates=True)
def import_readings(request: Any, pk: int, data: dict) -> Any:
    """All or nothing. `messages` also names the columns that were left unfilled."""
    chosen = _chosen(row := find_session(pk), data)
    if len(chosen) > 1 and data["way"] != "files":
        raise invalid({"recordings": _("Only the way “files” takes several files.")})
    if ("parts" in data) != (data["way"] == "parts"):
        raise invalid({"parts": _("Give this with the way “parts”, and with no other.")})
    if data["way"] == "files" and data.keys() & {"start", "end"}:
        raise invalid({"way": _("The way “files” takes whole files: leave out start and end.")})
    try:
        return {"messages": stretches.enter(row, chosen, _span(chosen[0], data), data)}
    except filling.Occupied as question:
        raise Problem(409, "occupied", str(question), over=question.over) from None
    except WeightingNeeded as question:
        raise invalid({"weighting": str(question)}) from None


@plan.on("POST", STAFF, body=r.PlanInput, answer=r.EntryPlan)
def plan_entry(request: Any, pk: int, data: dict) -> Any:
    """Shares the files out among points, backgrounds and periods. Only with `seen` is anything written."""
    row, answers = find_session(pk), stretches.answers_in(data)
    found = plans.propose(row, [pieces.origin_of(item) for item in _chosen(row, data)], data["choices"])
    if unknown := data["choices"].keys() - {piece.id for piece in found.pieces}:
        raise invalid({"choices": _("The plan has no piece “%(id)s”.") % {"id": min(unknown)[:100]}})
    shown = {"digest": found.digest, "pieces": found.pieces, "points": found.points}
    shown |= {"asks": showing.asks(found, answers), "messages": showing.remarks(found), "sessions": []}
    if "seen" not in data:
        return shown
    if data["seen"] != shown["digest"]:
        raise invalid({"seen": _("Nothing was entered: the sheet or the files have changed. Check the list again.")})
    try:
        entered = entering.enter(found, answers, replace=data["replace"])
    except WeightingNeeded as question:
        raise invalid({"weighting": str(question)}) from None
    return shown | {"messages": entered.said + showing.remarks(found), "sessions": [s.pk for s in entered.sessions]}


@refresh.on("POST", STAFF, answer=r.Messages)
def refresh_imported_readings(request: Any, pk: int) -> Any:
    """Works out anew those that are `stale`."""
    return {"messages": filling.refresh(find_session(pk))}


@reading.on("DELETE", STAFF)
def remove_imported_reading(request: Any, pk: int) -> None:
    """Empties its cells, except those edited by hand."""
    filling.remove_reading(get_object_or_404(ImportedReading, pk=pk))
