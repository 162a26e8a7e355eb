"""A protocol's Word copy, the papers around a job, and the lab's templates for them."""

from pathlib import PurePosixPath

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from labs.access import allow
from labs.models import STAFF, SUPERVISORS, record, writing
from labs.services.files import safe_name
from labs.views.helpers import refusals_shown
from protocols.models import Protocol, WordTemplate
from protocols.uploads import LimitedFileField
from protocols.views.common import get_protocol, telling_refusals
from protocols.word import CONTENT_TYPE, fields, filling, papers


class TemplateForm(forms.Form):
    file = LimitedFileField(label=_("Word file (.docx)"), max_bytes=filling.MAX_FILE_MIB * 2**20, accept=".docx")
    name = forms.CharField(
        label=_("Name"),
        help_text=_("If empty, the file's name. A template of the same name is replaced."),
        required=False,
        max_length=100,
    )


def copy_of(protocol: Protocol) -> HttpResponse:
    """Raises Refused."""
    from protocols.word.copies import word_copy

    return _noted(word_copy(protocol), gettext("%(protocol)s (copy)") % {"protocol": protocol}, protocol)


@allow(STAFF)
@require_safe
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        return copy_of(protocol)
    return redirect(protocol)


@allow(STAFF)
@require_safe
def job_papers(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "protocols/word/papers.html", {"protocol": get_protocol(pk), **_listed()})


@allow(STAFF)
@require_safe
def filled(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    protocol = get_protocol(pk)
    with telling_refusals(request):
        paper = papers.paper(key)
        content = filling.fill(paper.content, fields.job_data(protocol))
        return _noted(content, f"{paper.name} — {protocol}", protocol)
    return redirect("job-papers", pk)


@allow(STAFF)
@require_safe
def templates(request: HttpRequest) -> HttpResponse:
    return render(request, "protocols/word/templates.html", {"form": TemplateForm(), **_listed()})


@allow(SUPERVISORS)
def upload(request: HttpRequest) -> HttpResponse:
    form = TemplateForm(request.POST, request.FILES) if request.method == "POST" else TemplateForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        name = " ".join((form.cleaned_data["name"] or PurePosixPath(file.name).stem[:100]).split())
        with refusals_shown(form, "file"):
            replaced = papers.add_template(name or "—", file.read())
            message = gettext("The template is replaced.") if replaced else gettext("The template is added.")
            messages.success(request, message)
            return redirect("word-templates")
    return render(request, "protocols/word/templates.html", {"form": form, **_listed()})


@allow(STAFF)
@require_safe
def template_file(request: HttpRequest, key: str) -> HttpResponse:
    with telling_refusals(request):
        paper = papers.paper(key)
        return _download(paper.content, safe_name(f"{paper.name}.docx"))
    return redirect("word-templates")


@allow(SUPERVISORS)
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    with writing():
        get_object_or_404(WordTemplate.objects, pk=pk).delete()
    return redirect("word-templates")


@allow(STAFF)
@require_safe
def field_list(request: HttpRequest) -> HttpResponse:
    groups = [(fields.GROUPS[name], list(fields.tags(name, each))) for name, each in fields.FIELDS.items()]
    return render(request, "protocols/word/fields.html", {"groups": groups})


def _listed() -> dict[str, object]:
    return {"own": WordTemplate.objects.all(), "shipped": papers.SHIPPED.items()}


def _noted(content: bytes, title: str, protocol: Protocol) -> HttpResponse:
    name = safe_name(f"{title}.docx")
    with writing():
        record("downloaded", protocol, {"file": [None, name]})
    return _download(content, name)


def _download(content: bytes, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type=CONTENT_TYPE, headers=headers)
