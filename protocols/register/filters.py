"""The register's search and filters, for its page, its exports and the API."""

from collections.abc import Callable
from datetime import date
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from labs.models import STAFF, Client, Lab, Member
from labs.scope import current_lab_id
from measurements.directory.fields import DayField, check_order
from measurements.entry.engine.tables import VERDICTS
from measurements.entry.registry import method_choices
from measurements.models import Instrument, Session, Site
from protocols.models import UNDER_WAY, Protocol, State, assigned_to
from protocols.models.search import search_words
from protocols.services import planning, reporting

MAX_QUERY = 200
SESSION_LOOKUPS = {
    "instrument": "instruments",
    "measured_from": "measured_on__gte",
    "measured_until": "measured_on__lte",
}
STATES = [*State.choices, ("unsigned", _("Waiting for a signature"))]
REPORTING = [("yes", _("Reported")), ("no", _("Not reported")), ("overdue", _("Report overdue"))]
DUE = [("late", _("Late jobs")), ("coming", _("Jobs due")), ("recurring", _("Recurring jobs"))]


class DayFilter(filters.DateFilter):
    field_class = DayField


def row_filter(rows: QuerySet[Any], label: Any, **options: Any) -> filters.Filter:
    return filters.ModelChoiceFilter(queryset=rows, label=label, empty_label="—", **options)


def choice_filter(choices: list | Callable[[], list], label: Any, **options: Any) -> filters.Filter:
    return filters.ChoiceFilter(choices=choices, label=label, empty_label="—", **options)


def by_due(found: QuerySet[Protocol], choice: str, today: date) -> QuerySet[Protocol]:
    if choice == "recurring":
        return found.filter(pk__in=planning.recurring().values("pk"))
    return found.filter(Q(due_on__lt=today) if choice == "late" else Q(due_on__gte=today), state__in=UNDER_WAY)


class RangesForm(forms.Form):
    def clean(self) -> None:
        check_order(self, "issued_from", "issued_until")
        check_order(self, "measured_from", "measured_until")


class ProtocolFilter(filters.FilterSet):
    """Check `is_valid()` before reading `qs`, which leaves out a filter whose value is invalid."""

    q = filters.CharFilter(label=_("Number, client, site or address"), method="search", max_length=MAX_QUERY)
    state = choice_filter(STATES, _("Status"), method="by_state")
    method = choice_filter(method_choices, _("Method"), field_name="job__method")
    client = row_filter(Client.objects.only("name"), _("Client"))
    site = row_filter(Site.objects.only("name", "address"), _("Site"), field_name="job__site")
    author = row_filter(Member.objects.filter(role__in=STAFF).only("name"), _("Author"))
    assignee = row_filter(Member.objects.filter(role__in=STAFF).only("name"), _("Assignee"), method="by_assignee")
    due = choice_filter(DUE, _("Due date"), method="by_due")
    verdict = choice_filter(list(VERDICTS.items()), _("Verdict"))
    reported = choice_filter(REPORTING, _("Accreditation service"), method="by_report")
    issued_from = DayFilter("issued_on", "gte", label=_("Issued from"))
    issued_until = DayFilter("issued_on", "lte", label=_("Issued until"))
    instrument = row_filter(Instrument.objects.only("model", "serial"), _("Instrument"), method="by_session")
    measured_from = DayFilter(label=_("Measured from"), method="by_session")
    measured_until = DayFilter(label=_("Measured until"), method="by_session")

    class Meta:
        model = Protocol
        fields: list[str] = []
        form = RangesForm

    def in_words(self, without: str = "") -> str:
        """The filters in use. Call it after `is_valid()`."""
        told = []
        for name, value in self.form.cleaned_data.items():
            field = self.form.fields[name]
            if value and isinstance(value, str):
                value = dict(getattr(field, "choices", ())).get(value, value)
            if value and name != without:
                told.append(
                    f"{field.label}: {value:%d.%m.%Y}" if isinstance(value, date) else f"{field.label}: {value}"
                )
        return "; ".join(told)

    def search(self, found: QuerySet[Protocol], _name: str, query: str) -> QuerySet[Protocol]:
        # As a subquery it reads the index alone, and not each of the lab's rows.
        words = (Q(search_text__contains=word) for word in dict.fromkeys(search_words(query)))
        return found.filter(pk__in=Protocol.objects.filter(*words).values("pk"))

    def by_state(self, found: QuerySet[Protocol], _name: str, state: str) -> QuerySet[Protocol]:
        return found.filter(state=State.ISSUED, released=False) if state == "unsigned" else found.filter(state=state)

    def by_assignee(self, found: QuerySet[Protocol], _name: str, member: Member) -> QuerySet[Protocol]:
        return found.filter(assigned_to(member))

    def by_due(self, found: QuerySet[Protocol], _name: str, choice: str) -> QuerySet[Protocol]:
        return by_due(found, choice, Lab.objects.get(pk=current_lab_id()).today())

    def by_report(self, found: QuerySet[Protocol], _name: str, choice: str) -> QuerySet[Protocol]:
        if choice == "yes":
            return found.filter(reported_on__isnull=False)
        wanted = reporting.UNREPORTED
        if choice == "overdue":
            lab = Lab.objects.get(pk=current_lab_id())
            wanted = reporting.overdue(reporting.deadlines(lab), lab.today())
        # As a subquery, a long backlog is not joined to its clients and sites before one page is taken from it.
        return found.filter(pk__in=Protocol.objects.filter(wanted).values("pk"))

    def by_session(self, found: QuerySet[Protocol], name: str, _value: Any) -> QuerySet[Protocol]:
        """These filters must hold for one and the same session, so the first that is given applies them all."""
        given = {key: value for key in SESSION_LOOKUPS if (value := self.form.cleaned_data.get(key))}
        if name != next(iter(given)):
            return found
        sessions = Session.objects.filter(**{SESSION_LOOKUPS[key]: value for key, value in given.items()})
        return found.filter(job__in=sessions.values("job"))
