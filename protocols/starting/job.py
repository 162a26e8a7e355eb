"""The one form that starts a job."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from labs.models import Member, writing
from measurements.entry.common.assumptions import ASSUMED
from measurements.entry.common.directory import Directory
from measurements.entry.common.points import MAX_POINTS
from measurements.entry.common.presets import Preset
from measurements.entry.registry import method_choices
from measurements.services.presets import laid_out, limit_row
from protocols.forms import PlanForm
from protocols.models import Protocol
from protocols.services import starting
from protocols.services.planning import plan
from protocols.services.templates import Template
from protocols.starting.parties import NewPartiesForm
from protocols.starting.visit import VisitForm


class JobForm:
    """Three forms that are posted as one. With no `template`, it asks for the method."""

    def __init__(self, author: Member, template: Template | None, data: Any, initial: dict[str, Any]) -> None:
        self.author, self.template = author, template
        preset, directory = template and template.preset, Directory()
        usual = {"site_name": preset.site, "is_private": preset.is_private} if preset else {}
        initial = {"time_zone": author.lab.time_zone, **usual, **initial}
        self.parties = NewPartiesForm(data, initial=initial)
        self.planning = PlanForm(data, Protocol(author=author))
        self.planning.initial.update(initial)
        self.planned = template.sessions(directory) if template else []
        sheets = [laid_out(template.method, cells, directory) for cells in self.planned] if template else []
        self.visit = VisitForm(data, template.details() if template else {}, sheets, initial=initial)
        if not template:
            self.parties.fields["method"] = forms.ChoiceField(label=_("Method"), choices=method_choices)
        if preset:
            self.visit.fields["a-points"] = forms.IntegerField(
                label=_("Number of points, if the site has none"),
                required=False,
                initial=preset.points,
                min_value=1,
                max_value=MAX_POINTS,
            )
            self.visit.assumed.append("a-points")
            if preset.limit_hint and "a-limit" in self.visit.fields:
                self.visit.fields["a-limit"].help_text = format_html(
                    '{} <a href="{}" target="_blank">{}</a>', preset.limit_hint, _where_to_copy(preset), _("Limits")
                )

    @property
    def errors(self) -> dict[str, Any]:
        return {**self.parties.errors, **self.visit.errors, **self.planning.errors}

    def is_valid(self) -> bool:
        return self.parties.is_bound and not self.errors

    def save(self) -> Protocol:
        """All or nothing. Raises Refused."""
        method = self.template.method if self.template else self.parties.cleaned_data["method"]
        with writing():
            client, site = self.parties.save()
            details = {**self.visit.details, **self.visit.order_cells()}
            protocol = starting.start(self.author, method, client, site, details, self._sessions())
            when = self.planning.cleaned_data
            return plan(self.author, protocol, **when) if any(when.values()) else protocol

    def _sessions(self) -> list[dict[str, str]]:
        sessions = [old | new for old, new in zip(self.planned, self.visit.session_cells(), strict=True)]
        if count := self.visit.cleaned_data.get("a-points"):
            sessions[0] |= {f"p{number}:name": str(number) for number in range(1, count + 1)}
        assignee = self.planning.cleaned_data["assignee"]
        if assignee and assignee != self.author:
            # The one who goes to the site is the one who can confirm.
            own, theirs = f"staff-{self.author.pk}", f"staff-{assignee.pk}"
            for cells, planned in zip(sessions, self.planned, strict=True):
                cells |= {own: "", theirs: "1", ASSUMED.key: f"{planned[ASSUMED.key]} {theirs}"}
        return sessions


def _where_to_copy(preset: Preset) -> str:
    row = limit_row(preset.limit)
    return f"{reverse('limit-set', args=[row.limit_set_id])}#copy" if row else reverse("limit-sets")
