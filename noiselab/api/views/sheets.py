"""Sessions, and the sheets of a session and of a protocol's details."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers as s

from labs.models import (
    STAFF,
)
from labs.services import files
from measurements.entry.saving import Change, save_cells
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import method_of
from measurements.models import Session
from measurements.services import plans
from measurements.services import sessions as service
from measurements.uploads import put_image
from measurements.views.common import find_session
from noiselab.api.errors import invalid
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import (
    Input,
    PlanUpload,
    shape,
    text_map,
)
from noiselab.api.serializers.sheets import (
    CellChanges,
    Layout,
    SavedSheet,
    SessionSerializer,
    SheetSerializer,
    layout_of,
    sheet_of,
)
from protocols.details import evaluate_details
from protocols.models import Protocol
from protocols.views.common import get_protocol

details = Resource("protocols/<int:pk>/details/", "details")
details_cells = Resource("protocols/<int:pk>/details/cells/", "details-cells")
details_layout = Resource("protocols/<int:pk>/details/layout/", "details-layout")
sessions = Resource("protocols/<int:pk>/sessions/", "sessions")
session = Resource("sessions/<int:pk>/", "session")
cells, layout, action, explanation, copy, plan, to_site = (
    Resource(f"sessions/<int:pk>/{name}/", f"session-{name}")
    for name in ("cells", "layout", "action", "explanation", "copy", "plan", "plan-to-site")
)

Explanation = shape(
    "Explanation",
    **{name: s.CharField(allow_blank=True) for name in ("title", "clause", "formula", "substituted", "note")},
)


def _shown(row: Session) -> dict[str, Any]:
    protocol = Protocol.objects.values_list("pk", flat=True).get(job=row.job_id)
    return {**sheet_of(row, evaluate(row)), "protocol": protocol, "plan": row.plan}


def _saved(model: Any, pk: int, data: dict, evaluation_of: Any) -> dict[str, Any]:
    row, conflicts, _changed = save_cells(model, pk, [Change(**change) for change in data["changes"]])
    held = {change.key: row.values.get(change.key, "") for change in conflicts}
    return {**sheet_of(row, evaluation_of(row)), "conflicts": held}


@details.on("GET", STAFF, answer=SheetSerializer)
def get_details(request: Any, pk: int) -> Any:
    row = get_protocol(pk)
    return sheet_of(row, evaluate_details(row))


@details_cells.on("POST", STAFF, body=CellChanges, answer=SavedSheet)
def save_details_cells(request: Any, pk: int, data: dict) -> Any:
    """As for a session's cells."""
    return _saved(Protocol, pk, data, evaluate_details)


@details_layout.on("GET", STAFF, answer=Layout)
def get_details_layout(request: Any, pk: int) -> Any:
    return layout_of(evaluate_details(get_protocol(pk)))


@sessions.on("POST", STAFF, answer=SessionSerializer, creates=True)
def add_session(request: Any, pk: int) -> Any:
    return _shown(service.add_session(get_protocol(pk).job))


@session.on("GET", STAFF, answer=SessionSerializer)
def get_session(request: Any, pk: int) -> Any:
    """Calculated now, from today's instruments and limits. What was submitted is in the submission."""
    return _shown(find_session(pk))


@session.on("DELETE", STAFF)
def remove_session(request: Any, pk: int) -> None:
    service.remove_session(find_session(pk))


@cells.on("POST", STAFF, body=CellChanges, answer=SavedSheet)
def save_session_cells(request: Any, pk: int, data: dict) -> Any:
    """A cell is saved only if it holds one of the texts in `over`. The others come back in `conflicts`."""
    return _saved(Session, pk, data, evaluate)


@layout.on("GET", STAFF, answer=Layout)
def get_session_layout(request: Any, pk: int) -> Any:
    """The fields and grids under the choices made so far. A grid's cell is `<prefix><row number>:<column key>`."""
    return layout_of(evaluate(find_session(pk)))


@action.on("POST", STAFF, body=shape("Action", Input, action=s.CharField()), answer=shape("Proposal", cells=text_map()))
def run_session_action(request: Any, pk: int, data: dict) -> Any:
    """Returns the cells that one of the layout's `actions` proposes. Nothing is saved."""
    if not (button := evaluate(find_session(pk)).sheet.button(data["action"])):
        raise invalid({"action": _("This choice is not available. Choose again.")})
    return {"cells": button.act()}


@explanation.on("GET", STAFF, query=shape("Path", path=s.CharField(max_length=200)), answer=Explanation)
def explain_number(request: Any, pk: int, query: dict) -> Any:
    """`path` is the dotted path of a number in the result."""
    found = evaluate(find_session(pk))
    if not (found.case and found.result and (told := method_of(found.case).explain(found.case, query["path"]))):
        raise invalid({"path": _("The result has no calculated number at this path.")})
    return told


@copy.on(
    "POST",
    STAFF,
    body=shape("Copy", Input, with_readings=s.BooleanField(default=False)),
    answer=SessionSerializer,
    creates=True,
)
def copy_session(request: Any, pk: int, data: dict) -> Any:
    row = find_session(pk)
    return _shown(service.copy_session(row, row.job, with_readings=data["with_readings"]))


@plan.on("GET", STAFF, media="image/*")
def download_session_plan(request: Any, pk: int) -> Any:
    if not (picture := find_session(pk).plan):
        raise Http404
    return files.respond(picture, inline=True)


@plan.on("POST", STAFF, body=PlanUpload, answer=SessionSerializer)
def upload_session_plan(request: Any, pk: int, data: dict) -> Any:
    plans.set_picture(find_session(pk), put_image(data["file"], "plans", data.get("page")))
    return _shown(find_session(pk))


@plan.on("DELETE", STAFF)
def remove_session_plan(request: Any, pk: int) -> None:
    plans.set_picture(find_session(pk), None)


@to_site.on("POST", STAFF)
def save_plan_to_site(request: Any, pk: int) -> None:
    plans.save_to_site(find_session(pk))
