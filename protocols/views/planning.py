"""A job's assignee, due date and recurrence."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labs.access import MemberRequest, allow
from labs.models import STAFF, Member
from labs.views.helpers import posted, refusals_shown
from measurements.directory.fields import DayField
from protocols.models import Protocol, Recurrence
from protocols.services import planning
from protocols.views.common import get_protocol

ROUNDS = _("The next job is made as a copy with no readings, {days} days before it is due, or by “Repeat the visit”.")


class PlanForm(forms.Form):
    assignee = forms.ModelChoiceField(Member.objects.none(), label=_("Assignee"), required=False)
    due_on = DayField(label=_("Due date"), required=False)
    repeat_months = forms.TypedChoiceField(
        label=_("Recurs"),
        choices=[("", _("Does not recur")), *Recurrence.choices],
        coerce=int,
        empty_value=None,
        required=False,
        help_text=format_lazy(ROUNDS, days=planning.LEAD.days),
    )

    def __init__(self, data: Any, protocol: Protocol) -> None:
        super().__init__(data, initial=planned(protocol))
        field: Any = self.fields["assignee"]
        field.queryset = Member.objects.filter(Q(role__in=STAFF, is_active=True) | Q(pk=protocol.assignee_id))
        field.empty_label = f"{_('Author')}: {protocol.author}"


def planned(protocol: Protocol) -> dict[str, Any]:
    return {"assignee": protocol.assignee_id, "due_on": protocol.due_on, "repeat_months": protocol.repeat_months}


@allow(STAFF)
def plan(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    form = PlanForm(posted(request), protocol)
    if form.is_valid():
        with refusals_shown(form):
            return redirect(planning.plan(request.user, protocol, **form.cleaned_data))
    context = {"title": f"{_('Assign or schedule')}: {protocol}", "form": form}
    return render(request, "form_page.html", context | {"cancel_url": protocol.get_absolute_url()})
