"""What the pages of sites, instruments and limit sets share."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from measurements.directory.services import name_key, set_archived

PAGE_SIZE = 50


def listing(request: HttpRequest, rows: QuerySet, *searched: str, arrange: Callable = list) -> dict[str, Any]:
    """A list page's context. Words are matched here, because SQLite ignores case in ASCII only."""
    query, archived = request.GET.get("q", "")[:200], request.GET.get("archived") == "1"
    words = [name_key(word) for word in query.split()]
    found = rows.filter(archived=archived)
    if words:
        texts = ((row, " ".join(name_key(getattr(row, name)) for name in searched)) for row in found)
        found = [row for row, text in texts if all(word in text for word in words)]  # type: ignore[assignment]
    page = Paginator(arrange(found), PAGE_SIZE).get_page(request.GET.get("page"))
    return {"page": page, "query": query, "archived": archived}


def archive(request: HttpRequest, row: Any) -> None:
    set_archived(row, request.POST.get("archived") != "0")
    message = _("“%(name)s” is now in the archive.") if row.archived else _("“%(name)s” is back from the archive.")
    messages.success(request, message % {"name": row})
