"""What the stored records mean for an instrument: certificates to add, and a warning that it is unfit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labs.errors import Refused
from labs.models import STAFF, Member, writing
from labs.services.notifications import notify
from measurements.acoustics.rounding import format_day
from measurements.arshin.records import Record, folded
from measurements.certificates import read_number
from measurements.directory.instrument_forms import AnyDateVerificationForm
from measurements.models import Instrument, RegisterLookup, Verification

MAX_ISSUER = 200
UNFIT = gettext_noop("Arshin says that %(instrument)s was found unfit on %(date)s.")


@dataclass(frozen=True)
class Offer:
    """A record is `sure` to be of this instrument only if the types agree, since serial numbers repeat."""

    record: Record
    sure: bool
    entered: Verification | None

    @property
    def can_be_added(self) -> bool:
        return bool(self.record.fit and self.record.valid_until and not self.entered)

    @property
    def dates_differ(self) -> bool:
        entered, record = self.entered, self.record
        if not entered or not record.valid_until:
            return False
        return (entered.valid_from, entered.valid_until) != (record.verified_on, record.valid_until)


def lookup_of(instrument: Instrument) -> RegisterLookup | None:
    """None also where it was made for another serial or type number than the instrument has now."""
    same = {"serial": instrument.serial, "type_number": instrument.type_number}
    return RegisterLookup.objects.filter(instrument=instrument, **same).first()


def offers_for(instrument: Instrument, lookup: RegisterLookup | None) -> list[Offer]:
    """The newest first. Where the instrument names no type, the record of a certificate already entered does."""
    certificates = list(instrument.verifications.all())
    records = [Record.from_stored(stored) for stored in lookup.records] if lookup else []
    records.sort(key=lambda record: (record.verified_on or date.min, record.id), reverse=True)
    pairs = [(record, _entered(record, certificates)) for record in records]
    told = (record.type_number for record, entered in pairs if entered and record.type_number)
    own = folded(instrument.type_number or next(told, ""))
    # With a type in the query, the register has matched it even where an item does not repeat it.
    return [
        Offer(record, bool(entered or instrument.type_number or (own and record.type_number)), entered)
        for record, entered in pairs
        if not own or folded(record.type_number) in (own, "")
    ]


def _entered(record: Record, certificates: Sequence[Verification]) -> Verification | None:
    for item in certificates:
        modern = read_number(item.number)
        same_number = folded(item.number) in (folded(record.number), record.id)
        if modern.record_id == record.id if modern else same_number and item.valid_from == record.verified_on:
            return item
    return None


def accept(instrument_id: int, record_id: str) -> Verification:
    """Enter a record as a certificate. From then on its type counts as the instrument's."""
    with writing():
        instrument = Instrument.objects.get(pk=instrument_id)
        lookup = lookup_of(instrument)
        offers = (offer for offer in offers_for(instrument, lookup) if offer.record.id == record_id)
        if not lookup or not (offer := next(offers, None)) or not offer.can_be_added:
            raise Refused(_("This record is no longer on offer. It may have been added already."))
        record = offer.record
        typed = {"number": record.number or record.id, "issuer": record.issuer[:MAX_ISSUER]}
        dates = {"valid_from": record.verified_on, "valid_until": record.valid_until}
        form = AnyDateVerificationForm(typed | dates, instance=Verification(instrument=instrument))
        if not form.commit():
            raise Refused(*(str(message) for messages in form.errors.values() for message in messages))
        note_unfitness(instrument, lookup)
    return form.instance


def note_unfitness(instrument: Instrument, lookup: RegisterLookup) -> None:
    """Keep `unfit_on` true to the records, and tell the staff once. Call it inside `writing()`."""
    days = [
        (offer.record.verified_on, offer.record.fit)
        for offer in offers_for(instrument, lookup)
        if offer.sure and offer.record.verified_on
    ]
    unfit_on = max((day for day, fit in days if not fit), default=None)
    if unfit_on == instrument.unfit_on:
        return
    instrument.unfit_on = unfit_on
    instrument.save(update_fields=["unfit_on"])
    if unfit_on and instrument.is_unfit(date.max) and not any(fit and day >= unfit_on for day, fit in days):
        url = reverse("instrument", args=[instrument.pk])
        notify(Member.objects.filter(role__in=STAFF), UNFIT, url, instrument=instrument, date=format_day(unfit_on))
