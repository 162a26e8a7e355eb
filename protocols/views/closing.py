"""Cancelling work, voiding a number, and returning a protocol that failed to issue."""

from collections.abc import Callable

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.models import STAFF, SUPERVISORS, Member
from labs.views.helpers import posted, refusals_shown
from protocols.forms import ClosingForm, ReturnForm
from protocols.models import Protocol
from protocols.services import closing, review
from protocols.views.common import get_protocol


@allow(STAFF)
def cancel(request: MemberRequest, pk: int) -> HttpResponse:
    lead = _("This cannot be undone. The readings and the history stay, and no number is taken.")
    return _ask(request, get_protocol(pk), ClosingForm(posted(request)), closing.cancel, _("Cancel the job"), lead)


@allow(SUPERVISORS)
def void(request: MemberRequest, pk: int) -> HttpResponse:
    lead = _("This cannot be undone. The number stays in the register with this reason, and is not given again.")
    return _ask(request, get_protocol(pk), ClosingForm(posted(request)), closing.void, _("Void the number"), lead)


@allow(SUPERVISORS)
def send_back(request: MemberRequest, pk: int) -> HttpResponse:
    def decide(supervisor: Member, protocol: Protocol, submission: int, comment: str) -> None:
        review.send_back(supervisor, protocol, submission, comment)

    protocol = get_protocol(pk)
    form = ReturnForm(posted(request), initial={"submission": protocol.submission_id})
    lead = _("The protocol keeps its number, and is reviewed again after it is corrected.")
    return _ask(request, protocol, form, decide, _("Return for correction"), lead)


def _ask(
    request: MemberRequest, protocol: Protocol, form: forms.Form, act: Callable[..., None], action: str, lead: str
) -> HttpResponse:
    if form.is_valid():
        with refusals_shown(form):
            act(request.user, protocol, **form.cleaned_data)
            return redirect(protocol)
    if protocol.repeat_months and isinstance(form, ClosingForm):
        lead += " " + _("The job will no longer recur. To skip only this round, press “Repeat the visit” first.")
    context = {"title": f"{action}: {protocol}", "form": form, "lead": lead, "submit_label": action}
    return render(request, "form_page.html", context | {"cancel_url": protocol.get_absolute_url()})
