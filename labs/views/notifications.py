from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from labs.access import MemberRequest, allow
from labs.models import EVERYONE


@allow(EVERYONE)
def notifications(request: MemberRequest) -> HttpResponse:
    own = request.user.notifications
    page = Paginator(own.all(), 50).get_page(request.GET.get("page"))
    if unread := [notification.pk for notification in page if not notification.is_read]:
        own.filter(pk__in=unread).update(is_read=True)
    return render(request, "labs/notifications.html", {"page": page})
