from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.forms.lab import LabForm
from labs.models import ADMINS, Lab
from labs.values.numbers import format_number
from labs.views.helpers import posted


@allow(ADMINS)
def details(request: MemberRequest) -> HttpResponse:
    form = LabForm(posted(request), instance=Lab.objects.get(pk=request.user.lab_id))
    if form.commit():
        messages.success(request, _("The changes are saved."))
        return redirect("lab")
    example = _example(request.user.lab, form["number_pattern"].value() or "").get("example")
    return render(request, "labs/lab.html", {"title": _("Details of the laboratory"), "form": form, "example": example})


@allow(ADMINS)
def number_example(request: MemberRequest) -> HttpResponse:
    context = _example(request.user.lab, request.GET.get("number_pattern", ""))
    return render(request, "labs/number_example.html", context)


def _example(lab: Lab, pattern: str) -> dict[str, str]:
    try:
        Lab._meta.get_field("number_pattern").clean(pattern, lab)
    except ValidationError as error:
        return {"fault": " ".join(error.messages)}
    return {"example": format_number(pattern, lab.today().year, serial=17)}
