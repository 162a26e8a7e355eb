"""What the panel of a session's page shows."""

import json
import math
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_given, format_number
from measurements.entry.imported.provenance import Source, sources
from measurements.entry.imported.targets import targets
from measurements.entry.session_sheet import evaluate
from measurements.meters import Flag, analysis
from measurements.meters.log import DAY_S, to_datetime
from measurements.meters.quantities import MAXIMA, centre_of
from measurements.models import Recording, Session
from measurements.recordings import axis, logs


def quantity_label(name: str) -> str:
    if not (centre := centre_of(name)):
        return name
    band = _("%(centre)s Hz") % {"centre": format_given(float(centre))}
    return band if centre == name else f"{band} ({name[0]})"


def overview(session: Session) -> dict[str, Any]:
    evaluation = evaluate(session)
    found = sources(session, evaluation.sheet, evaluation.case or {})
    recordings = list(Recording.objects.filter(job=session.job_id).select_related("file"))
    # A long list scrolls, so what needs the engineer goes first.
    recordings.sort(key=lambda item: item.state not in (Recording.State.ASKING, Recording.State.FAILED))
    return {
        "session": session,
        "locked": session.job.locked,
        "files": [_file(recording, found) for recording in recordings],
        "sources": found,
        "is_stale": any(source.stale for source in found),
        "times": _times(session, [source for source in found if source.keys]),
        "targets": [(target.label, target.choices()) for target in targets(evaluation.sheet).values()],
    }


def _file(recording: Recording, found: list[Source]) -> dict[str, Any]:
    used = [source for source in found if source.reading.recording_id == recording.pk and source.keys]
    item: dict[str, Any] = {"recording": recording, "used": bool(used)}
    if recording.state != Recording.State.READY:
        return item
    facts = recording.facts
    return item | {
        "when": axis.span_text(facts["timing"], *facts["span"]),
        "levels": [
            (name, format_number(level)) for name, level in facts["levels"].items() if name in ("LAeq", *MAXIMA)
        ],
        "warnings": logs.warnings_of(recording),
        "view": {
            "name": str(recording),
            "log": facts["log"],
            "timing": facts["timing"],
            "span": facts["span"],
            "printed": recording.in_protocol,
            "quantities": [(name, quantity_label(name)) for name in facts["quantities"]],
            "readings": [{"start": s.reading.start_s, "end": s.reading.end_s, "label": s.label} for s in used],
            "exclusions": [
                {**cut, "label": f"{axis.span_text(facts['timing'], cut['start'], cut['end'])} — {cut['reason']}"}
                for cut in recording.exclusions
            ],
        },
    }


def _times(session: Session, used: list[Source]) -> dict[str, str] | None:
    """The cells that would make the session's times cover its readings, unless they do already."""
    for timing in ("dated", "clock"):
        if readings := [source.reading for source in used if source.reading.recording.facts["timing"] == timing]:
            break
    else:
        return None
    first, last = (
        min(item.start_s for item in readings) // 60 * 60,
        math.ceil(max(item.end_s for item in readings) / 60) * 60,
    )
    start, end = to_datetime(first), to_datetime(last)
    cells = {"start": f"{start:%H:%M}", "end": f"{end:%H:%M}"}
    text = f"{cells['start']}–{cells['end']}"
    if timing == "dated":
        same_day = first // DAY_S == last // DAY_S
        cells |= {"date": start.date().isoformat(), "end_date": "" if same_day else end.date().isoformat()}
        text = f"{start:%d.%m.%Y}, {text}" if same_day else f"{start:%d.%m.%Y %H:%M} – {end:%d.%m.%Y %H:%M}"
    now = {key: session.values.get(key, "") for key in cells}
    same_days = all(now[key] == cells[key] for key in cells if "date" in key)
    if same_days and "" < now["start"] <= cells["start"] and cells["end"] <= now["end"]:
        return None
    return {"cells": json.dumps(cells), "text": text}


def selection(recording: Recording, span: analysis.Span) -> dict[str, Any]:
    """The figures of a stretch less the exclusions, with what they suggest."""
    log, excluded = logs.log_of(recording), recording.excluded
    broadband = replace(log, levels={name: values for name, values in log.levels.items() if not centre_of(name)})
    summary, kind = analysis.summary(broadband, span, excluded), analysis.noise_kind(log, span, excluded)
    tones = analysis.tonal_bands(log, span, excluded)
    names = [name for name in ("LAeq", "LAS", "LAF", "LA", *MAXIMA) if name in summary.levels]
    figures = {**{name: summary.levels[name] for name in names}, **summary.percentiles}
    kinds = {
        "steady": _("steady noise"),
        "fluctuating": _("fluctuating noise"),
        "intermittent": _("intermittent noise"),
        "impulsive": _("impulsive noise"),
    }
    return {
        "figures": [(name, format_number(level)) for name, level in figures.items()],
        "duration": axis.moment("elapsed", summary.duration_s) if log.timing != "none" else "",
        "rows": summary.rows,
        "percentiles_of": summary.percentiles_of,
        "flagged": bool(summary.flags & (Flag.OVERLOAD | Flag.INVALID)),
        "kind": kinds.get(kind.kind or ""),
        "spread": kind.spread_db is not None and format_number(kind.spread_db),
        "spread_of": kind.spread_of,
        "excess": kind.impulse_excess_db is not None and format_number(kind.impulse_excess_db),
        "has_thirds": tones is not None,
        "tones": "; ".join(f"{quantity_label(band)} (+{format_number(db)})" for band, db in (tones or {}).items()),
    }
