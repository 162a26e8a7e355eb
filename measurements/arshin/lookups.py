"""When look-ups run. The database says which are due, and one thread in the whole installation works through them."""

import logging
import threading
from contextlib import suppress
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import connections
from django.db.models import F
from django.utils import timezone

from labs.background import enqueue
from labs.models import writing
from labs.scope import all_labs, in_lab
from measurements.arshin.offers import lookup_of, note_unfitness
from measurements.certificates import read_number
from measurements.models import Instrument, RegisterLookup, RegisterTurn

if TYPE_CHECKING:
    from measurements.arshin.client import Client

logger = logging.getLogger(__name__)
TASK = "measurements.tasks.look_up"
Outcome = RegisterLookup.Outcome
RECHECK = timedelta(days=7)
# After the first failure in a row, the second, and so on.
RETRIES = (timedelta(minutes=10), timedelta(hours=1), timedelta(hours=6), timedelta(days=1))
# Longer than a request and the wait after it.
LEASE_S = 90
# The service is left alone for at least this long once it has failed to answer.
REST_S = 60


def is_on() -> bool:
    return bool(settings.ARSHIN_URL)


def ask(instrument_id: int, *, if_new: bool = False) -> None:
    """Have an instrument looked up soon; with `if_new`, only if it has not been under its present numbers."""
    if is_on():
        _make_due(instrument_id, if_new)
        enqueue(TASK)


def _make_due(instrument_id: int, if_new: bool) -> None:
    with writing():
        instrument = Instrument.objects.get(pk=instrument_id)
        if not (lookup := lookup_of(instrument)):
            RegisterLookup.objects.filter(instrument=instrument).delete()
            lookup = RegisterLookup(instrument=instrument, serial=instrument.serial, type_number=instrument.type_number)
        elif if_new:
            return
        lookup.due_at, lookup.awaited = timezone.now(), True
        lookup.save()


def sweep() -> None:
    """Enrol the instruments that came by import or the API. A demo lab's are made up, and wait to be asked for."""
    if not is_on():
        return
    with all_labs():
        current = RegisterLookup.objects.filter(
            serial=F("instrument__serial"), type_number=F("instrument__type_number")
        )
        new = Instrument.objects.filter(archived=False, lab__is_demo=False).exclude(pk__in=current.values("instrument"))
        rows = list(new.values_list("lab_id", "pk"))
    for lab_id, pk in rows:
        with in_lab(lab_id):
            _make_due(pk, if_new=True)
    start()


def start() -> None:
    """Returns at once: a slow register must not hold the worker that issues protocols."""
    if not is_on() or not _next_due():
        return
    if settings.TASK_MODE == "inline":
        work()
    else:
        threading.Thread(target=_work_apart, name="arshin", daemon=True).start()


def _work_apart() -> None:
    try:
        work()
    except Exception:
        logger.exception("The look-ups in Arshin stopped.")
    finally:
        connections.close_all()


class TurnLost(Exception):
    pass


class Turn:
    """The right to talk to the register. That of a process that died runs out by itself."""

    until: datetime

    def take(self) -> bool:
        RegisterTurn.objects.get_or_create(pk=1, defaults={"until": timezone.now()})
        self.until = timezone.now() + timedelta(seconds=LEASE_S)
        return bool(RegisterTurn.objects.filter(until__lte=timezone.now()).update(until=self.until))

    def keep(self, seconds: float = LEASE_S) -> None:
        until = timezone.now() + timedelta(seconds=seconds)
        if not RegisterTurn.objects.filter(until=self.until).update(until=until):
            raise TurnLost
        self.until = until


def work() -> None:
    # Imported here, so that an installation that leaves this off never loads an HTTP client for it.
    from measurements.arshin.client import Client

    if not (turn := Turn()).take():
        return
    client, rest_s = Client(settings.ARSHIN_URL, turn.keep), 0.0
    with suppress(TurnLost):
        while not rest_s and (lookup := _next_due()):
            with in_lab(lookup.lab_id):
                rest_s = _look_up(client, lookup)
            client.wait()
        turn.keep(rest_s)


def _next_due() -> RegisterLookup | None:
    """First those that someone has just asked for."""
    with all_labs():
        due = RegisterLookup.objects.filter(due_at__lte=timezone.now()).exclude(
            instrument__archived=True, awaited=False
        )
        return due.select_related("lab").order_by("-awaited", "due_at").first()


def _look_up(client: "Client", lookup: RegisterLookup) -> float:
    """Returns how long the service must now be left alone, in seconds."""
    from measurements.arshin.client import RegisterError, Unavailable
    from measurements.arshin.search import TooMany, find

    # First, so that one that ends in a crash does not stand before the others for ever.
    RegisterLookup.objects.filter(pk=lookup.pk).update(due_at=timezone.now() + RETRIES[0])
    numbers = Instrument.objects.get(pk=lookup.instrument_id).verifications.order_by("-valid_from")
    known = [modern.record_id for item in numbers if (modern := read_number(item.number))]
    try:
        found = find(client, lookup.serial, lookup.type_number, lookup.lab.today().year, known)
    except TooMany:
        _finish(lookup, Outcome.TOO_MANY)
    except RegisterError as error:
        logger.warning("Arshin did not answer about instrument %s: %s.", lookup.instrument_id, error)
        _finish(lookup, Outcome.FAILED)
        return max(REST_S, error.wait_s if isinstance(error, Unavailable) else 0)
    else:
        _finish(lookup, Outcome.DONE if found.whole else Outcome.PARTIAL, [item.stored() for item in found.records])
    return 0


def _finish(asked: RegisterLookup, outcome: str, records: list[dict] | None = None) -> None:
    """Only a whole answer takes earlier records away."""
    with writing():
        if not (lookup := RegisterLookup.objects.filter(pk=asked.pk).first()):
            return
        now = timezone.now()
        lookup.outcome, lookup.awaited = outcome, False
        lookup.failures = min(lookup.failures + 1, len(RETRIES)) if outcome in (Outcome.FAILED, Outcome.PARTIAL) else 0
        lookup.due_at = now + (RETRIES[lookup.failures - 1] if lookup.failures else RECHECK)
        if records is not None:
            earlier = [] if outcome == Outcome.DONE else lookup.records
            lookup.records, lookup.answered_at = list({item["id"]: item for item in earlier + records}.values()), now
        lookup.save()
        instrument = Instrument.objects.get(pk=lookup.instrument_id)
        if records is not None and lookup_of(instrument):
            note_unfitness(instrument, lookup)
