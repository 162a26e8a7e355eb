"""The forms of the lab's own data: its details, members and clients."""

from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from labs.errors import Refused
from labs.forms.account import EmailField, NewPasswordForm
from labs.forms.base import EditForm, time_zone_field
from labs.models import Client, Lab, Member, Role
from labs.services import members


class SetupForm(NewPasswordForm):
    lab_name = Lab._meta.get_field("name").formfield()
    time_zone = time_zone_field(initial=Lab._meta.get_field("time_zone").default)
    name = Member._meta.get_field("name").formfield()
    post = Member._meta.get_field("post").formfield()
    email = EmailField(label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "username"}))

    field_order = ["lab_name", "time_zone", "name", "post", "email"]


class LabForm(EditForm):
    time_zone = time_zone_field()
    reporting_days = forms.IntegerField(
        label=Lab._meta.get_field("reporting_days").verbose_name,
        help_text=_("Leave it empty to keep no deadline."),
        required=False,
        min_value=1,
        max_value=365,
    )

    class Meta:
        model = Lab
        fields = [
            *("name", "legal_name", "address", "phone", "email", "inn", "ogrn", "accreditation_number", "time_zone"),
            *("number_pattern", "requires_signature", "requires_second_factor", "reporting_days"),
        ]
        help_texts = {
            "number_pattern": _(
                "{n} is the counter, which restarts each year; {n:4} pads it with zeros; {year} or {yy} is the year."
            ),
            "requires_second_factor": _("Supervisors and heads, you too, can do nothing until they have set it up."),
        }
        widgets = {
            "number_pattern": forms.TextInput(
                {
                    "hx-get": reverse_lazy("number-example"),
                    "hx-trigger": "input changed delay:200ms",
                    "hx-target": "#number-example",
                }
            )
        }


class ClientForm(EditForm):
    class Meta:
        model = Client
        fields = ["name", "kind", "legal_address", "actual_address", "inn", "ogrn", "contacts", "archived"]
        help_texts = {"archived": _("Not offered for new work. The client's protocols and accounts stay.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["archived"]
        kind = self["kind"].data if self.is_bound else self.instance.kind
        # The server decides, so that the kind and the address can be changed at once.
        self.fields["legal_address"].required = kind != Client.Kind.PERSON
        self.fields["legal_address"].help_text = _("A private person needs none.")
        self.use_required_attribute = False


class MemberForm(EditForm):
    class Meta:
        model = Member
        fields = ["name", "post", "email", "role", "client", "language", "is_active", "portal_id"]
        field_classes = {"email": EmailField}
        help_texts = {
            "role": _(
                "An engineer fills in protocols. A supervisor also approves them. "
                "A head also manages the laboratory and its members. A client sees only their own issued protocols."
            ),
            "client": _("Only for the client role: whose protocols the account sees."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = Client.objects.filter(Q(archived=False) | Q(pk=self.instance.client_id))
        self.fields["client"].queryset = offered  # type: ignore[attr-defined]
        for unused in ("language",) if self.instance.pk else ("is_active", "portal_id"):
            del self.fields[unused]

    def clean_email(self) -> str:
        try:
            members.check_email_is_free(self.cleaned_data["email"], self.instance.pk)
        except Refused as refusal:
            raise forms.ValidationError(refusal.reasons) from None
        return self.cleaned_data["email"]

    def clean_client(self) -> Client | None:
        role, client = self.cleaned_data.get("role"), self.cleaned_data["client"]
        if role == Role.CLIENT and client is None:
            raise forms.ValidationError(_("Choose the client that this account belongs to."))
        # Dropping the client instead would give a staff role to someone meant to see one client's protocols.
        if role and role != Role.CLIENT and client:
            raise forms.ValidationError(_("Staff see every client. Clear this field or choose the client role."))
        return client

    def write(self) -> None:
        with members.changing(self.instance):
            super().write()
