"""A session's twin in the other period of the day."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.models import STAFF
from measurements.entry.engine.page import Evaluation
from measurements.entry.session_sheet import evaluate
from measurements.models import Session
from measurements.services import periods, places
from protocols.views.common import telling_refusals


def twin_of(session: Session, evaluation: Evaluation) -> dict[str, Any]:
    """The context of `twin.html`."""
    if session.job.locked or not (own := periods.period_of(evaluation)):
        return {}
    other = "day" if own == "night" else "night"
    twin = periods.session_of_period(session, other)
    return {"other_period": other, "twin": twin, "twin_knows_more": bool(twin and places.lacking(twin, session))}


@allow(STAFF)
def other_period(request: MemberRequest, pk: int) -> HttpResponse:
    """Makes the twin, or fills the empty cells of one from the other. A GET draws the buttons for that."""
    session = get_object_or_404(Session.objects.select_related("job__site"), pk=pk)
    if request.method != "POST":
        context = {"session": session, **twin_of(session, evaluate(session))}
        return render(request, "protocols/starting/twin.html", context)
    with telling_refusals(request):
        known = set(session.job.sessions.values_list("pk", flat=True))
        twin = periods.add_period(session, request.POST.get("period") or request.POST.get("take", ""))
        source, target = (twin, session) if "take" in request.POST else (session, twin)
        if twin == session:
            messages.info(request, _("This session is of that period itself."))
        elif twin.pk not in known:
            messages.success(request, _("Here is the same place. Enter its weather, calibration and readings."))
            target = twin
        elif places.share_place(source, target):
            messages.success(request, _("Empty cells have been filled from “%(title)s”.") % {"title": source})
        else:
            messages.info(request, _("“%(title)s” has nothing that is empty here.") % {"title": source})
        session = target
    return redirect("session", session.pk)
