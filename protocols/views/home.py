"""The home page: what waits for the member."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from labs.access import MemberRequest, allow
from labs.models import EVERYONE
from measurements.directory.standing import verifications_due
from protocols.register import certificates, waiting
from protocols.services.numbering import has_numbered


@allow(EVERYONE)
@require_safe
def home(request: MemberRequest) -> HttpResponse:
    member = request.user
    if not member.is_staff:
        return redirect("portal")
    today, steps = member.lab.today(), waiting.first_steps(member)
    due = verifications_due(today)
    context = {
        "title": _("Home"),
        "piles": waiting.piles_for(member),
        "steps": steps,
        "may_set_number": steps and member.is_admin and not has_numbered(today.year),
        "due": due[: waiting.SHOWN],
        "more_due": len(due) > waiting.SHOWN,
        "certificates": certificates.lapsing(member) if member.is_supervisor else [],
        "limit_sets": list(waiting.unconfirmed_limits()) if member.is_supervisor else [],
    }
    return render(request, "protocols/home/index.html", context)
