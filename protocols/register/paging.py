"""Pages that cost the same however long the list is: no count and no offset."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

PAGE_SIZE = 20


@dataclass(frozen=True)
class Page:
    """Newest first. `newer` and `older` are the `after` and `before` of the pages beside it, where there are any."""

    rows: list[Any]
    newer: int | None
    older: int | None


def page_of(rows: QuerySet[Any, Any], query: Mapping[str, Any], key: str = "pk") -> Page:
    before, after = whole_number(query.get("before")), whole_number(query.get("after"))
    if after is not None:
        found = list(rows.filter(**{f"{key}__gt": after}).order_by(key)[: PAGE_SIZE + 1])
        if len(found) > PAGE_SIZE:
            shown = found[:PAGE_SIZE][::-1]
            return Page(shown, getattr(shown[0], key), getattr(shown[-1], key))
        before = None
    if before is not None:
        rows = rows.filter(**{f"{key}__lt": before})
    found = list(rows.order_by(f"-{key}")[: PAGE_SIZE + 1])
    older = getattr(found[PAGE_SIZE - 1], key) if len(found) > PAGE_SIZE else None
    return Page(found[:PAGE_SIZE], None if before is None else max(before - 1, 0), older)


def whole_number(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None
