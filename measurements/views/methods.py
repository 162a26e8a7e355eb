"""How the lab applies each method: its citation, and the options that the method offers."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.models import STAFF, SUPERVISORS
from measurements.entry.registry import lab_options, method_choices, standard
from measurements.methods.registry import METHODS
from measurements.services.method_settings import option_errors, set_options, stored_options


class OptionsForm(forms.Form):
    def __init__(self, method: str, *args: Any) -> None:
        super().__init__(*args)
        self.method, stored = method, stored_options(method)
        for option in lab_options(method):
            widget: forms.Widget = forms.Textarea({"rows": 2}) if option.kind == "long" else forms.TextInput()
            if option.choices:
                widget = forms.Select(choices=[(key, str(label)) for key, label in option.choices.items()])
            self.fields[option.key] = forms.CharField(
                label=option.label,  # type: ignore[arg-type]
                help_text=option.help,  # type: ignore[arg-type]
                required=False,
                initial=stored.get(option.key, option.default),
                widget=widget,
            )

    def clean(self) -> None:
        for key, message in option_errors(self.method, self.cleaned_data).items():
            self.add_error(key, message)


@allow(STAFF)
def methods(request: MemberRequest) -> HttpResponse:
    rows = []
    for name, title in method_choices():
        stored = stored_options(name)
        texts = [(option, stored.get(option.key, option.default)) for option in lab_options(name)]
        options = [(option.label, option.choices.get(text, text)) for option, text in texts]
        rows.append({"name": name, "title": title, "options": options})
    return render(request, "measurements/methods.html", {"title": _("Methods"), "methods": rows})


@allow(SUPERVISORS)
def method_settings(request: MemberRequest, method: str) -> HttpResponse:
    if method not in METHODS:
        raise Http404
    form = OptionsForm(method, request.POST if request.method == "POST" else None)
    if form.is_valid():
        set_options(method, form.cleaned_data)
        messages.success(request, _("Saved."))
        return redirect("methods")
    lead = _("Drafts follow these settings at once; submitted protocols keep theirs. An empty field takes its default.")
    context = {"title": standard(method).title, "lead": lead, "form": form, "cancel_url": reverse("methods")}
    return render(request, "form_page.html", context)
