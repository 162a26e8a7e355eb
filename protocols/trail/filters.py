"""The filters of the audit trail, for its page and the API."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from labs.models import AuditRecord, Member
from measurements.directory.fields import check_order
from protocols.register.filters import DayFilter, choice_filter, row_filter
from protocols.trail import labels


class IdFilter(filters.Filter):
    field_class = forms.IntegerField

    def __init__(self, field_name: str) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput)


class PeriodForm(forms.Form):
    def clean(self) -> None:
        check_order(self, "since", "until")


class AuditFilter(filters.FilterSet):
    """Days are those of the active time zone."""

    actor = row_filter(Member.objects.only("name"), _("Who"), method="by_actor")
    action = choice_filter(list(labels.ACTIONS.items()), _("What was done"))
    kind = choice_filter(labels.kinds, _("To what"), field_name="object_type")
    since = DayFilter("at", "date__gte", label=_("From the date"))
    until = DayFilter("at", "date__lte", label=_("Until the date"))
    object = IdFilter("object_id")
    record = IdFilter("sequence")

    class Meta:
        model = AuditRecord
        fields: list[str] = []
        form = PeriodForm

    def by_actor(self, found: QuerySet[AuditRecord], _name: str, member: Any) -> QuerySet[AuditRecord]:
        return found.filter(actor_id=member.pk)
