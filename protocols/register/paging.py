"""Pages that cost the same however long the list is: they count nothing, and most need no offset."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

PAGE_SIZE = 20
MAX_PAGE = 10**6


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


class NumberedPage(list[Any]):
    """For a list that is seldom read far, or is not in the order of a key. It suits `parts/pagination.html`."""

    def __init__(self, rows: QuerySet[Any, Any], query: Mapping[str, Any], size: int) -> None:
        number = min(whole_number(query.get("page")) or 1, MAX_PAGE)
        found = list(rows[(number - 1) * size : number * size + 1])
        if not found and number > 1:  # The list has become shorter.
            number, found = 1, list(rows[: size + 1])
        super().__init__(found[:size])
        self.previous_page_number, self.next_page_number = number - 1, number + 1
        self.has_previous, self.has_next = number > 1, len(found) > size
        self.has_other_pages = self.has_previous or self.has_next


def whole_number(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None
