"""Adding, copying and removing the sessions of a job."""

import re
from collections.abc import Mapping

from django.utils import translation
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from labs.scope import current_actor
from measurements.entry.registry import standard
from measurements.entry.saving import index_session, open_for_writing
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, Job, Session
from measurements.recordings.copying import copy_imports

MAX_SESSIONS = 50
_OF_A_POINT = re.compile(r"p\d+[.:]")


def add_session(job: Job) -> Session:
    """A new session, with the site's plan and points and the instruments that its author used last."""
    return start_session(job, {**_only_instruments(), **last_instruments(), **present_staff()})


def start_session(job: Job, cells: Mapping[str, str]) -> Session:
    """A new session with these cells and the site's plan. The site's own points, if it has any, replace theirs."""
    with writing():
        values = standard(job.method).start(job.site)
        has_points = any(map(_OF_A_POINT.match, values))
        with translation.override("ru"):
            values["title"] = _("Session %(number)s") % {"number": job.sessions.count() + 1}
        values |= {key: text for key, text in cells.items() if not (has_points and _OF_A_POINT.match(key))}
        return _create(job, values, job.site.plan_id)


def repeat_session(source: Session, job: Job, cells: Mapping[str, str]) -> Session:
    """A new session with these cells and the source's plan."""
    with writing():
        return _create(job, dict(cells), source.plan_id)


def copy_session(source: Session, job: Job, *, with_readings: bool) -> Session:
    """Without readings, the copy lacks all that is measured anew: date, weather, calibration, levels, reasons."""
    with writing():
        source = Session.objects.select_related("job__site").get(pk=source.pk)
        values = dict(source.values)
        if not with_readings:
            seen = evaluate(source).sheet.cells.seen
            values = {key: text for key, text in values.items() if key in seen and not seen[key][0].fresh}
            values |= present_staff()
        if source.job_id == job.pk:
            with translation.override("ru"):
                values["title"] = _("%(title)s (copy)") % {"title": str(source)[:250]}
        amends = with_readings and source.job_id != job.pk
        session = _create(job, values, source.plan_id, (source.origin_id or source.pk) if amends else None)
        if with_readings:
            copy_imports(source, session)
        return session


def remove_session(session: Session) -> None:
    with writing():
        job = open_for_writing(session.job_id)
        if job.sessions.count() == 1:
            raise Refused(_("A protocol needs at least one session."))
        for row in [*session.imported.all(), session]:
            row.delete()


def _create(job: Job, values: dict[str, str], plan_id: int | None, origin_id: int | None = None) -> Session:
    job = open_for_writing(job.pk)
    if job.sessions.count() >= MAX_SESSIONS:
        raise Refused(_("A protocol holds at most %(count)s sessions.") % {"count": MAX_SESSIONS})
    session = Session.objects.create(job=job, values=values, plan_id=plan_id, origin_id=origin_id)
    index_session(session)
    return session


def present_staff() -> dict[str, str]:
    actor = current_actor()
    return {f"staff-{actor.pk}": "1"} if actor else {}


def _only_instruments() -> dict[str, str]:
    """The meter and the calibrator, where the lab has no other."""
    found = {kind: Instrument.objects.filter(kind=kind, archived=False)[:2] for kind in ("meter", "calibrator")}
    return {kind: str(items[0].pk) for kind, items in found.items() if len(items) == 1}


def last_instruments() -> dict[str, str]:
    recent = Session.objects.order_by("-id").values_list("values", flat=True)[:20]
    own: dict[str, str] = next(
        (values for values in recent if present_staff().items() <= values.items() and "meter" in values), {}
    )
    return {key: text for key, text in own.items() if key in ("meter", "calibrator") or key.startswith("instrument-")}
