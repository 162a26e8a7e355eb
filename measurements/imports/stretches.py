"""The ways to cut recordings into readings. Each gives, for every row to fill, the stretches that fill it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.imported.targets import targets
from measurements.entry.session_sheet import evaluate
from measurements.imports.filling import Stretch, fill
from measurements.meters import analysis
from measurements.meters.analysis import Span
from measurements.meters.analysis.spans import covered
from measurements.models import Recording, Session
from measurements.recordings import axis
from measurements.recordings.logs import log_of, require_read

WAYS = ("stretch", "parts", "rows", "periods", "files")
MAX_ROWS = 1000
SAME_MOMENT_S = 1.5
Rows = list[list[Stretch]]


def enter(session: Session, chosen: Sequence[Recording], span: Span, asked: Mapping[str, Any]) -> list[str]:
    """`asked` has the keys of `FillForm`. Only the way "files" takes more than the first file, and it takes no span."""
    options: dict[str, Any] = {"each": asked.get("each"), "answers": answers_in(asked), "over": asked.get("over")}
    way, target = asked["way"], asked["target"]
    if way == "periods":
        return fill_day_and_night(session, chosen[0], span, target, **options)
    if way == "files":
        rows = each_file(chosen)
    elif way == "rows":
        rows = each_row(chosen[0], span)
    else:
        rows = parts(chosen[0], span, (asked["parts"] or 0) if way == "parts" else 1)
    return fill(session, rows, target, **options)


def answers_in(asked: Mapping[str, Any]) -> dict[str, Any]:
    """What the engineer has said of the files' levels."""
    return {key: asked[key] for key in ("weighting", "unweight", "fast_maximum") if asked.get(key)}


def parts(recording: Recording, span: Span, count: int = 1) -> Rows:
    """Intervals as equal as whole rows allow."""
    log = log_of(recording)
    _check_count(count)
    spans = analysis.split(log, count, axis.whole_rows(log, span))
    return [[Stretch(recording, axis.whole_rows(log, part))] for part in spans]


def each_row(recording: Recording, span: Span | None = None) -> Rows:
    """A reading for each row of the file that is not excluded."""
    log = log_of(recording)
    rows = covered(log, span and axis.whole_rows(log, span), recording.excluded)[0]
    starts, durations = log.start_s[rows], log.duration_s[rows]
    _check_count(len(starts))
    pairs = dict.fromkeys(zip(starts.tolist(), (starts + durations).tolist(), strict=True))
    return [[Stretch(recording, pair)] for pair in pairs]


def each_file(recordings: Sequence[Recording]) -> Rows:
    """A reading for each file, or for each row of a list with no times; by time if all are dated, else by name.

    Files of the same time with different quantities, such as a meter's broadband and band logs, share a row.
    """
    _check_count(len(recordings))
    for recording in recordings:
        require_read(recording)
    dated = all(recording.facts["timing"] == "dated" for recording in recordings)
    rows: Rows = []
    for recording in sorted(recordings, key=lambda item: (item.facts["span"][0] * dated, natural(str(item)))):
        whole = Stretch(recording, tuple(recording.facts["span"]))
        if recording.facts["timing"] == "none":
            rows += each_row(recording)
        elif dated and rows and all(_complements(whole, other) for other in rows[-1]):
            rows[-1].append(whole)
        else:
            rows.append([whole])
    return rows


def fill_day_and_night(session: Session, recording: Recording, span: Span, target: str, **options: Any) -> list[str]:
    """This session takes the stretches of its own period. The job's one session of the other period takes the rest."""
    log = log_of(recording)
    by_period: dict[str, Rows] = {}
    for name, part in analysis.day_and_night(log, axis.whole_rows(log, span)):
        if len(covered(log, part, recording.excluded)[1]):
            by_period.setdefault(name, []).append([Stretch(recording, part)])
    _check_count(sum(map(len, by_period.values())))
    found = {other: evaluate(other) for other in Session.objects.select_related("job__site").filter(job=session.job_id)}
    periods = {other: (evaluation.case or {}).get("period") for other, evaluation in found.items()}
    if not periods[session]:
        rows = sorted((row for rows in by_period.values() for row in rows), key=lambda row: row[0].span)
        return fill(session, rows, target, **options)
    group_id = "|".join(target.split("|")[:2])
    labels = {other: getattr(targets(item.sheet).get(group_id), "label", None) for other, item in found.items()}
    said = []
    with writing():
        for name, rows in sorted(by_period.items(), key=lambda item: item[0] != periods[session]):
            homes = [other for other in found if periods[other] == name and labels[other] == labels[session]]
            if name == periods[session]:
                said += fill(session, rows, target, **options)
            elif len(homes) == 1 and _holds(homes[0], rows, group_id):
                said.append(_("“%(session)s” already has its stretches of this file.") % {"session": homes[0]})
            elif len(homes) == 1:
                own: Mapping[str, Any] = {**options, "over": None}
                said += [f"{homes[0]} — {text}" for text in fill(homes[0], rows, group_id, **own)]
            else:
                said.append(_left_out(name, len(rows)))
    return said


def _holds(session: Session, rows: Rows, group_id: str) -> bool:
    first = rows[0][0]
    return session.imported.filter(
        recording=first.recording, start_s=first.span[0], end_s=first.span[1], slot__startswith=f"{group_id}|"
    ).exists()


def _left_out(period: str, count: int) -> str:
    if period == "night":
        return _("Night stretches not entered: %(count)s. Enter them from a night session.") % {"count": count}
    return _("Day stretches not entered: %(count)s. Enter them from a day session.") % {"count": count}


def _complements(one: Stretch, other: Stretch) -> bool:
    same_time = all(abs(a - b) <= SAME_MOMENT_S for a, b in zip(one.span, other.span, strict=True))
    first, second = one.recording.facts, other.recording.facts
    return (
        same_time and first["serial"] == second["serial"] and not set(first["quantities"]) & set(second["quantities"])
    )


def natural(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def _check_count(count: int) -> None:
    if not 1 <= count <= MAX_ROWS:
        message = _("One step enters from 1 to %(limit)s readings, and this would be %(count)s.")
        raise Refused(message % {"limit": MAX_ROWS, "count": count})
