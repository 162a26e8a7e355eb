"""How an instrument stands with its verification on a given day."""

from dataclasses import dataclass
from datetime import date

from measurements.models import Instrument

WARNING_DAYS = 60


@dataclass(frozen=True)
class Standing:
    """`state` is valid, expiring, lapsed, missing or unfit. `until` is the last day that is, or was, covered; of an
    unfit instrument, the day on which it was found so."""

    instrument: Instrument
    state: str
    until: date | None = None
    days_left: int | None = None

    @property
    def needs_attention(self) -> bool:
        # A tripod or a windscreen is listed among the instruments but is never verified.
        exempt = self.state == "missing" and self.instrument.kind == Instrument.Kind.OTHER
        return self.state != "valid" and not exempt and not self.instrument.archived


def standing_of(instrument: Instrument, today: date) -> Standing:
    """A later certificate counts only if no day is left uncovered before it starts."""
    until = None
    for item in sorted(instrument.certificates, key=lambda item: item.valid_from):
        if item.valid_from <= today or (until and until >= today and (item.valid_from - until).days <= 1):
            until = max(until or item.valid_until, item.valid_until)
    if until is None:
        return Standing(instrument, "missing")
    if instrument.is_unfit(today):
        return Standing(instrument, "unfit", instrument.unfit_on)
    days_left = (until - today).days
    state = "lapsed" if days_left < 0 else "expiring" if days_left <= WARNING_DAYS else "valid"
    return Standing(instrument, state, until, days_left)


def verifications_due(today: date) -> list[Standing]:
    """The instruments in use whose verification is missing, has lapsed or is about to; the most urgent first."""
    instruments = Instrument.objects.filter(archived=False).prefetch_related("verifications")
    standings = (standing_of(instrument, today) for instrument in instruments)
    return sorted((item for item in standings if item.needs_attention), key=lambda item: item.until or date.min)
