"""Tags and filters that every template has."""

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils.html import format_html

from labs.models import Member

register = template.Library()


@register.filter
def unread_count(member: Member) -> int:
    return member.notifications.filter(is_read=False).count()


@register.simple_tag(takes_context=True)
def menu_link(context: template.Context, route: str, label: str) -> str:
    try:
        url = reverse(route)
    except NoReverseMatch:
        return ""
    current = "page" if context["request"].path == url else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)
