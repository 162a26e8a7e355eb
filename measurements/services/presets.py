"""The cells that a session starts with when it comes from a template or repeats an earlier one."""

from collections.abc import Iterable, Mapping

from measurements.entry.common import assumptions, reasons, titles
from measurements.entry.common.assumptions import ASSUMED
from measurements.entry.common.directory import Directory
from measurements.entry.common.plan_fields import UNCHECKED
from measurements.entry.engine.fields import RECORDED, Field, Via
from measurements.entry.engine.sheet import Sheet
from measurements.entry.registry import standard
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, Job, LimitRow, Session, Site

Values = Mapping[str, str]
# They tell a job's sessions apart. The times are checked against the period, so it needs no confirming.
OWN = ("title", "period")
# Listed even where nothing could be assumed.
ALWAYS_LISTED = ("limit", "meter", "calibrator")


def laid_out(method: str, values: Values, directory: Directory | None = None) -> Sheet:
    """The sheet of a session that does not exist yet."""
    session = Session(job=Job(method=method, site=Site(time_zone="UTC")), values=dict(values))
    session.has_imports = False  # type: ignore[attr-defined]
    return evaluate(session, directory).sheet


def standing(session: Session) -> dict[str, str]:
    """The cells that hold for another visit to the same place."""
    sheet, observed = evaluate(session).sheet, (*standard(session.job.method).observed, ASSUMED.key)
    seen = sheet.cells.seen
    cells = {
        key: text
        for key, text in session.values.items()
        if key in seen and not seen[key][0].fresh and key not in observed
    }
    is_night = "period" in seen and sheet.case.get("period") == "night"
    # The times that made it the night are not kept. A lone session with a plain name may be repeated at any hour.
    if is_night and (titles.period_named(cells.get("title", "")) == "night" or session.job.sessions.count() > 1):
        cells["period"] = "night"
    return cells


def for_template(session: Session) -> dict[str, str]:
    """The cells that may hold for another place: choices and descriptions, and nothing that was measured."""
    cells = evaluate(session).sheet.cells
    return {
        key: text
        for key, text in standing(session).items()
        if key not in cells.errors and _is_assumable(cells.seen[key][0])
    }


def _is_assumable(field: Field) -> bool:
    if field.kind in ("choice", "flag"):
        return field.to != Via("instruments") and field.key != UNCHECKED.key
    # Any other text that the calculation reads is a measurement, such as a room's size or an outline.
    return field.kind in ("text", "long") and not field.reader and (field.to is RECORDED or field.key == "name")


def earlier_reasons(values: Values) -> dict[str, str]:
    """The cells by which a repeat offers this session's reasons, and those that it was offered itself."""
    offered = {key: text for key, text in values.items() if key.startswith(reasons.EARLIER + reasons.PREFIX)}
    return offered | {reasons.EARLIER + key: text for key, text in values.items() if key.startswith(reasons.PREFIX)}


def as_assumed(method: str, values: Values, directory: Directory | None = None) -> dict[str, str]:
    """These cells, all listed for confirmation."""
    found = assumptions.items(laid_out(method, values, directory))
    keys = [item.key for item in found if (item.text or item.key in ALWAYS_LISTED) and item.key not in OWN]
    return {**values, ASSUMED.key: " ".join(keys)}


def still_offered(method: str, values: Values, directory: Directory) -> dict[str, str]:
    """Without the choices that the lab has removed or archived since."""
    kept = dict(values)
    rows = {str(row.pk) for found in directory.limit_sets if not found.archived for row in found.rows.all()}
    if kept.get("limit") not in rows:
        kept.pop("limit", None)
    errors = laid_out(method, kept, directory).cells.errors
    return {key: text for key, text in kept.items() if key not in errors}


def limit_row(place: str) -> LimitRow | None:
    """The row for this place: of a confirmed set, if there is one, and of the newest."""
    rows = LimitRow.objects.filter(place=place, limit_set__archived=False).select_related("limit_set")
    return max(rows, key=lambda row: (bool(row.limit_set.confirmed_at), row.limit_set_id, -row.pk), default=None)


def likely_instruments(last_used: Values, offered: Iterable[Instrument]) -> dict[str, str]:
    """Those used last, else the lab's only one of a kind. Of several meters none is guessed: the files name it."""
    in_service, cells = [item for item in offered if not item.archived], {}
    for kind in {item.kind for item in in_service}:
        alike = [item for item in in_service if item.kind == kind]
        for item in alike:
            key, text = (kind, str(item.pk)) if kind in ("meter", "calibrator") else (f"instrument-{item.pk}", "1")
            is_only = len(alike) == 1 and kind in ("meter", "calibrator", "weather")
            if is_only or (kind != "meter" and last_used.get(key) == text):
                cells[key] = text
    return cells
