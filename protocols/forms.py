from typing import Any

from django import forms
from django.db.models import Q
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labs.models import STAFF, Client, Member
from measurements.directory.fields import DayField
from measurements.entry.registry import method_choices
from measurements.models import Site
from protocols.models import Protocol, Recurrence
from protocols.services import planning
from protocols.services.closing import MAX_REASON
from protocols.services.review import MAX_COMMENT


class SiteChoice(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name}, {obj.address}"


class PartiesForm(forms.Form):
    client = forms.ModelChoiceField(Client.objects.none(), label=_("Client"), empty_label="")
    site = SiteChoice(Site.objects.none(), label=_("Site"), empty_label="")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, model in (("client", Client), ("site", Site)):
            present = getattr(self.initial.get(name), "pk", None)
            self.fields[name].queryset = model.objects.filter(Q(archived=False) | Q(pk=present))  # type: ignore[attr-defined]


class NewProtocolForm(PartiesForm):
    method = forms.ChoiceField(label=_("Method"), choices=method_choices)


class DecisionForm(forms.Form):
    submission = forms.IntegerField(widget=forms.HiddenInput)


class ApprovalForm(DecisionForm):
    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


class ConfirmingApprovalForm(ApprovalForm):
    """For a protocol whose limits no supervisor has confirmed."""

    field_order = ["confirm_limits"]
    confirm_limits = forms.BooleanField(
        label=_("I have checked these limits against the official text"),
        error_messages={"required": _("Confirm the limits, or return the protocol.")},
    )


class ReturnForm(DecisionForm):
    comment = forms.CharField(
        label=_("What must be corrected"), max_length=MAX_COMMENT, widget=forms.Textarea({"rows": 3})
    )


class ClosingForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason for cancelling or voiding"), max_length=MAX_REASON, widget=forms.Textarea({"rows": 3})
    )


ROUNDS = _("The next job is made as a copy with no readings, {days} days before it is due, or by “Repeat the visit”.")


class PlanForm(forms.Form):
    assignee = forms.ModelChoiceField(Member.objects.none(), label=_("Assignee"), required=False)
    due_on = DayField(label=_("Due date"), required=False)
    repeat_months = forms.TypedChoiceField(
        label=_("Recurs"),
        choices=[("", _("Does not recur")), *Recurrence.choices],
        coerce=int,
        empty_value=None,
        required=False,
        help_text=format_lazy(ROUNDS, days=planning.LEAD.days),
    )

    def __init__(self, data: Any, protocol: Protocol) -> None:
        super().__init__(data, initial=planned(protocol))
        field: Any = self.fields["assignee"]
        field.queryset = Member.objects.filter(Q(role__in=STAFF, is_active=True) | Q(pk=protocol.assignee_id))
        field.empty_label = f"{_('Author')}: {protocol.author}"


def planned(protocol: Protocol) -> dict[str, Any]:
    return {"assignee": protocol.assignee_id, "due_on": protocol.due_on, "repeat_months": protocol.repeat_months}
