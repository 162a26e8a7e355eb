"""The head's pages about members."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.forms.lab import MemberForm
from labs.models import ADMINS, Member, Role
from labs.services import mail, members, second_factor
from labs.views.helpers import posted


@allow(ADMINS)
def member_list(request: MemberRequest) -> HttpResponse:
    everyone = Member.objects.select_related("client", "second_factor").order_by("-is_active", "name")
    groups = [
        (_("Staff"), [member for member in everyone if member.is_staff]),
        (_("Client accounts"), [member for member in everyone if not member.is_staff]),
    ]
    return render(request, "labs/members.html", {"groups": groups})


@allow(ADMINS)
def invite(request: MemberRequest) -> HttpResponse:
    client = request.GET.get("client")
    role = Role.CLIENT if client else request.GET.get("role", "")
    form = MemberForm(posted(request), initial={"language": request.user.language, "client": client, "role": role})
    form.fields["name"].widget.attrs["autofocus"] = True
    if form.commit():
        return _hand_over_link(request, form.instance)
    context = {"title": _("Invitation"), "submit_label": _("Invite"), "cancel_url": reverse("members")}
    if role == Role.SUPERVISOR:
        context["lead"] = _("Invite a colleague: nobody approves their own protocol")
    return render(request, "form_page.html", {**context, "form": form})


@allow(ADMINS)
def edit(request: MemberRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=pk)
    form = MemberForm(posted(request), instance=Member.objects.get(pk=pk))  # Validation changes the form's copy.
    if form.commit():
        messages.success(request, _("The changes are saved."))
        stepped_down = member == request.user and not form.instance.is_admin
        return redirect("account" if stepped_down else "members")
    context = {"title": member.name, "form": form, "member": member, "cancel_url": reverse("members")}
    return render(request, "labs/member.html", context)


@allow(ADMINS)
def renew_link(request: MemberRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=pk)
    if request.method != "POST":  # The language switch comes back to this address.
        return redirect("member-edit", pk)
    if member == request.user:  # It would change the password without asking for the current one.
        return redirect("account")
    return _hand_over_link(request, member)


@allow(ADMINS)
@require_POST
def reset_second_factor(request: MemberRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=pk)
    if member == request.user:  # One's own takes the password and a code.
        return redirect("second-factor")
    try:
        second_factor.remove(member)
        messages.success(request, _("The second factor is off."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("member-edit", pk)


def _hand_over_link(request: MemberRequest, member: Member) -> HttpResponse:
    """Email a new link, or else show it for the head to pass on."""
    link = None
    try:
        link = members.renew_link(member)
        if settings.EMAIL_HOST:
            mail.send_link(member, link, members.LINK_LIFETIME)
            messages.success(request, _("The link was sent to %(email)s.") % {"email": member.email})
            return redirect("members")
    except Refused as refusal:
        messages.error(request, str(refusal))
    if link is None:
        return redirect("members")
    return render(request, "labs/link.html", {"member": member, "link": link, "days": members.LINK_LIFETIME.days})
