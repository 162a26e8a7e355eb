"""Clients, sites, instruments and limit sets."""

from collections.abc import Callable
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from labs.forms.lab import ClientForm
from labs.models import (
    STAFF,
    SUPERVISORS,
    Client,
    writing,
)
from labs.services import files
from labs.views.clients import SEARCHED
from measurements.directory import services
from measurements.directory.instrument_forms import AnyDateVerificationForm, InstrumentForm
from measurements.directory.limit_copies import CopyForm, copy_place
from measurements.directory.limit_forms import LimitSetForm
from measurements.directory.site_forms import SiteForm
from measurements.models import Instrument, LimitSet, Site, Verification
from measurements.uploads import put_image
from noiselab.api.forms import cleaned, save
from noiselab.api.resources import Resource
from noiselab.api.serializers import directory as d
from noiselab.api.serializers.common import (
    Listing,
    PlanUpload,
    form_shape,
)


def _directory(
    name: str,
    rows: Any,
    form: Any,
    shapes: tuple[Any, Any, Any],
    searched: tuple[str, ...],
    blank: Callable[[Any], Any],
) -> tuple[Resource, Resource]:
    """The list and the single record of one kind. Records are archived, never deleted."""
    many, one = Resource(f"{name}s/", f"{name}s"), Resource(f"{name}s/<int:pk>/", name)
    shown, new, changed = shapes

    def find(request: Any, query: dict) -> Any:
        found = rows.filter(archived=query["archived"]).order_by(*rows.model._meta.ordering, "pk")
        if words := [services.name_key(word) for word in query.get("q", "").split()]:
            # Matched here, because SQLite ignores case in ASCII only.
            keys = ((pk, " ".join(map(services.name_key, rest))) for pk, *rest in found.values_list("pk", *searched))
            return found.filter(pk__in=[pk for pk, text in keys if all(word in text for word in words)])
        return found

    def create(request: Any, data: dict) -> Any:
        return save(form, blank(request.user.lab), data)

    def get(request: Any, pk: int) -> Any:
        return get_object_or_404(rows, pk=pk)

    def change(request: Any, pk: int, data: dict) -> Any:
        with writing():
            row = save(form, get_object_or_404(rows.model, pk=pk), data)
            services.set_archived(row, data.get("archived", row.archived))
        return row

    noun = name.replace("-", "_")
    find.__name__ = f"list_{noun}s"
    for function in (create, get, change):
        function.__name__ += f"_{noun}"
    many.on("GET", STAFF, query=Listing, answer=shown, paged=True)(find)
    many.on("POST", STAFF, body=new, answer=shown, creates=True)(create)
    one.on("GET", STAFF, answer=shown)(get)
    one.on("PATCH", STAFF, body=changed, answer=shown)(change)
    return many, one


clients, client = _directory(
    "client",
    Client.objects.all(),
    ClientForm,
    (d.ClientSerializer, d.ClientInput, d.ClientChange),
    SEARCHED,
    lambda lab: Client(),
)
sites, site = _directory(
    "site",
    Site.objects.select_related("plan").prefetch_related("points"),
    SiteForm,
    (d.SiteSerializer, d.SiteInput, d.SiteChange),
    ("name", "address"),
    lambda lab: Site(time_zone=lab.time_zone),
)
instruments, instrument = _directory(
    "instrument",
    Instrument.objects.prefetch_related("verifications"),
    InstrumentForm,
    (d.InstrumentSerializer, d.InstrumentInput, d.InstrumentChange),
    ("model", "maker", "serial"),
    lambda lab: Instrument(),
)
limit_sets, limit_set = _directory(
    "limit-set",
    LimitSet.objects.prefetch_related("rows", "adjustments"),
    LimitSetForm,
    (d.LimitSetSerializer, d.LimitSetInput, d.LimitSetChange),
    ("name", "document"),
    lambda lab: LimitSet(),
)
plan = Resource("sites/<int:pk>/plan/", "site-plan")
verifications = Resource("instruments/<int:pk>/verifications/", "verifications")
verification = Resource("verifications/<int:pk>/", "verification")
confirmation = Resource("limit-sets/<int:pk>/confirm/", "limit-set-confirm")
copying = Resource("limit-sets/<int:pk>/copy/", "limit-set-copy")


@plan.on("GET", STAFF, media="image/*")
def download_site_plan(request: Any, pk: int) -> Any:
    if not (picture := get_object_or_404(Site, pk=pk).plan):
        raise Http404
    return files.respond(picture, inline=True)


@plan.on("POST", STAFF, body=PlanUpload, answer=d.SiteSerializer)
def upload_site_plan(request: Any, pk: int, data: dict) -> Any:
    row = get_object_or_404(Site, pk=pk)
    services.set_plan(row, put_image(data["file"], "plans", data.get("page")))
    return row


@plan.on("DELETE", STAFF)
def remove_site_plan(request: Any, pk: int) -> None:
    services.set_plan(get_object_or_404(Site, pk=pk), None)


@verifications.on("POST", STAFF, body=d.VerificationInput, answer=d.VerificationSerializer, creates=True)
def create_verification(request: Any, pk: int, data: dict) -> Any:
    return save(AnyDateVerificationForm, Verification(instrument=get_object_or_404(Instrument, pk=pk)), data)


@verification.on("PATCH", STAFF, body=d.VerificationChange, answer=d.VerificationSerializer)
def change_verification(request: Any, pk: int, data: dict) -> Any:
    return save(AnyDateVerificationForm, get_object_or_404(Verification, pk=pk), data)


@verification.on("DELETE", STAFF)
def delete_verification(request: Any, pk: int) -> None:
    with writing():
        get_object_or_404(Verification, pk=pk).delete()


@confirmation.on("POST", SUPERVISORS, body=d.Confirmation, answer=d.LimitSetSerializer)
def confirm_limit_set(request: Any, pk: int, data: dict) -> Any:
    services.confirm_limits(get_object_or_404(LimitSet, pk=pk), request.user, data["version"])
    return LimitSet.objects.get(pk=pk)


@copying.on("POST", STAFF, body=form_shape("LimitCopy", CopyForm.base_fields), answer=d.LimitSetSerializer)
def copy_limit_rows(request: Any, pk: int, data: dict) -> Any:
    """Copies `row`, and the rows of its place for other periods, under the name `place`."""
    copy_place(**cleaned(CopyForm, data, limit_set=get_object_or_404(LimitSet, pk=pk)))
    return LimitSet.objects.get(pk=pk)
