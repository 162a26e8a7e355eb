"""A job's assignee, due date and recurrence."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from labs.access import MemberRequest, allow
from labs.models import STAFF
from labs.views.helpers import posted, refusals_shown
from protocols.forms import PlanForm
from protocols.services import planning
from protocols.views.common import get_protocol


@allow(STAFF)
def plan(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    form = PlanForm(posted(request), protocol)
    if form.is_valid():
        with refusals_shown(form):
            return redirect(planning.plan(request.user, protocol, **form.cleaned_data))
    context = {"title": f"{_('Assign or schedule')}: {protocol}", "form": form}
    return render(request, "form_page.html", context | {"cancel_url": protocol.get_absolute_url()})
