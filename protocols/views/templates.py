"""What a lab keeps for its next jobs: its own templates and its usual reasons."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from measurements.entry.common import reasons
from measurements.entry.registry import standard
from measurements.models import JobTemplate, UsualReason
from protocols.services.templates import save_template
from protocols.views.common import get_protocol


class TemplateForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name of the template"), max_length=100)


class ReasonForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("A reason to offer for any deviation"),
        max_length=reasons.MAX_USUAL_LENGTH,
        widget=forms.Textarea({"rows": 2}),
    )


@allow(STAFF)
def index(request: MemberRequest) -> HttpResponse:
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            reasons.add_usual(form.cleaned_data["text"].replace("\r\n", "\n"))
            return redirect("job-templates")
        except Refused as refusal:
            form.add_error("text", str(refusal))
    context = {
        "title": _("Templates and reasons"),
        "templates": [(row, standard(row.method).title) for row in JobTemplate.objects.all()],
        "reasons": UsualReason.objects.all(),
        "form": form,
    }
    return render(request, "protocols/starting/templates.html", context)


@allow(STAFF)
def save(request: MemberRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    form = TemplateForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            save_template(protocol, form.cleaned_data["name"])
            messages.success(request, _("The template is saved, and is offered for each new protocol."))
            return redirect(protocol)
        except Refused as refusal:
            form.add_error("name", str(refusal))
    lead = _(
        "A template keeps the method, the purpose and the sessions, with their choices, limits, descriptions, points "
        "and sources. It keeps no client, site, plan or instrument, and nothing that was measured."
    )
    context = {"title": _("Save as a template"), "lead": lead, "form": form, "cancel_url": protocol.get_absolute_url()}
    return render(request, "form_page.html", context)


@allow(STAFF)
@require_POST
def delete(request: MemberRequest, pk: int) -> HttpResponse:
    get_object_or_404(JobTemplate.objects.all(), pk=pk).delete()
    return redirect("job-templates")


@allow(STAFF)
@require_POST
def delete_reason(request: MemberRequest, pk: int) -> HttpResponse:
    get_object_or_404(UsualReason.objects.all(), pk=pk).delete()
    return redirect("job-templates")
