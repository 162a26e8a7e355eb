"""The reasons for deviations. An earlier or a usual one is only offered: it prints once the engineer has taken it."""

from collections.abc import Iterable
from functools import partial

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.common.directory import Directory
from measurements.entry.engine.blocks import Button, digest
from measurements.entry.engine.fields import RECORDED, Field, first_few
from measurements.entry.engine.page import Evaluation
from measurements.entry.engine.sheet import Section
from measurements.entry.engine.wording import once_each
from measurements.models import UsualReason

PREFIX = "reason-"
# Before a reason's key: the cell that holds the one given at the visit that this one repeats.
EARLIER = "earlier-"
MAX_USUAL = 100
MAX_USUAL_LENGTH = 1000
MAX_OFFERED = 12


def ask(evaluation: Evaluation, directory: Directory) -> None:
    """One written reason for each check that gave a deviation, however many points it concerns."""
    messages: dict[str, list[str]] = {}
    clauses = {}
    for found in once_each(evaluation.findings):
        if found["severity"] == "deviation":
            messages.setdefault(found["code"], []).append(found["message"])
            clauses[found["code"]] = found["clause"]
    reasons = evaluation.sheet.printed["reasons"] = {}
    if not messages:
        return
    section = evaluation.sheet.section("reasons", _("Deviations from the method and their reasons"))
    for code, texts in messages.items():
        label = _label(clauses[code])
        hint = first_few(texts, 3, " ")
        reasons[code] = section.field(
            Field(f"{PREFIX}{code}", label, "long", required=True, help=hint, fresh=True, to=RECORDED)
        )
        usual = [reason.text for own in (code, "") for reason in directory.usual_reasons if reason.code == own]
        if not (typed := reasons[code]):
            _offer(section, f"{PREFIX}{code}", usual)
        elif typed not in usual:
            keep = partial(_keep, typed, code, clauses[code])
            section.add(Button(f"keep-{code}", _("Keep it as a usual reason"), keep))


def _label(clause: str) -> str:
    """Russian puts «п.» before a clause's number, but not before another document's name."""
    if clause[:1].isdigit():
        return _("Reason for the deviation from %(clause)s") % {"clause": clause}
    return _("Reason for the deviation from %(source)s") % {"source": clause}


def _offer(section: Section, key: str, usual: Iterable[str]) -> None:
    earlier = section.cells.values.get(f"{EARLIER}{key}", "").strip()
    for text in list(dict.fromkeys(filter(None, [earlier, *usual])))[:MAX_OFFERED]:
        wording = _("As last time: “%(text)s”") if text == earlier else _("Usual reason: “%(text)s”")
        label = wording % {"text": Truncator(text).chars(MAX_USUAL_LENGTH)}
        section.add(Button(f"{key}-{digest(text)}", label, partial(dict, {key: text})))


def _keep(text: str, code: str, clause: str) -> dict[str, str]:
    add_usual(text, code, clause)
    return {}


def add_usual(text: str, code: str = "", clause: str = "") -> None:
    if len(text) > MAX_USUAL_LENGTH:
        raise Refused(_("Use at most %(count)s characters.") % {"count": MAX_USUAL_LENGTH})
    with writing():
        if UsualReason.objects.filter(text=text, code=code).exists():
            return
        if UsualReason.objects.count() >= MAX_USUAL:
            raise Refused(_("A laboratory keeps at most %(count)s usual reasons.") % {"count": MAX_USUAL})
        UsualReason.objects.create(text=text, code=code, clause=clause)
