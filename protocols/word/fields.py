"""What a Word template can name, and a job's values for it. Every value is text; one that is not known is empty."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from labs.models import Client, Lab
from measurements.acoustics.rounding import ABSENT, format_day
from measurements.certificates import without_sign
from measurements.directory.fields import label_of
from measurements.entry.common.printing import PrintedSession, shared_by
from measurements.models import Instrument, Site
from protocols.characters import WORD_BULLETS
from protocols.details import ORDER
from protocols.models import Protocol
from protocols.snapshot import freeze


class Many(NamedTuple):
    """A list. `item` is the name that the page of fields gives to each of its items."""

    label: Any
    item: str
    fields: dict[str, Any]


def _labels(model: Any, names: str) -> dict[str, Any]:
    return {name: label_of(model, name) for name in names.split()}


BULLETS = str.maketrans(WORD_BULLETS)
PERSON = {"name": _("Full name"), "post": _("Post")}
STAFF = Many(_("Measured by"), "person", PERSON)
INSTRUMENTS = Many(
    _("Instruments"),
    "instrument",
    _labels(Instrument, "model maker serial") | {"verification": _("Verification certificate")},
)
SESSION = {
    "title": _("Measurement session"),
    "date": _("Date"),
    "when": _("Date and time of the measurements"),
    "weather": _("Weather"),
    "calibration": _("Calibration"),
    "limits": _("Permissible levels"),
    "staff": STAFF,
    "instruments": INSTRUMENTS,
    "points": Many(_("Points"), "point", {"name": _("Name"), "description": _("Description")}),
    "sources": Many(_("Noise sources"), "source", {"name": _("Name"), "mode": _("How the source works")}),
    "answers": Many(_("Every filled cell of the sheet"), "answer", {"label": _("Name"), "text": _("Value")}),
}
FIELDS: dict[str, Any] = {
    "today": _("The day on which the template is filled"),
    "protocol": {
        "number": _("Number, from approval on"),
        "date": _("Issue date"),
        "status": _("Status"),
        "method": _("Method"),
        "replaces": _("Number of the protocol that it replaces"),
        "link": _("Public verification page"),
    },
    "lab": _labels(Lab, "name legal_name address phone email inn ogrn accreditation_number"),
    "client": _labels(Client, "name legal_address actual_address inn ogrn contacts"),
    "site": _labels(Site, "name address description"),
    "order": {field.key: field.label for field in ORDER},
    "author": PERSON,
    "approver": PERSON,
    "staff": STAFF,
    "instruments": INSTRUMENTS,
    "sessions": Many(_("Measurement sessions"), "session", SESSION),
}
GROUPS = {
    "today": _("Date"),
    "protocol": _("Protocol"),
    "lab": _("Laboratory"),
    "client": _("Client"),
    "site": _("Site"),
    "order": _("The order"),
    "author": _("Author"),
    "approver": _("Who approved"),
    **{name: many.label for name, many in FIELDS.items() if isinstance(many, Many)},
}


def sample(fields: Any = FIELDS) -> Any:
    """Data with every field, each holding its label, and one item in each list."""
    if isinstance(fields, Many):
        return [sample(fields.fields)]
    return {name: sample(each) for name, each in fields.items()} if isinstance(fields, dict) else str(fields)


def tags(path: str, fields: Any) -> Iterator[tuple[str, Any]]:
    """Each tag as it is typed, with its label."""
    if isinstance(fields, Many):
        yield f"{{% for {fields.item} in {path} %}}", fields.label
        yield from tags(fields.item, fields.fields)
        yield "{% endfor %}", ""
    elif isinstance(fields, dict):
        for name, each in fields.items():
            yield from tags(f"{path}.{name}", each)
    else:
        yield f"{{{{ {path} }}}}", fields


@translation.override("ru")
def job_data(protocol: Protocol) -> dict[str, Any]:
    """From the snapshot once the protocol is submitted, so that a paper agrees with it."""
    submission = protocol.frozen
    snapshot = submission.snapshot if submission else freeze(protocol)
    sessions = [PrintedSession(number, data, None, False) for number, data in enumerate(snapshot["sessions"], 1)]
    data = {
        **snapshot,
        "today": format_day(protocol.lab.today()),
        "protocol": {
            "number": protocol.number,
            "date": protocol.issued_on and format_day(protocol.issued_on),
            "status": protocol.get_state_display(),
            "method": snapshot["method"]["citation"] or snapshot["method"]["title"],
            "replaces": (snapshot["replaces"] or {}).get("number"),
            "link": protocol.released and f"{settings.PUBLIC_URL}/v/{protocol.token}/",
        },
        "order": {key: cell["text"] for key, cell in snapshot["details"]["cells"].items()},
        "approver": submission and submission.approval,
        "staff": [each.item for each in shared_by(sessions, lambda session: session.data.get("staff", []))],
        "instruments": [each.item for each in shared_by(sessions, _instruments)],
        "sessions": [_session(session) for session in sessions],
    }
    return _only(FIELDS, data)


def _only(fields: Any, value: Any) -> Any:
    if isinstance(fields, Many):
        return [_only(fields.fields, item) for item in value or []]
    if isinstance(fields, dict):
        return {name: _only(each, (value or {}).get(name)) for name, each in fields.items()}
    return str(value or "").translate(BULLETS)


def _instruments(session: PrintedSession) -> Iterator[dict[str, Any]]:
    for item in session.data.get("instruments", []):
        found = (
            f"№ {without_sign(each['number'])} до {format_day(each['valid_until'])}" for each in item["verifications"]
        )
        yield item | {"verification": "; ".join(found)}


def _sides(session: PrintedSession) -> Iterator[dict[str, Any]]:
    """They stand for the points where a method measures along the sides of a site."""
    for side, printed in zip(session.case.get("sides", []), session.data.get("sides", []), strict=False):
        yield {"name": f"Сторона {side['name']}", "description": printed.get("faces")}


def _session(session: PrintedSession) -> dict[str, Any]:
    limits = session.data.get("limits")
    days = [(f"{day.date}: " if day.date else "", day) for day in session.days]
    return {
        **session.data,
        "weather": "\n".join(date + day.weather for date, day in days if day.weather),
        "calibration": "\n".join(date + day.calibration for date, day in days if day.calibration),
        "date": session.text.get("date"),
        "when": "" if session.when == ABSENT else session.when,
        "limits": limits and f"{limits['place']}; {session.limit_period}. {session.limit_source}",
        "instruments": _instruments(session),
        "points": session.data.get("points") or _sides(session),
        "answers": session.data["cells"].values(),
    }
