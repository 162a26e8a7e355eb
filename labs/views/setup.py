from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from labs.access import public
from labs.forms.setup import DETAILS, FoundingForm
from labs.models import Member
from labs.services import setup
from labs.views.helpers import posted, refusals_shown
from labs.views.login import admit


@public
@sensitive_post_parameters()
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not setup.is_open(token):
        advice = _("The server's administrator can make a new one with the command “noiselab setup_link”.")
        context = {"title": _("This link has expired or has already been used."), "message": advice}
        return render(request, "labs/notice.html", context, status=404)
    form = FoundingForm(posted(request))
    if form.is_valid():
        data = form.cleaned_data
        head = Member(name=data["name"], post=data["post"], email=data["email"], language=get_language() or "ru")
        head.set_password(data["new_password"])
        with refusals_shown(form):
            setup.found_lab(token, form.lab_details(), head)
            if all(data[name] for name in DETAILS):
                return admit(request, head, reverse("instrument-kit"))
            response = admit(request, head, reverse("lab"))
            messages.success(request, _("The laboratory is created. Fill in the details that its protocols print."))
            return response
    lead = _("Create the laboratory and your own account. You will be its head, and can invite the others.")
    context = {"title": _("New laboratory"), "lead": lead, "submit_label": _("Create the laboratory")}
    return render(request, "labs/setup.html", {**context, "form": form})
