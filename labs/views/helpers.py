"""Small steps that pages share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.http import url_has_allowed_host_and_scheme

from labs.errors import Refused


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def safe_next(request: HttpRequest) -> str:
    """The request's `next` if it is a path on this site, or an empty string."""
    target = request.POST.get("next") or request.GET.get("next", "")
    is_path = target.startswith("/") and target.isprintable() and len(target) <= 2000
    return target if is_path and url_has_allowed_host_and_scheme(target, allowed_hosts=None) else ""


@contextmanager
def refusals_shown(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Turns a service's refusal into errors of the form, and goes on after the block."""
    try:
        yield
    except Refused as refusal:
        form.add_error(field, forms.ValidationError(refusal.reasons))
