"""A protocol as a line of a list: a few columns, and never its sheet or snapshot."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from protocols.models import Protocol, State
from protocols.services import reporting
from protocols.workdays import Deadlines

# A released protocol is listed as it is printed, whatever its client and site have been renamed to.
PRINTED = {
    f"printed_{name}": Coalesce(f"publication__{name}", current, output_field=TextField())
    for name, current in (
        ("client_name", "client__name"),
        ("client_inn", "client__inn"),
        ("site_name", "job__site__name"),
        ("site_address", "job__site__address"),
    )
}
COLUMNS = {
    **{name: name for name in ("pk", "number", "state", "released", "issued_on", "reported_on")},
    "method": "job__method",
    "client": "printed_client_name",
    "site": "printed_site_name",
    "address": "printed_site_address",
    "author": "author__name",
    "closing_reason": "closing_reason",
}


@dataclass(frozen=True)
class Line:
    pk: int
    number: str
    state: str
    released: bool
    issued_on: date | None
    reported_on: date | None
    method: str
    client: str
    site: str
    address: str
    author: str
    status: str
    last_day: date | None
    overdue: bool
    closing_reason: str = ""

    @property
    def title(self) -> str:
        return self.number or _("Draft %(id)s") % {"id": self.pk}

    @property
    def unsigned(self) -> bool:
        return self.state == State.ISSUED and not self.released


def columns_of(protocols: QuerySet[Protocol], *more: str) -> QuerySet[Any, Any]:
    return protocols.annotate(**PRINTED).values_list(*COLUMNS.values(), *more, named=True)


def lines_of(rows: Iterable[Any], terms: Deadlines | None, today: date) -> list[Line]:
    """From rows of `columns_of`."""
    status = cache(lambda state: str(State(state).label))
    last_day = cache(lambda *facts: reporting.last_day(terms, *facts))

    def line(row: Any) -> Line:
        last = last_day(row.issued_on, row.state, row.released)
        overdue = bool(last and last < today and not row.reported_on)
        return Line(**dict(zip(COLUMNS, row, strict=False)), status=status(row.state), last_day=last, overdue=overdue)

    return [line(row) for row in rows]
