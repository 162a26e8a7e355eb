"""What a client's and a site's pages show of their protocols. Their views stand in layers that know of none."""

from typing import Any

from django import template
from django.urls import reverse

from labs.models import Client
from measurements.models import Site
from protocols.models import Protocol
from protocols.register import history
from protocols.register.lines import columns_of, lines_of

register = template.Library()
SHOWN = 10


@register.inclusion_tag("protocols/register/latest.html")
def latest_protocols(row: Client | Site) -> dict[str, Any]:
    name, path = ("client", "client") if isinstance(row, Client) else ("site", "job__site")
    lines = lines_of(columns_of(Protocol.objects.filter(**{path: row}))[: SHOWN + 1], None, row.lab.today())
    return {
        "lines": lines[:SHOWN],
        "has_more": len(lines) > SHOWN,
        "of": name,
        "all_url": f"{reverse('register')}?{name}={row.pk}",
        "new_url": "" if row.archived else f"{reverse('protocol-new')}?{name}={row.pk}",
    }


@register.inclusion_tag("protocols/register/trends.html")
def site_levels(site: Site) -> dict[str, Any]:
    trends = history.trends_of(site)
    return {
        "weighted": [trend for trend in trends if not trend.is_band],
        "bands": [trend for trend in trends if trend.is_band],
        "most": history.MAX_PROTOCOLS,
    }
