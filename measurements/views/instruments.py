from datetime import date

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.models import STAFF, writing
from labs.views.helpers import posted
from measurements.acoustics.rounding import format_given
from measurements.arshin import lookups
from measurements.directory import drift
from measurements.directory.fields import label_of
from measurements.directory.instrument_forms import KINDS_OF, STATE_IDS, InstrumentForm, VerificationForm
from measurements.directory.listing import archive, listing
from measurements.directory.standing import Standing, standing_of
from measurements.models import Instrument, Verification
from measurements.views import arshin


@allow(STAFF)
def instruments(request: MemberRequest) -> HttpResponse:
    today = request.user.lab.today()

    def urgent_first(found: QuerySet[Instrument]) -> list[Standing]:
        standings = (standing_of(row, today) for row in found)
        return sorted(standings, key=lambda item: (item.until or date.min) if item.needs_attention else date.max)

    rows = Instrument.objects.prefetch_related("verifications")
    context = listing(request, rows, "model", "maker", "serial", arrange=urgent_first)
    return render(request, "measurements/directory/instruments.html", context)


@allow(STAFF)
def instrument(request: MemberRequest, instrument_id: int) -> HttpResponse:
    row = get_object_or_404(Instrument, pk=instrument_id)
    series = drift.calibrations(row) if row.kind == Instrument.Kind.METER else []
    context = {
        "title": str(row),
        "instrument": row,
        "details": _details(row),
        "standing": standing_of(row, request.user.lab.today()),
        "arshin": arshin.panel(row),
        "chart": drift.chart(series) if series else None,
    }
    return render(request, "measurements/directory/instrument.html", context)


def _details(row: Instrument) -> list[tuple[str, str]]:
    details = [(label_of(Instrument, "kind"), row.get_kind_display())]
    for name in ("maker", *KINDS_OF, *STATE_IDS):
        value = row.get_filters_display() if name == "filters" else getattr(row, name)
        if value is not False and value not in (None, ""):
            text = _("Yes") if value is True else format_given(value) if isinstance(value, float) else str(value)
            details.append((label_of(Instrument, name), text))
    return details


@allow(STAFF)
def instrument_form(request: MemberRequest, instrument_id: int | None = None) -> HttpResponse:
    row = Instrument(kind="meter") if instrument_id is None else get_object_or_404(Instrument, pk=instrument_id)
    title = str(row) if instrument_id else _("New instrument")
    form = InstrumentForm(posted(request), instance=row)
    if form.commit():
        lookups.ask(row.pk, if_new=True)
        messages.success(request, _("“%(name)s” is saved.") % {"name": row})
        return redirect("instrument", row.pk)
    return render(request, "measurements/directory/instrument_form.html", {"form": form, "title": title})


@allow(STAFF)
@require_POST
def instrument_archive(request: MemberRequest, instrument_id: int) -> HttpResponse:
    archive(request, get_object_or_404(Instrument, pk=instrument_id))
    return redirect("instrument", instrument_id)


@allow(STAFF)
def verification_new(request: MemberRequest, instrument_id: int) -> HttpResponse:
    row = get_object_or_404(Instrument, pk=instrument_id)
    latest = row.verifications.first()
    return _verification_form(request, Verification(instrument=row, issuer=latest.issuer if latest else ""))


@allow(STAFF)
def verification_edit(request: MemberRequest, verification_id: int) -> HttpResponse:
    return _verification_form(request, get_object_or_404(Verification, pk=verification_id))


def _verification_form(request: MemberRequest, verification: Verification) -> HttpResponse:
    form = VerificationForm(posted(request), instance=verification)
    if form.commit():
        # A certificate can tell the instrument's type, and so which records are its own.
        lookups.ask(verification.instrument_id)
        return redirect("instrument", verification.instrument_id)
    context = {"form": form, "title": _("Verification certificate"), "lead": verification.instrument}
    return render(request, "measurements/directory/verification_form.html", context)


@allow(STAFF)
@require_POST
def verification_delete(request: MemberRequest, verification_id: int) -> HttpResponse:
    with writing():
        verification = get_object_or_404(Verification, pk=verification_id)
        verification.delete()
    lookups.ask(verification.instrument_id)
    return redirect("instrument", verification.instrument_id)
