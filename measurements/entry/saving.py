"""Saving cells. A change names the text it was typed over, so it never replaces what its author has not seen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import directory_stamp, record, writing
from labs.scope import current_actor
from measurements.entry.common.instruments import chosen_ids
from measurements.entry.common.visit import DATE
from measurements.entry.engine.cells import Cells
from measurements.entry.session_sheet import for_evaluation
from measurements.models import Instrument, Job, Session, Sheeted

S = TypeVar("S", bound=Sheeted)
KEY = re.compile(r"[A-Za-z][A-Za-z0-9_.-]{0,79}(:[A-Za-z0-9_.-]{1,40})?")
MAX_CELLS = 60_000
MAX_TEXT = 50_000
MAX_SHEET_TEXT = 2_000_000
# What a database cannot store: NUL, and halves of surrogate pairs.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Locked(Refused):
    """The protocol has left the engineer's hands."""


@dataclass(frozen=True)
class Change:
    """`over` lists the texts that the author knows the cell to have held: more than one after an unanswered save."""

    key: str
    text: str
    over: Sequence[str]


def open_for_writing(job_id: int) -> Job:
    """Call inside `writing()`: refuses a locked job, and notes the actor as one of its writers."""
    return _note_writer(Job.objects.get(pk=job_id))


def _note_writer(job: Job) -> Job:
    if job.locked:
        raise Locked(_("The protocol has been submitted, so it cannot be changed."))
    actor = current_actor()
    if actor and actor.pk not in job.writers:
        job.writers.append(actor.pk)
        job.save(update_fields=["writers"])
    return job


def save_cells(model: type[S], pk: int, changes: Sequence[Change]) -> tuple[S, list[Change], bool]:
    """Returns the row as it is now, the changes that conflict and were left out, and whether anything changed."""
    for change in changes:
        if not KEY.fullmatch(change.key):
            raise Refused(_("“%(key)s” is not the key of a cell.") % {"key": UNSTORABLE.sub("", change.key[:100])})
        if len(change.text) > MAX_TEXT:
            raise Refused(_("A cell holds at most %(count)s characters.") % {"count": MAX_TEXT})
    with writing():
        rows: QuerySet[Any] = model.objects.select_related("job__site")
        if model is Session:
            rows = for_evaluation(rows)
        row = rows.get(pk=pk)
        row.directory_stamp = directory_stamp()
        conflicts, made = [], {}
        for change in changes:
            old, new = row.values.get(change.key, ""), stored_text(change.text)
            if old != new and old not in map(stored_text, change.over):
                conflicts.append(change)
            elif old != new:
                made[change.key] = [old, new]
        if made:
            _note_writer(row.job)
            _apply(row, made)
    return row, conflicts, bool(made)


def stored_text(text: str) -> str:
    return UNSTORABLE.sub("\ufffd", text) if text.strip() else ""


def _apply(row: Sheeted, made: dict[str, list[str]]) -> None:
    for key, (_old, new) in made.items():
        if new:
            row.values[key] = new
        else:
            del row.values[key]
    if len(row.values) > MAX_CELLS or sum(map(len, row.values.values())) > MAX_SHEET_TEXT:
        raise Refused(_("The sheet is full. Put further measurements in another session."))
    row.version += 1
    # Not save(): the trail gets the changed cells, not the whole sheet twice.
    type(row).objects.filter(pk=row.pk).update(values=row.values, version=row.version)
    record("typed", row, made)
    if isinstance(row, Session) and any(
        key in ("date", "meter", "calibrator") or key.startswith("instrument-") for key in made
    ):
        index_session(row)


def index_session(session: Session) -> None:
    session.measured_on = Cells(session.values).read(DATE)
    Session.objects.filter(pk=session.pk).update(measured_on=session.measured_on)
    session.instruments.set(Instrument.objects.filter(pk__in=chosen_ids(session.values)))
