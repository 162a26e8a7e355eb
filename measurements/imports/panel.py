"""What the panel of a session's page shows."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_given, format_number
from measurements.entry.engine.blocks import digest
from measurements.entry.imported.provenance import Source, sources
from measurements.entry.imported.targets import targets
from measurements.entry.session_sheet import evaluate
from measurements.imports import known
from measurements.meters import Flag, analysis
from measurements.meters.quantities import MAXIMA, centre_of
from measurements.models import ImportedReading, Recording, Session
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
    offers = known.offers(session, evaluation)
    entered = _entered_files(recordings, session.job_id)
    # Readings of this session whose cells have been emptied leave their file free to be entered again.
    elsewhere = set(
        ImportedReading.objects.filter(recording__job=session.job_id)
        .exclude(session=session)
        .values_list("recording", flat=True)
    )
    return {
        "session": session,
        "locked": session.job.locked,
        "files": [
            _file(item, found)
            | {"in_other_session": item.pk in elsewhere, "in_other_protocol": entered.get(item.file.sha256) is False}
            for item in recordings
        ],
        "sources": found,
        "is_stale": any(source.stale for source in found),
        "times": offers.get("times"),
        "offers": list(offers.values()),
        "targets": [(target.label, target.choices()) for target in targets(evaluation.sheet).values()],
    }


def _file(recording: Recording, found: list[Source]) -> dict[str, Any]:
    used = [source for source in found if source.reading.recording_id == recording.pk and source.keys]
    item: dict[str, Any] = {"recording": recording, "used": bool(used)}
    if outline := recording.preview.get("outline"):
        is_asking = recording.state == Recording.State.ASKING and recording.preview.get("question") == "roles"
        item["table"] = {"name": str(recording), "digest": digest(outline), "asks": is_asking}
    if recording.state != Recording.State.READY:
        return item
    facts = recording.facts
    return item | {
        "when": axis.span_text(facts["timing"], *facts["span"]),
        "levels": [
            (name, format_number(level)) for name, level in facts["levels"].items() if name in ("LAeq", *MAXIMA)
        ],
        "warnings": logs.warnings_of(recording, by_groups=True),
        "has_groups": len(facts.get("groups", ())) > 1,
        "view": {
            "name": str(recording),
            "log": facts["log"],
            "timing": facts["timing"],
            "grouped": len(facts.get("groups", ())) > 1,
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


def _entered_files(recordings: list[Recording], job_id: int) -> dict[str, bool]:
    """By SHA-256, the files that the lab has taken readings from, and whether it did so in this protocol."""
    readings = ImportedReading.objects.filter(recording__file__sha256__in=[item.file.sha256 for item in recordings])
    pairs = set(readings.order_by().values_list("recording__file__sha256", "recording__job").distinct())
    return {sha256: (sha256, job_id) in pairs for sha256, _job in pairs}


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
