"""A protocol as a line of a list: a few columns, and never its sheet or snapshot."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.db.models import DateField, Func, QuerySet, TextField
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from measurements.entry.engine.tables import VERDICTS
from measurements.models import Session
from protocols.models import UNDER_WAY, Protocol, State, months_later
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
# Found by the index of a job's sessions, for the listed rows alone. A `Subquery` takes longer to compile than to run.
_DAY = f"(SELECT %(function)s(s.measured_on) FROM {Session._meta.db_table} s WHERE s.job_id = %(expressions)s)"
MEASURED = {
    name: Func("job_id", function=end, template=_DAY, output_field=DateField())
    for name, end in (("measured_from", "MIN"), ("measured_until", "MAX"))
}
COLUMNS = {
    **{name: name for name in ("pk", "number", "state", "released", "issued_on", "reported_on")},
    "method": "job__method",
    "client": "printed_client_name",
    "site": "printed_site_name",
    "address": "printed_site_address",
    "author": "author__name",
    "assignee": "assignee__name",
    **{name: name for name in ("author_id", "assignee_id")},
    **{name: name for name in ("closing_reason", "withdrawal_reason", "verdict", "due_on", "repeat_months", *MEASURED)},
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
    withdrawal_reason: str = ""
    verdict: str = ""
    measured_from: date | None = None
    measured_until: date | None = None
    assignee: str | None = None
    due_on: date | None = None
    repeat_months: int | None = None
    late: bool = False
    author_id: int | None = None
    assignee_id: int | None = None

    @property
    def owner_id(self) -> int | None:
        return self.assignee_id or self.author_id

    @property
    def reason(self) -> str:
        return self.closing_reason or self.withdrawal_reason

    @property
    def verdict_text(self) -> str:
        return str(VERDICTS.get(self.verdict, ""))

    @property
    def measured(self) -> str:
        days = dict.fromkeys(filter(None, (self.measured_from, self.measured_until)))
        return " – ".join(f"{day:%d.%m.%Y}" for day in days)

    @property
    def is_due(self) -> bool:
        return bool(self.due_on) and self.state in UNDER_WAY

    @property
    def next_due_on(self) -> date | None:
        return months_later(self.due_on, self.repeat_months) if self.due_on and self.repeat_months else None

    @property
    def title(self) -> str:
        return self.number or _("Draft %(id)s") % {"id": self.pk}

    @property
    def unsigned(self) -> bool:
        return self.state == State.ISSUED and not self.released


def columns_of(protocols: QuerySet[Protocol], *more: str) -> QuerySet[Any, Any]:
    return protocols.annotate(**PRINTED, **MEASURED).values_list(*COLUMNS.values(), *more, named=True)


def lines_of(rows: Iterable[Any], terms: Deadlines | None, today: date) -> list[Line]:
    """From rows of `columns_of`."""
    status = cache(lambda state: str(State(state).label))
    last_day = cache(lambda *facts: reporting.last_day(terms, *facts))

    def line(row: Any) -> Line:
        last = last_day(row.issued_on, row.state, row.released)
        overdue = bool(last and last < today and not row.reported_on)
        late = bool(row.due_on and row.due_on < today and row.state in UNDER_WAY)
        stored = dict(zip(COLUMNS, row, strict=False))
        return Line(**stored, status=status(row.state), last_day=last, overdue=overdue, late=late)

    return [line(row) for row in rows]
