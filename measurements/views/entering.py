"""Entering all points at once, from files or from a paste, and the roles in a table."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF, writing
from measurements.entry.imported.levels import WeightingNeeded
from measurements.imports import entering, pasting, pieces, plans, recordings, showing
from measurements.imports.forms import PasteForm, PlanForm, RoleForm
from measurements.imports.stretches import answers_in
from measurements.models import Recording, Session
from measurements.recordings import roles
from measurements.views.common import find_session
from measurements.views.imports import Answer, answering, chosen_files, cleaned


def _enter(plan: plans.Plan, asked: dict[str, Any]) -> dict[str, Any]:
    entered = entering.enter(plan, answers_in(asked), replace=asked["replace"])
    others = [row for row in entered.sessions if row != plan.session]
    return {"said": entered.said, "links": [[str(row), reverse("session", args=[row.pk])] for row in others]}


def _changed(asked: dict[str, Any]) -> dict[str, str]:
    if not asked["seen"]:
        return {}
    return {"error": _("Nothing was entered: the sheet or the files have changed. Check the list again.")}


@allow(STAFF)
@require_POST
@answering
def plan(request: MemberRequest, pk: int) -> Answer:
    """Shows the plan for the ticked files. With `seen`, the digest of the plan on show, it enters that plan."""
    session, asked = find_session(pk), cleaned(PlanForm(request.POST))
    origins = [pieces.origin_of(recording) for recording in chosen_files(session, request.POST)]
    found = plans.propose(session, origins, asked["choices"])
    if asked["seen"] == found.digest:
        try:
            return _enter(found, asked)
        except WeightingNeeded as question:
            return {"error": str(question)}
    return _changed(asked) | {"html": render_to_string("measurements/imports/plan.html", showing.plan(found, asked))}


@allow(STAFF)
@require_POST
@answering
def paste(request: MemberRequest, pk: int) -> Answer:
    """A clear paste is entered at once, if `at_once`; any other is shown as `plan` shows files."""
    session, asked = find_session(pk), cleaned(PasteForm(request.POST))
    found = pasting.understand(session, asked["key"], asked["text"], asked["roles"], asked["choices"])
    if not found:
        return {"plain": True}
    remarks = showing.remarks(found.plan) if found.plan else []
    is_clear = asked["at_once"] and found.is_clear and not remarks
    if found.plan and (is_clear or asked["seen"] == found.plan.digest):
        with writing():
            done = _enter(found.plan, asked)
            roles.remember(_("Pasted table"), found.lasting if asked["remember"] else {})
            now = Session.objects.get(pk=pk).values
        keys = [key for key in {*now, *session.values} if now.get(key) != session.values.get(key)]
        return done | {"said": done["said"] + found.warnings, "before": {k: session.values.get(k, "") for k in keys}}
    context = {"paste": found, **showing.outline(found.outline), "remember": asked["remember"] or asked["at_once"]}
    context |= showing.plan(found.plan, asked) if found.plan else {}
    return _changed(asked) | {"html": render_to_string("measurements/imports/pasted.html", context)}


@allow(STAFF)
@require_http_methods(["GET", "POST"])
@answering
def table(request: MemberRequest, pk: int) -> Answer:
    """Shows a file's table, or gives one of its rows or columns a role."""
    recording = get_object_or_404(Recording.objects.select_related("file", "job"), pk=pk)
    if request.method == "POST":
        asked = cleaned(RoleForm(request.POST))
        recordings.set_role(recording, asked["key"], asked["role"], remember=asked["remember"])
        message = _("Readings already entered have not changed. Recalculate them, or tick the file and replace them.")
        return {"said": [message] if recording.readings.exists() else []}
    if not (outline := recording.preview.get("outline")):
        raise Refused(_("This file has no table to show."))
    context = {**showing.outline(outline), "locked": recording.job.locked}
    return {"html": render_to_string("measurements/imports/outline.html", context)}
