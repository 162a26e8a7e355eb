"""Entering a plan: every point, its background and both periods in one transaction."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.engine.page import Evaluation
from measurements.entry.imported.places import Place, new_points, places, point_names, takes_new_points
from measurements.entry.imported.targets import Slot
from measurements.entry.saving import open_for_writing
from measurements.entry.session_sheet import evaluate
from measurements.imports import known
from measurements.imports.filling import Stretch, account, fill_slots, take_part
from measurements.imports.pieces import Origin, Piece, Row
from measurements.imports.plans import Home, Plan
from measurements.imports.stretches import MAX_ROWS
from measurements.meters.analysis.spans import covered
from measurements.models import Session
from measurements.recordings.parts import exclusions, picked
from measurements.services.periods import add_period, write

# What fills one slot: a row or stretch of each of a piece's files.
Reading = list[tuple[Origin, Row]]


@dataclass
class Entered:
    said: list[str] = field(default_factory=list)
    sessions: list[Session] = field(default_factory=list)


def enter(plan: Plan, answers: Mapping[str, Any], *, replace: bool = False) -> Entered:
    """All or nothing. Readings follow those that a point has or, with `replace`, take their place."""
    if plan.questions:
        raise Refused(_("Choose the point and the period of: %(name)s.") % {"name": plan.questions[0].name or "—"})
    if not 1 <= (count := sum(piece.count for piece in plan.chosen)) <= MAX_ROWS:
        message = _("One step enters from 1 to %(limit)s readings, and this would be %(count)s.")
        raise Refused(message % {"limit": MAX_ROWS, "count": count})
    readings = {piece.id: _readings(piece) for piece in plan.chosen}
    entered, remarks = Entered(), []
    with writing():
        open_for_writing(plan.session.job_id)
        # Each session is made before any is filled, so that it is a copy of the sheet as the engineer left it.
        homes = [(home, home.session or add_period(plan.session, home.period)) for home in plan.homes.values()]
        for home, session in homes:
            pieces = [piece for piece in plan.chosen if piece.period == home.period]
            session, evaluation = _prepared(session, plan, home, pieces)
            before = known.implied(known.heard_in(session, evaluation), evaluation)
            if replace:
                session = _cleared(session, plan, places(evaluation.sheet), pieces)
                evaluation = evaluate(session)
            slots, rows, counts = _seated(plan, places(evaluation.sheet), pieces, readings)
            pasted: list[known.Heard] = []
            if pieces[0].origin.recording:
                stretches = [[Stretch(o.recording, *row) for o, row in parts if o.recording] for parts in rows]
                said = fill_slots(session, evaluation, slots, stretches, answers, {})
            else:
                said, pasted = _type_in(session, evaluation, slots, rows, answers)
            remarks += said
            entered.said += [_summary(session, counts), *known.settle(session, before, pasted)]
            entered.sessions.append(session)
    entered.said += dict.fromkeys(remarks)
    return entered


def _readings(piece: Piece) -> list[Reading]:
    origin, cut = piece.parts[0]
    excluded = exclusions(cut.timing, cut.rows[0].pick if cut.rows else cut.pick, origin.excluded)
    if cut.rows:
        rows = zip(*([(source, row) for row in own.rows] for source, own in piece.parts), strict=True)
        kept = [list(parts) for parts in rows if not any(a <= parts[0][1].span[0] < b for a, b in excluded)]
    else:
        # Equal in rows, not in time, so that no reading falls into a gap or an exclusion.
        part = picked(origin.log(), cut.pick)
        assert part is not None
        index = np.arange(len(part))[covered(part, cut.span, excluded)[0]]
        runs = [run for run in np.array_split(index, piece.count) if len(run)]
        spans = [(float(part.start_s[run[0]]), float(part.start_s[run[-1]] + part.duration_s[run[-1]])) for run in runs]
        spans = [(max(start, cut.span[0]), min(end, cut.span[1])) for start, end in spans]
        kept = [[(source, Row(span, own.pick)) for source, own in piece.parts] for span in spans]
    if not kept:
        raise Refused(_("Nothing was entered: all of %(name)s is excluded.") % {"name": piece.name})
    return kept


def _prepared(session: Session, plan: Plan, home: Home, pieces: Sequence[Piece]) -> tuple[Session, Evaluation]:
    """With its period, and the points that it lacked."""
    session = Session.objects.select_related("job__site").get(pk=session.pk)
    evaluation = evaluate(session)
    present = {*places(evaluation.sheet), *point_names(evaluation.sheet)}
    used = {piece.point for piece in pieces}
    lacking = [name for name in plan.points if name in used - present]
    cells = new_points(evaluation.sheet, lacking) if takes_new_points(evaluation.sheet) else {}
    if session == plan.session and home.period != plan.period:
        cells["period"] = home.period
    if not cells:
        return session, evaluation
    session = write(session, cells)
    return session, evaluate(session)


def _places_of(plan: Plan, piece: Piece, found: Mapping[str, Place]) -> list[Place]:
    named = [found[name] for name in plan.points_of(piece) if name in found]
    if not (able := [place for place in named if piece.role in place.rows]):
        message = _(
            "Nothing was entered: the sheet has no rows for %(name)s yet. Choose the kind of noise, or skip it."
        )
        raise Refused(message % {"name": piece.name or piece.point})
    return able


def _cleared(session: Session, plan: Plan, found: Mapping[str, Place], pieces: Sequence[Piece]) -> Session:
    filled = [
        slot for piece in pieces for place in _places_of(plan, piece, found) for slot in place.rows[piece.role].filled()
    ]
    for reading in session.imported.filter(slot__in=[slot.id for slot in filled]):
        reading.delete()
    return write(session, {key: "" for slot in filled for key in slot.fields})


def _seated(
    plan: Plan, found: Mapping[str, Place], pieces: Sequence[Piece], readings: Mapping[str, list[Reading]]
) -> tuple[list[Slot], list[Reading], Counter[tuple[str, str]]]:
    """A free slot for each reading, and how many each point and role gets."""
    free = {(name, role): rows.free() for name, place in found.items() for role, rows in place.rows.items()}
    slots, rows, counts = [], [], Counter[tuple[str, str]]()
    for piece in pieces:
        for place in _places_of(plan, piece, found):
            for reading in readings[piece.id]:
                if not (slot := next(free[place.name, piece.role], None)):
                    message = _("Nothing was entered: point %(point)s has no free row for a reading of %(name)s.")
                    raise Refused(message % {"point": place.name, "name": piece.name or "—"})
                slots.append(slot)
                rows.append(reading)
                counts[place.name, piece.role] += 1
    return slots, rows, counts


def _type_in(
    session: Session, evaluation: Evaluation, slots: Sequence[Slot], rows: Sequence[Reading], answers: Mapping[str, Any]
) -> tuple[list[str], list[known.Heard]]:
    """A paste has no file behind it, so its cells are typed ones."""
    cells: dict[str, str] = {}
    said, heard = [], []
    for slot, [(origin, row)] in zip(slots, rows, strict=True):
        log, own = origin.log(), {**answers, **row.pick, "as_typed": True}
        taken = take_part(log, row.span, (), slot, evaluation.case or {}, own)[0]
        if not taken.cells:
            message = _("Nothing was entered: %(stretch)s has no level for this grid.") % {"stretch": slot.label}
            raise Refused(message, *account(slot, [taken], {}))
        taken.notes = [note for note in taken.notes if note not in ("stated", "plain")]
        cells |= {key: text for key, (text, _quantity) in taken.cells.items()}
        said += account(slot, [taken], {})
        heard.append(known.Heard(log.timing, row.span, minutes=known.minutes_in(taken.cells)))
    write(session, cells)
    return said, heard


def _summary(session: Session, counts: Counter[tuple[str, str]]) -> str:
    totals = {role: sum(count for key, count in counts.items() if key[1] == role) for role in ("reading", "background")}
    message = _("Entered in “%(session)s” at the points %(points)s. Readings: %(reading)s; background: %(background)s.")
    return message % {"session": session, "points": ", ".join(dict.fromkeys(name for name, _role in counts)), **totals}
