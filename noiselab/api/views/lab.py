"""The lab's details, its members, and the caller's own account."""

from datetime import UTC
from typing import Any

from django.conf import settings
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers as s

from labs.errors import Refused
from labs.forms.lab import LabForm, MemberForm
from labs.models import (
    ADMINS,
    EVERYONE,
    Lab,
    Member,
    Notification,
)
from labs.services import mail, second_factor
from labs.services import members as accounts
from noiselab.api.forms import save
from noiselab.api.resources import Resource
from noiselab.api.serializers import directory as d
from noiselab.api.serializers.common import (
    Input,
    model_shape,
    shape,
)

me = Resource("me/", "me")
notifications = Resource("notifications/", "notifications")
read = Resource("notifications/read/", "notifications-read")
lab = Resource("lab/", "lab")
members = Resource("members/", "members")
member = Resource("members/<int:pk>/", "member")
link = Resource("members/<int:pk>/link/", "member-link")
factor = Resource("members/<int:pk>/second-factor/", "member-second-factor")

Me = model_shape("Me", Member, "email name post role language", lab_name=s.CharField(source="lab.name"))
NotificationSerializer = model_shape("Notification", Notification, "text url created_at is_read")
Link = shape("Link", link=s.CharField(allow_null=True), emailed=s.BooleanField())


@me.on("GET", EVERYONE, answer=Me)
def get_me(request: Any) -> Any:
    return request.user


@notifications.on(
    "GET",
    EVERYONE,
    query=shape("Unread", unread=s.BooleanField(default=False)),
    answer=NotificationSerializer,
    paged=True,
)
def list_notifications(request: Any, query: dict) -> Any:
    own = request.user.notifications
    return own.filter(is_read=False) if query["unread"] else own.all()


@read.on("POST", EVERYONE, body=shape("ReadUntil", Input, until=s.DateTimeField(default_timezone=UTC)))
def mark_notifications_read(request: Any, data: dict) -> None:
    """`until` is the `created_at` of the newest one that was read."""
    request.user.notifications.filter(is_read=False, created_at__lte=data["until"]).update(is_read=True)


@lab.on("GET", ADMINS, answer=d.LabSerializer)
def get_lab(request: Any) -> Any:
    return request.user.lab


@lab.on("PATCH", ADMINS, body=d.LabChange, answer=d.LabSerializer)
def change_lab(request: Any, data: dict) -> Any:
    return save(LabForm, Lab.objects.get(pk=request.user.lab_id), data)


@members.on("GET", ADMINS, answer=d.MemberSerializer, paged=True)
def list_members(request: Any) -> Any:
    return Member.objects.order_by("name", "pk")


@members.on("POST", ADMINS, body=d.MemberInput, answer=d.MemberSerializer, creates=True)
def create_member(request: Any, data: dict) -> Any:
    """The account has no password until its owner follows a link: ask for one next."""
    return save(MemberForm, Member(language=request.user.language), data)


@member.on("GET", ADMINS, answer=d.MemberSerializer)
def get_member(request: Any, pk: int) -> Any:
    return get_object_or_404(Member, pk=pk)


@member.on("PATCH", ADMINS, body=d.MemberChange, answer=d.MemberSerializer)
def change_member(request: Any, pk: int, data: dict) -> Any:
    return save(MemberForm, get_object_or_404(Member, pk=pk), data)


@link.on("POST", ADMINS, answer=Link)
def renew_password_link(request: Any, pk: int) -> Any:
    """The link is emailed where the server can send email, and returned where it cannot."""
    other = _someone_else(request, pk)
    address = accounts.renew_link(other)
    if settings.EMAIL_HOST:
        try:
            mail.send_link(other, address, accounts.LINK_LIFETIME)
        except Refused:
            return {"link": address, "emailed": False}
        return {"link": None, "emailed": True}
    return {"link": address, "emailed": False}


@factor.on("DELETE", ADMINS)
def reset_second_factor(request: Any, pk: int) -> None:
    second_factor.remove(_someone_else(request, pk))


def _someone_else(request: Any, pk: int) -> Member:
    if pk == request.user.pk:
        raise Refused(_("Change your own password and second factor on your account's page."))
    return get_object_or_404(Member, pk=pk)
