from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF, SUPERVISORS
from labs.views.helpers import posted, refusals_shown, safe_next
from measurements.acoustics.rounding import format_given
from measurements.directory.limit_copies import CopyForm, copy_place
from measurements.directory.limit_forms import LEVEL_KEYS, LimitSetForm, level_label
from measurements.directory.listing import archive, listing
from measurements.directory.services import confirm_limits, limits_version
from measurements.models import LimitSet


@allow(STAFF)
def limit_sets(request: MemberRequest) -> HttpResponse:
    rows = LimitSet.objects.annotate(row_count=Count("rows")).order_by("name", "id")
    context = {**listing(request, rows, "name", "document"), "today": request.user.lab.today()}
    return render(request, "measurements/directory/limit_sets.html", context)


@allow(STAFF)
def limit_set(request: MemberRequest, limit_set_id: int) -> HttpResponse:
    # Prefetched, so that the version is that of the very rows shown.
    shown = get_object_or_404(LimitSet.objects.prefetch_related("rows", "adjustments"), pk=limit_set_id)
    context = {
        "title": shown.name,
        "limit_set": shown,
        "today": request.user.lab.today(),
        "next": safe_next(request),
        "copy_form": CopyForm(None, shown, initial={"row": request.GET.get("row")}),
        "version": limits_version(shown),
        "columns": [level_label(key) for key in LEVEL_KEYS],
        "rows": [(row, [format_given(row.levels.get(key)) for key in LEVEL_KEYS]) for row in shown.rows.all()],
        "adjustments": [(row, format_given(row.delta_db)) for row in shown.adjustments.all()],
    }
    return render(request, "measurements/directory/limit_set.html", context)


@allow(STAFF)
def limit_set_form(request: MemberRequest, limit_set_id: int | None = None) -> HttpResponse:
    row = LimitSet() if limit_set_id is None else get_object_or_404(LimitSet, pk=limit_set_id)
    form = LimitSetForm(posted(request), instance=row)
    if form.commit():
        messages.success(request, _("“%(name)s” is saved.") % {"name": row})
        return redirect("limit-set", row.pk)
    context = {"form": form, "title": _("Limit set") if limit_set_id else _("New limit set")}
    return render(request, "measurements/directory/limit_set_form.html", context)


@allow(STAFF)
def limit_set_copy(request: MemberRequest, limit_set_id: int) -> HttpResponse:
    form = CopyForm(posted(request), get_object_or_404(LimitSet, pk=limit_set_id))
    back = safe_next(request) or reverse("limit-set", args=[limit_set_id])
    if form.is_valid():
        with refusals_shown(form, "place"):
            copy_place(**form.cleaned_data)
            messages.success(request, _("“%(name)s” is saved.") % {"name": form.cleaned_data["place"]})
            return redirect(back)
    context = {"title": _("Copy a place under a new name"), "form": form, "cancel_url": back}
    return render(request, "form_page.html", context | {"submit_label": _("Copy the rows")})


@allow(SUPERVISORS)
@require_POST
def limit_set_confirm(request: MemberRequest, limit_set_id: int) -> HttpResponse:
    try:
        confirm_limits(get_object_or_404(LimitSet, pk=limit_set_id), request.user, request.POST.get("version", ""))
        if target := safe_next(request):
            messages.success(request, _("The limits are confirmed."))
            return redirect(target)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("limit-set", limit_set_id)


@allow(STAFF)
@require_POST
def limit_set_archive(request: MemberRequest, limit_set_id: int) -> HttpResponse:
    archive(request, get_object_or_404(LimitSet, pk=limit_set_id))
    return redirect("limit-set", limit_set_id)
