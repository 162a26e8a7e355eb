"""The steps of a new lab between its first page and inviting a colleague."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.models import STAFF, Member
from labs.views.helpers import posted
from measurements.directory.kit_form import KitForm
from measurements.models import LimitSet


@allow(STAFF)
def kit(request: MemberRequest) -> HttpResponse:
    form, next_step = KitForm(posted(request)), _after_the_kit(request.user)
    if form.commit():
        if any(row.has_changed() for row in form.rows):
            messages.success(request, _("The instruments are saved."))
        return redirect(next_step)
    context = {"title": _("Your instruments"), "form": form, "next_step": next_step}
    return render(request, "measurements/directory/kit.html", context)


def _after_the_kit(member: Member) -> str:
    """The limits, and then a colleague, as far as these are still to do."""
    last = reverse("home")
    if member.is_admin and Member.objects.filter(role__in=STAFF).count() == 1:
        last = f"{reverse('member-invite')}?role=supervisor"
    limits = LimitSet.objects.filter(archived=False, confirmed_at=None).first()
    if not limits or not member.is_supervisor:
        return last
    return f"{reverse('limit-set', args=[limits.pk])}?{urlencode({'next': last})}"
