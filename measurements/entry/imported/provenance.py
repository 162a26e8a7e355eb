"""Where a session's imported cells came from: for the grid, the case and the snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from measurements.entry.engine.fields import Field, parse_number
from measurements.entry.engine.sheet import Mark, Sheet
from measurements.entry.imported.levels import NOTES
from measurements.entry.imported.targets import find_slot, role_of, targets, wanted
from measurements.meters.analysis.spans import DAY_BEGINS_S, NIGHT_BEGINS_S, SLIVER_S
from measurements.meters.log import DAY_S, to_seconds
from measurements.models import ImportedReading, Recording, Session
from measurements.recordings import axis
from measurements.recordings.logs import warnings_of


@dataclass
class Source:
    """An imported reading as the sheet stands now. `keys` are its cells that are shown, or none if all are empty."""

    reading: ImportedReading
    label: str
    keys: list[str]
    edits: list[dict[str, str]]
    stale: bool

    @property
    def when(self) -> str:
        span = axis.span_text(self.reading.recording.facts["timing"], self.reading.start_s, self.reading.end_s)
        return ", ".join(filter(None, (self.reading.answers.get("group"), span)))

    @property
    def group(self) -> tuple[str, str]:
        """Groups of one file may run side by side in time."""
        return self.reading.answers.get("role", "reading"), self.reading.answers.get("group", "")

    @property
    def is_background(self) -> bool:
        return role_of(*self.reading.slot.split("|")[:2]) == "background"

    @property
    def has_fast_maximum(self) -> bool:
        """Whether a cell still holds the LAFmax that stands in for a Slow maximum."""
        edited = {edit["key"] for edit in self.edits}
        return "fast" in self.reading.notes and any(
            text and quantity == "LASmax" and key in self.keys and key not in edited
            for key, (text, quantity) in self.reading.cells.items()
        )

    @property
    def notes(self) -> list[str]:
        return [_(NOTES[code]) for code in self.reading.notes if code in NOTES]


def same_number(text: str, imported: str) -> bool:
    return text == imported or (parse_number(text) is not None and parse_number(text) == parse_number(imported))


def is_stale(reading: ImportedReading, fields: Mapping[str, Field], case: Mapping[str, Any]) -> bool:
    """Its file was read anew, an exclusion changed, or a column now takes another quantity."""
    return reading.basis != reading.recording.basis(reading.start_s, reading.end_s) or any(
        text and key in fields and wanted(fields[key], case) != quantity
        for key, (text, quantity) in reading.cells.items()
    )


def sources(session: Session, sheet: Sheet, case: Mapping[str, Any]) -> list[Source]:
    if not session.pk or not getattr(session, "has_imports", True):
        return []
    readings = ImportedReading.objects.filter(session=session).select_related("recording__file")
    found, values = [], sheet.cells.values
    offered = None
    for reading in readings.defer("recording__preview", "recording__details"):
        offered = offered or targets(sheet)
        slot = find_slot(offered, reading.slot)
        fields = slot.fields if slot else {}
        shown = {key: text for key, (text, _quantity) in reading.cells.items() if key in fields}
        keys = [key for key, text in shown.items() if text or key in values] if values.keys() & shown.keys() else []
        edits = [
            {
                "key": key,
                "label": sheet.cells.label(key) if key in sheet.cells.seen else f"{slot.label}: {fields[key].label}",
                "imported": fields[key].show(shown[key]),
                "text": fields[key].show(values.get(key, "")),
            }
            for key in keys
            if slot and not same_number(values.get(key, ""), shown[key])
        ]
        stale = bool(keys) and is_stale(reading, fields, case)
        found.append(Source(reading, slot.label if slot else "", keys, edits, stale))
    return found


def add_to(sheet: Sheet, session: Session, case: dict[str, Any]) -> None:
    """Mark the cells, give the case its `recordings`, and have the snapshot keep `imports`."""
    used = [source for source in sources(session, sheet, case) if source.keys]
    if not used:
        return
    recordings = list(dict.fromkeys(source.reading.recording for source in used))
    case["recordings"] = [
        {"name": item.file.name, "sha256": item.file.sha256, "serial": item.facts["serial"]} for item in recordings
    ]
    for source in used:
        origin = f"{source.reading.recording}, {source.when}"
        sheet.marks.append(Mark("stale" if source.stale else "imported", origin, source.keys))
        for edit in source.edits:
            title = _("Edited by hand. Imported: %(value)s (%(source)s)") % {
                "value": edit["imported"] or "—",
                "source": origin,
            }
            sheet.marks.append(Mark("edited", title, [edit["key"]]))
        if source.stale:
            message = _("%(row)s: the imported values are out of date. Recalculate them under “Meter files”.")
            sheet.problems.append(message % {"row": source.label})
        if _mixes_groups(source.reading):
            message = _("%(row)s: the file has several points or periods. Check that this stretch holds only one.")
            sheet.warnings.append(message % {"row": source.label})
        if _outside_period(source.reading, case.get("period")):
            message = _("%(row)s: the stretch %(span)s runs outside this session's period of the day.")
            sheet.warnings.append(message % {"row": source.label, "span": source.when})
    if outside := [source for source in used if _outside_visit(source.reading, case)]:
        message = _("By the meter's clock, some readings lie outside the session's date and times: %(row)s, %(span)s.")
        sheet.warnings.append(message % {"row": outside[0].label, "span": outside[0].when})
    sheet.warnings += _counted_twice(used)
    if any(source.has_fast_maximum for source in used):
        sheet.warnings.append(_("LAFmax stands in for the Slow maximum. The protocol prints this as a deviation."))
    sheet.finishers.append(partial(_freeze, sheet, recordings, used))


def _counted_twice(used: list[Source]) -> list[str]:
    ordered = sorted(used, key=lambda source: (source.reading.recording_id, source.group, source.reading.start_s))
    return [
        _("%(first)s and %(second)s are taken from the same time of one file.")
        % {"first": one.label, "second": other.label}
        for one, other in pairwise(ordered)
        if one.reading.recording_id == other.reading.recording_id
        and one.group == other.group
        # One background may serve several points.
        and not (one.is_background and other.is_background and _rows(one) != _rows(other))
        and one.reading.slot != other.reading.slot
        and other.reading.start_s < one.reading.end_s - SLIVER_S
    ]


def _mixes_groups(reading: ImportedReading) -> bool:
    """Whether several rows were taken from a file with groups, with no regard to them."""
    facts = reading.recording.facts
    groups = sum(group["role"] == "reading" for group in facts.get("groups", ()))
    is_one_row = facts["timing"] == "none" and reading.end_s - reading.start_s <= 1
    return groups > 1 and "role" not in reading.answers and not is_one_row


def _rows(source: Source) -> str:
    """The point's group of rows or, where each point is a named row, that row."""
    return source.reading.slot.rpartition("|")[0] if "." in source.reading.slot else source.reading.slot


def _outside_visit(reading: ImportedReading, case: Mapping[str, Any]) -> bool:
    if reading.recording.facts["timing"] != "dated" or not (case.get("started_at") and case.get("ended_at")):
        return False
    start, end = (to_seconds(datetime.fromisoformat(case[key])) for key in ("started_at", "ended_at"))
    # A session's times are whole minutes.
    return reading.start_s <= start - 60 or reading.end_s >= end + 60


def _outside_period(reading: ImportedReading, period: str | None) -> bool:
    if period not in ("day", "night") or reading.recording.facts["timing"] not in ("dated", "clock"):
        return False
    begins, ends = (DAY_BEGINS_S, NIGHT_BEGINS_S) if period == "day" else (NIGHT_BEGINS_S, DAY_S + DAY_BEGINS_S)
    return (reading.start_s - begins) % DAY_S + reading.end_s - reading.start_s > ends - begins + 1


def _freeze(sheet: Sheet, recordings: list[Recording], used: list[Source], _result: object) -> None:
    sheet.printed["imports"] = {
        "files": [_file(item, [source for source in used if source.reading.recording == item]) for item in recordings],
        "edits": [edit for source in used for edit in source.edits],
        "fast_maxima": list(dict.fromkeys(str(source.reading.recording) for source in used if source.has_fast_maximum)),
    }


def _file(recording: Recording, used: list[Source]) -> dict[str, Any]:
    """With its time history go all its exclusions; without it, those that bear on these readings."""
    facts, spans = recording.facts, [(source.reading.start_s, source.reading.end_s) for source in used]
    overview = {**recording.details["overview"], "timing": facts["timing"], "span": facts["span"]}
    return {
        **{name: getattr(recording.file, name) for name in ("name", "sha256", "size")},
        "file_id": recording.file_id,
        "format": facts["format"],
        "serial": facts["serial"],
        "warnings": warnings_of(recording, by_groups=all("role" in source.reading.answers for source in used)),
        "notes": list(dict.fromkeys(note for source in used for note in source.notes)),
        "readings": [
            {"slot": source.reading.slot, "label": source.label, "when": source.when, "start": start, "end": end}
            | {"keys": source.keys, "edited": bool(source.edits)}
            for source, (start, end) in zip(used, spans, strict=True)
        ],
        "exclusions": [
            {**item, "when": axis.span_text(facts["timing"], item["start"], item["end"])}
            for item in recording.exclusions
            if recording.in_protocol or any(item["start"] < end and start < item["end"] for start, end in spans)
        ],
        "history": overview if recording.in_protocol else None,
    }
