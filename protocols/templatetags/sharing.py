from typing import Any

from django import template
from django.conf import settings

from protocols.models import Protocol, State
from protocols.services import sharing

register = template.Library()


@register.simple_tag
def delivery(protocol: Protocol) -> dict[str, Any]:
    """What has been sent and downloaded of a released protocol."""
    links, downloads = list(protocol.links.all()), sharing.downloads(protocol)
    has_mail = bool(settings.EMAIL_HOST)
    return {
        "links": [(link, link.url, downloads.get(link.pk, [])) for link in links],
        "by_accounts": downloads.get(None, []),
        "has_left": bool(downloads) or any(link.sent_at for link in links),
        "has_mail": has_mail,
        "email": sharing.usual_email(protocol) if has_mail and protocol.state == State.ISSUED else "",
        "days": sharing.DEFAULT_DAYS,
        "max_days": sharing.MAX_DAYS,
    }
