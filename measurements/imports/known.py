"""What the files know of a session: its date, times, period, meter and the length of its readings.

An empty cell takes it. A cell that a person filled otherwise stays, and the files' value is offered.
"""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from measurements.entry.engine.cells import Cells
from measurements.entry.engine.page import Evaluation
from measurements.entry.imported.provenance import sources
from measurements.entry.session_sheet import evaluate
from measurements.meters.analysis import Span
from measurements.meters.log import DAY_S, to_datetime
from measurements.methods.fact_checks import same_serial
from measurements.models import Instrument, Session
from measurements.recordings.axis import period_at
from measurements.services.periods import period_of, write

TIMES = ("date", "start", "end", "end_date")


class Heard(NamedTuple):
    """When a reading was taken, and by which meter. `minutes` is the text of its length, if it has a cell for one."""

    timing: str
    span: Span
    serial: str = ""
    minutes: str = ""


def heard_in(session: Session, evaluation: Evaluation) -> list[Heard]:
    found = []
    for source in sources(session, evaluation.sheet, evaluation.case or {}):
        if source.keys:
            reading, facts = source.reading, source.reading.recording.facts
            minutes = "" if source.is_background else minutes_in(reading.cells)
            found.append(Heard(facts["timing"], (reading.start_s, reading.end_s), facts["serial"], minutes))
    return found


def minutes_in(cells: Mapping[str, list[str]]) -> str:
    return next((text for text, quantity in cells.values() if quantity == "duration_min"), "")


def implied(heard: Sequence[Heard], evaluation: Evaluation) -> dict[str, str]:
    """The cells that follow from these readings."""
    cells = _times(heard)
    clocked = [item.span for item in heard if item.timing in ("dated", "clock")] if cells else []
    periods = {
        period_at(moment) for start, end in clocked for moment in (start, (start + end) / 2, max(start, end - 1))
    }
    if len(periods) == 1 and not (evaluation.case or {}).get("day_stands_for_night"):
        cells["period"] = periods.pop()
    if serials := {item.serial for item in heard if item.serial}:
        meters = Instrument.objects.filter(kind="meter", archived=False)
        own = [meter for meter in meters if all(same_serial(serial, meter.serial) for serial in serials)]
        cells |= {"meter": str(own[0].pk)} if len(own) == 1 else {}
    if lengths := Counter(item.minutes for item in heard if item.minutes):
        # Each row keeps its own length, which counts where it is another.
        cells["minutes"] = lengths.most_common(1)[0][0]
    return {key: text for key, text in cells.items() if key in evaluation.sheet.cells.seen}


def _times(heard: Sequence[Heard]) -> dict[str, str]:
    for timing in ("dated", "clock"):
        if spans := [item.span for item in heard if item.timing == timing]:
            break
    else:
        return {}
    first = min(start for start, _end in spans) // 60 * 60
    last = math.ceil(max(end for _start, end in spans) / 60) * 60
    if len(spans) > 1 and not any(start % DAY_S for start, _end in spans):
        return {}  # Dates with no time of day.
    start, end = to_datetime(first), to_datetime(last)
    cells = {"start": f"{start:%H:%M}", "end": f"{end:%H:%M}"}
    if timing == "dated":
        same_day = first // DAY_S == last // DAY_S
        cells |= {"date": start.date().isoformat(), "end_date": "" if same_day else end.date().isoformat()}
    elif last - first >= DAY_S / 2 and len(spans) > 1 and {period_at(start) for start, _end in spans} == {"night"}:
        # Files with no date each begin on day 0, though a night's evening comes before its morning.
        return _times([Heard(timing, (a + DAY_S, b + DAY_S) if a < DAY_S / 2 else (a, b)) for a, b in spans])
    return cells


def settle(session: Session, before: Mapping[str, str], pasted: Sequence[Heard] = ()) -> list[str]:
    """Call inside `writing()`, after entering readings. `before` is what was implied until then, and may be updated."""
    session = Session.objects.select_related("job__site").get(pk=session.pk)
    evaluation = evaluate(session)
    found = implied([*heard_in(session, evaluation), *pasted], evaluation)
    typed = {key: text for key in found if (text := session.values.get(key, "")) and text != before.get(key)}
    if "period" in session.values:
        # It decides the limits, so once it stands only a person changes it.
        typed["period"] = session.values["period"]
    elif found.get("period") == period_of(evaluation):
        del found["period"]
    clashes = _clashes(found, typed)
    cells = {
        key: text
        for key, text in found.items()
        if key not in typed and key not in clashes and text != session.values.get(key, "")
    }
    write(session, cells)
    said = []
    if any(cells.values()):
        said.append(_("From the readings: %(facts)s.") % {"facts": _listed(cells, evaluation.sheet.cells)})
    if pasted and clashes:
        said.append(
            _("Left as typed, though the table says otherwise: %(facts)s.")
            % {"facts": _listed(clashes, evaluation.sheet.cells)}
        )
    return said


def offers(session: Session, evaluation: Evaluation) -> dict[str, dict[str, str]]:
    """The cells that would make the session agree with its files: any of its `times`, `period` and `meter`."""
    found = implied(heard_in(session, evaluation), evaluation)
    now = {key: session.values.get(key, "") for key in found}
    if "period" in found:
        now["period"] = (evaluation.case or {}).get("period") or ""
    cells = _clashes(found, {key: text for key, text in now.items() if text})
    if any(not now[key] for key in found if key in TIMES and key != "end_date"):
        cells = {key: text for key, text in found.items() if key in TIMES} | cells
    if "meter" in found and not now["meter"]:
        cells["meter"] = found["meter"]
    parts: dict[str, dict[str, str]] = {}
    for key, text in cells.items():
        parts.setdefault("times" if key in TIMES else key, {})[key] = text
    shown = evaluation.sheet.cells
    return {name: {"cells": json.dumps(part), "text": _listed(part, shown)} for name, part in parts.items()}


def _clashes(found: Mapping[str, str], typed: Mapping[str, str]) -> dict[str, str]:
    """The files' cells that the typed ones contradict. The date and times stand or fall together."""
    times = {key: text for key, text in found.items() if key in TIMES}
    clashes = {} if _covers(times | {key: typed[key] for key in times if key in typed}, times) else times
    return clashes | {
        key: found[key] for key in ("period", "meter") if key in found and typed.get(key, found[key]) != found[key]
    }


def _covers(session: Mapping[str, str], readings: Mapping[str, str]) -> bool:
    """Whether a visit holds the readings' times. An end before its start is on the next day."""
    if not readings:
        return True
    if "date" in readings:
        visit, taken = (_moments(cells) for cells in (session, readings))
        return visit[0] <= taken[0] and taken[1] <= visit[1]
    marks = [session["start"], readings["start"], readings["end"], session["end"]]
    order = [(mark < marks[0], mark) for mark in marks]
    return order == sorted(order)


def _moments(cells: Mapping[str, str]) -> tuple[tuple[str, str], tuple[str, str]]:
    last = cells.get("end_date") or cells["date"]
    if cells["end"] < cells["start"] and last == cells["date"]:
        with suppress(ValueError, OverflowError):
            last = (date.fromisoformat(last) + timedelta(days=1)).isoformat()
    return (cells["date"], cells["start"]), (last, cells["end"])


def _listed(found: Mapping[str, str], cells: Cells) -> str:
    order = sorted(found, key=lambda key: TIMES.index(key) if key in TIMES else len(TIMES))
    return "; ".join(f"{_lower(cells.label(key))} — {cells.shown(key, found[key])}" for key in order if found[key])


def _lower(label: str) -> str:
    return label[:1].lower() + label[1:]
