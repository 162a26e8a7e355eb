"""Writing stretches of recordings into a session's cells, and keeping them up to date."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.engine.page import Evaluation
from measurements.entry.imported.levels import NOTES, Taken, take
from measurements.entry.imported.provenance import is_stale, same_number
from measurements.entry.imported.targets import Slot, find_slot, slots_from, targets
from measurements.entry.saving import Change, open_for_writing, save_cells
from measurements.entry.session_sheet import evaluate
from measurements.meters import LevelLog, MeterError
from measurements.meters.analysis import Span
from measurements.models import ImportedReading, Recording, Session
from measurements.recordings import axis
from measurements.recordings.logs import log_of
from measurements.recordings.parts import Pick, exclusions, picked

SHOWN_CELLS = 6


@dataclass(frozen=True)
class Stretch:
    recording: Recording
    span: Span
    pick: Pick = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return f"{self.recording}, {axis.span_text(self.recording.facts['timing'], *self.span)}"


class Occupied(Refused):
    """Nothing was written. To replace these cells, ask again with `over`."""

    def __init__(self, message: str, over: dict[str, str]) -> None:
        super().__init__(message)
        self.over = over


def fill(
    session: Session,
    rows: Sequence[Sequence[Stretch]],
    target: str,
    *,
    each: int | None = None,
    answers: Mapping[str, Any] | None = None,
    over: Mapping[str, str] | None = None,
) -> list[str]:
    """Fill a slot from each item of `rows`, all or nothing, and say what was done and what was left.

    A filled cell is replaced only if `over` gives the text that it holds.
    """
    evaluation = evaluate(Session.objects.select_related("job__site").get(pk=session.pk))
    slots = slots_from(evaluation.sheet, target, len(rows), each)
    said = fill_slots(session, evaluation, slots, rows, answers or {}, over or {})
    where = slots[0].label if len(slots) == 1 else f"{slots[0].label} … {slots[-1].label}"
    return [_("Entered: %(where)s.") % {"where": where}, *said]


def fill_slots(
    session: Session,
    evaluation: Evaluation,
    slots: Sequence[Slot],
    rows: Sequence[Sequence[Stretch]],
    answers: Mapping[str, Any],
    over: Mapping[str, str],
) -> list[str]:
    """As `fill`, with the slot of each row given. It says only what was left, or worked out."""
    cells = evaluation.sheet.cells
    readings, said = [], []
    for slot, stretches in zip(slots, rows, strict=True):
        takes = []
        for stretch in stretches:
            recording = stretch.recording
            if recording.job_id != session.job_id:
                raise Refused(_("The file belongs to another protocol."))
            own = {**answers, **stretch.pick}
            taken = take_part(log_of(recording), stretch.span, recording.excluded, slot, evaluation.case or {}, own)[0]
            takes.append(taken)
            if taken.cells:
                start, end = stretch.span
                reading = ImportedReading(session=session, recording=recording, start_s=start, end_s=end, slot=slot.id)
                reading.answers = own
                readings.append(_with(reading, taken))
        said += account(slot, takes, cells.values)
        if not any(taken.cells for taken in takes):
            raise Refused(
                _("Nothing was entered: %(stretch)s has no level for this grid.") % {"stretch": stretches[0]}, *said
            )
    texts = {key: text for reading in readings for key, (text, _quantity) in reading.cells.items()}
    with writing():
        open_for_writing(session.job_id)
        changes = [Change(key, text, ["", over.get(key, "")]) for key, text in texts.items()]
        row, conflicts, _changed = save_cells(Session, session.pk, changes)
        if conflicts:
            labels = {key: f"{slot.label}: {item.label}" for slot in slots for key, item in slot.fields.items()}
            shown = [f"{labels[item.key]}: {row.values[item.key]} → {item.text}" for item in conflicts[:SHOWN_CELLS]]
            message = _("Cells that are already filled: %(count)s. Replace them?") % {"count": len(conflicts)}
            held = {key: row.values[key] for key in over if key in row.values}
            raise Occupied("\n".join([message, *shown]), held | {item.key: row.values[item.key] for item in conflicts})
        _store(session, readings)
    return list(dict.fromkeys(said))


def take_part(
    log: LevelLog, span: Span, excluded: Sequence[Span], slot: Slot, case: Mapping[str, Any], answers: Mapping[str, Any]
) -> tuple[Taken, Span]:
    """`take`, from the part of the file that `answers` pick. Also returns the span, since a picked row can move."""
    if (part := picked(log, answers)) is None:
        return Taken(), span
    span = part.span if "row" in answers else span
    return take(part, span, exclusions(log.timing, answers, excluded), slot, case, answers), span


def refresh(session: Session) -> list[str]:
    """Work out anew the readings that are out of date. A cell edited by hand keeps its text."""
    evaluation = evaluate(Session.objects.select_related("job__site").get(pk=session.pk))
    offered, case, said = targets(evaluation.sheet), evaluation.case or {}, []
    for reading in session.imported.select_related("recording__file", "recording__log"):
        slot = find_slot(offered, reading.slot)
        if not slot or not is_stale(reading, slot.fields, case):
            continue
        recording = reading.recording
        try:
            span = reading.start_s, reading.chosen_end_s or reading.end_s
            taken, span = take_part(log_of(recording), span, recording.excluded, slot, case, reading.answers)
        except (MeterError, Refused) as refusal:
            said.append(f"{slot.label}: {refusal}")
        else:
            if "row" in reading.answers:
                reading.start_s, reading.end_s = span
            said += _renew(reading, slot, taken)
    return said


def refresh_recording(recording: Recording) -> list[str]:
    sessions = Session.objects.filter(pk__in=recording.readings.values("session"))
    return [f"{session} — {text}" for session in sessions for text in refresh(session)]


def remove_reading(reading: ImportedReading) -> None:
    """Empty its cells. Those edited by hand stay, as typed ones."""
    with writing():
        open_for_writing(reading.job_id)
        reading = ImportedReading.objects.select_related("session").get(pk=reading.pk)
        _replace_unedited(reading, dict.fromkeys(reading.cells, ""))
        reading.delete()


def _with(reading: ImportedReading, taken: Taken) -> ImportedReading:
    reading.cells, reading.notes = taken.cells, taken.notes
    if taken.end_s is not None:
        reading.chosen_end_s, reading.end_s = reading.chosen_end_s or reading.end_s, taken.end_s
    reading.basis = reading.recording.basis(reading.start_s, reading.end_s)
    return reading


def account(slot: Slot, takes: Sequence[Taken], values: Mapping[str, str]) -> list[str]:
    filled = {key for taken in takes for key in taken.cells}
    done = {str(slot.fields[key].label) for key in filled}
    said = [_(NOTES[code]) for taken in takes if taken.cells for code in taken.notes]
    for cause, labels in (item for taken in takes for item in taken.unfilled.items()):
        if left := [label for label in labels if label not in done]:
            done.update(left)
            said.append(_("Left unfilled: %(columns)s — %(cause)s.") % {"columns": "; ".join(left), "cause": cause})
    if any(key in values and key not in filled for key in slot.fields):
        said.append(_("%(row)s: the other cells keep what they held before.") % {"row": slot.label})
    return said


def _store(session: Session, readings: list[ImportedReading]) -> None:
    """A cell has one source: the last reading that filled it."""
    taken: set[str] = set()
    for reading in [*reversed(readings), *session.imported.all()]:
        own = {key: cell for key, cell in reading.cells.items() if key not in taken}
        taken.update(own)
        changed, reading.cells = len(own) < len(reading.cells), own
        if reading.pk and changed:
            reading.save() if own else reading.delete()
    for reading in readings:
        if reading.cells:
            reading.save()


def _renew(reading: ImportedReading, slot: Slot, taken: Taken) -> list[str]:
    with writing():
        open_for_writing(reading.job_id)
        if not (stored := ImportedReading.objects.select_related("session").filter(pk=reading.pk).first()):
            return []
        # A cell that now has no level stays with the reading, so that taking back an exclusion fills it again.
        # One that the sheet no longer shows is emptied too, or it would come back out of date.
        taken.cells = {key: taken.cells.get(key, ["", ""]) for key in stored.cells}
        edited = _replace_unedited(stored, {key: text for key, (text, _quantity) in taken.cells.items()})
        _with(reading, taken).save()
    gone = any(not text and stored.cells[key][0] for key, (text, _quantity) in taken.cells.items())
    said = [_("%(row)s: recalculated.") % {"row": slot.label}]
    if gone:
        said.append(_("%(row)s: cells for which the stretch now has no level were emptied.") % {"row": slot.label})
    if edited:
        said.append(_("%(row)s: cells edited by hand were not changed. Check them.") % {"row": slot.label})
    return said


def _replace_unedited(reading: ImportedReading, texts: Mapping[str, str]) -> bool:
    """Returns whether any cell was left because it had been edited."""
    values = reading.session.values
    unedited = [key for key in texts if same_number(values.get(key, ""), reading.cells[key][0])]
    save_cells(Session, reading.session_id, [Change(key, texts[key], [values.get(key, "")]) for key in unedited])
    return len(unedited) < len(texts)
