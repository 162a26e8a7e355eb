"""The part of an instrument's page that shows what «Аршин» has."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.errors import Refused
from labs.models import STAFF
from measurements.arshin import lookups, offers
from measurements.models import Instrument


def panel(instrument: Instrument) -> dict[str, Any] | None:
    if not lookups.is_on():
        return None
    lookup = offers.lookup_of(instrument)
    found = offers.offers_for(instrument, lookup)
    return {"lookup": lookup, "offers": found, "unsure": not all(offer.sure for offer in found)}


@allow(STAFF)
def lookup(request: MemberRequest, instrument_id: int) -> HttpResponse:
    """A post asks for a look-up. A get is the page's poll, which reloads the page once the answer is there."""
    instrument = get_object_or_404(Instrument, pk=instrument_id)
    if request.method == "POST":
        lookups.ask(instrument.pk)
        return redirect("instrument", instrument.pk)
    found = offers.lookup_of(instrument)
    return HttpResponse(status=204, headers={} if found and found.awaited else {"HX-Refresh": "true"})


@allow(STAFF)
@require_POST
def accept(request: MemberRequest, instrument_id: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=instrument_id)
    try:
        added = offers.accept(instrument.pk, request.POST.get("record", ""))
        messages.success(request, _("“%(name)s” is saved.") % {"name": added})
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("instrument", instrument.pk)
