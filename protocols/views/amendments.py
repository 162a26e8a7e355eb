"""Starting an amendment, and withdrawing a protocol."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.models import STAFF, SUPERVISORS
from labs.services.passwords import confirm_password
from labs.views.helpers import posted, refusals_shown
from protocols.forms import ApprovalForm
from protocols.models import State
from protocols.services import amendments
from protocols.views.common import get_protocol, telling_refusals


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason for the withdrawal"), max_length=amendments.MAX_REASON, widget=forms.Textarea({"rows": 3})
    )
    password = ApprovalForm.base_fields["password"]


@allow(STAFF)
@require_POST
def amend(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        protocol = amendments.amend(request.user, protocol)
        messages.success(request, gettext("Here is a copy with all the readings. Correct it and submit it for review."))
    return redirect(protocol)


@allow(SUPERVISORS)
def withdraw(request: MemberRequest, pk: int) -> HttpResponse:
    protocol, form = get_protocol(pk), WithdrawalForm(posted(request))
    if protocol.state != State.ISSUED and not form.is_bound:
        return redirect(protocol)
    if form.is_valid():
        with refusals_shown(form):
            confirm_password(request, request.user, form.cleaned_data["password"])
            amendments.withdraw(request.user, protocol, form.cleaned_data["reason"])
            messages.success(request, gettext("The protocol has been withdrawn."))
            return redirect(protocol)
    context = {
        "title": gettext("Withdrawal: %(protocol)s") % {"protocol": protocol},
        "protocol": protocol,
        "form": form,
        "submit_label": _("Withdraw the protocol"),
        "cancel_url": protocol.get_absolute_url(),
    }
    return render(request, "protocols/withdraw.html", context)
