"""Labels for the cells that a record names, from the sheet as it stood at that time."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from labs.models import AuditRecord
from measurements.entry.common.directory import Directory
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import Field, Via
from measurements.entry.registry import lab_options, method_choices
from measurements.entry.session_sheet import evaluate
from measurements.models import Job, MethodSettings, Session, Site
from protocols.details import AMENDMENT_REASON, evaluate_details
from protocols.models import Protocol

Pairs = dict[str, list[Any]]


def differing(old: dict[str, Any] | None, new: dict[str, Any] | None) -> Pairs:
    old, new = old or {}, new or {}
    return {key: [old.get(key), new.get(key)] for key in old | new if old.get(key) != new.get(key)}


def cell_changes(entry: AuditRecord) -> Pairs:
    return entry.changes if entry.action == "typed" else differing(*entry.changes.get("values", [None, None]))


class Sheets:
    """Building a sheet is slow, so a session's last one serves for as long as it knows the keys."""

    def __init__(self) -> None:
        self.directory = Directory()
        self.latest: dict[int, Cells] = {}

    def rows(self, entry: AuditRecord) -> Iterator[tuple[str, str, str]]:
        """Label, old text and new text, in the sheet's order."""
        if not (pairs := cell_changes(entry)):
            return
        cells = self._cells(entry, pairs)
        for key in [*(key for key in cells.seen if key in pairs), *(key for key in pairs if key not in cells.seen)]:
            texts = [text or "" for text in pairs[key]]
            old, new = (cells.shown(key, text) for text in texts)
            if old == new:  # 54.3 retyped as 54,30 reads the same, so it is shown as typed.
                old, new = texts
            yield _label(cells, key), old, new

    def _cells(self, entry: AuditRecord, pairs: Pairs) -> Cells:
        if entry.object_type == Protocol._meta.label_lower:
            cells = evaluate_details(Protocol()).sheet.cells
            cells.read(AMENDMENT_REASON)
        elif entry.object_type == MethodSettings._meta.label_lower:
            cells = Cells({})
            for option in lab_options(entry.object_name):
                cells.read(option)
        elif (known := self.latest.get(entry.object_id)) and pairs.keys() <= known.seen.keys():
            cells = known
        else:
            cells = self.latest[entry.object_id] = self._session_cells(entry, pairs)
        return cells

    def _session_cells(self, entry: AuditRecord, pairs: Pairs) -> Cells:
        values = _values_after(entry) | {key: new or old for key, (old, new) in pairs.items()}
        values = {key: text for key, text in values.items() if text}
        # A deleted draft's method is gone with it: the one whose sheet knows the most cells is taken.
        jobs = list(Job.objects.filter(pk=entry.job_id or 0).select_related("site")) or [
            Job(method=method, site=Site(time_zone="UTC")) for method, _title in method_choices()
        ]
        sessions = (Session(pk=entry.object_id, job=job, values=values) for job in jobs)
        sheets = (evaluate(session, self.directory).sheet.cells for session in sessions)
        cells = max(sheets, key=lambda cells: len(values.keys() & cells.seen.keys()))
        self._read_adjustments(cells)
        return cells

    def _read_adjustments(self, cells: Cells) -> None:
        """A sheet offers them only with its row of limits, and either may have been deleted since."""
        offered = (item for limit_set in self.directory.limit_sets for item in limit_set.adjustments.all())
        names = {f"adjustment-{item.pk}": item.name for item in offered}
        for key in cells.values:
            if key.startswith("adjustment-") and key not in cells.seen:
                cells.read(Field(key, names.get(key) or _("Limit adjustment"), "flag", to=Via("limits")))


def _values_after(entry: AuditRecord) -> dict[str, Any]:
    """The session's cells now, with every later record undone."""
    values = Session.objects.filter(pk=entry.object_id).values_list("values", flat=True).first() or {}
    later = AuditRecord.objects.filter(
        job_id=entry.job_id, object_type=entry.object_type, object_id=entry.object_id, sequence__gt=entry.sequence
    )
    for each in later.only("action", "changes").order_by("-sequence").iterator():
        values |= {key: old for key, (old, _new) in cell_changes(each).items()}
    return values


def _label(cells: Cells, key: str) -> str:
    if key in cells.seen:
        return cells.label(key)
    return _("Reason for a deviation") if key.startswith("reason-") else _("Cell %(key)s") % {"key": key}
