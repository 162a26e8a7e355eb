"""A visit's day and night sessions: the same place and points, measured in the other period of the day."""

import re

from django.utils import translation
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.engine.page import Evaluation
from measurements.entry.registry import standard
from measurements.entry.saving import Change, save_cells
from measurements.entry.session_sheet import evaluate
from measurements.models import Session
from measurements.services.sessions import copy_session

PERIODS = ("day", "night")
# Sessions that disagree on one of these are at different places. An empty cell disagrees with nothing.
_PLACE = re.compile(r"place|place_text|p\d+:(name|description)")
_PERIOD_WORDS = re.compile(r"(?i)\b(день|дн[её]м|дневн\w+|ночь|ночью|ночн\w+|day|night)\b")


def period_of(evaluation: Evaluation) -> str:
    """The session's period, or "" where its method has none."""
    if "period" not in evaluation.sheet.cells.seen:
        return ""
    return (evaluation.case or {}).get("period") or "day"


def session_of_period(session: Session, period: str) -> Session | None:
    """The job's other session at the same place in this period; the latest, if there are several."""
    place = {key: text.strip() for key, text in session.values.items() if _PLACE.fullmatch(key)}
    others = Session.objects.select_related("job__site").filter(job=session.job_id).exclude(pk=session.pk)
    for other in others.order_by("-id"):
        is_same_place = all(other.values.get(key, text).strip() == text for key, text in place.items())
        if is_same_place and period_of(evaluate(other)) == period:
            return other
    return None


def add_period(session: Session, period: str) -> Session:
    """The session of the same place in this period. If there is none, a copy without readings becomes it."""
    with writing():
        session = Session.objects.select_related("job__site").get(pk=session.pk)
        own = period_of(evaluate(session))
        if not own or period not in PERIODS:
            raise Refused(_("This method has no day and night sessions."))
        if found := session if own == period else session_of_period(session, period):
            return found
        with translation.override("ru"):
            if re.sub(r"\d+", "#", str(session)) == _("Session %(number)s") % {"number": "#"}:
                session = write(session, {"title": title_of(own)})
            place = _PERIOD_WORDS.sub("", str(session)).strip(" ,()")[:250]
            title = f"{place}, {title_of(period).lower()}" if place else title_of(period)
        twin = copy_session(session, session.job, with_readings=False)
        unobserved = dict.fromkeys(standard(session.job.method).observed, "")
        return write(twin, {**unobserved, "title": title, "period": period, "day_for_night": ""})


def title_of(period: str) -> str:
    return _("Night") if period == "night" else _("Day")


def write(session: Session, cells: dict[str, str]) -> Session:
    """Set cells over whatever they hold. Call it inside `writing()`."""
    values = Session.objects.get(pk=session.pk).values
    return save_cells(Session, session.pk, [Change(key, text, [values.get(key, "")]) for key, text in cells.items()])[0]
