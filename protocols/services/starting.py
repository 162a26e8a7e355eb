"""Starting a job from a template, or as a repeat. What it did not get from a person is listed for confirmation."""

from collections.abc import Mapping, Sequence

from labs.models import Client, Member, writing
from measurements.entry.common.assumptions import ASSUMED
from measurements.entry.saving import Change, save_cells
from measurements.models import Session, Site
from measurements.services import presets
from measurements.services.periods import write
from measurements.services.sessions import add_session, present_staff, repeat_session, start_session
from protocols.details import evaluate_details
from protocols.models import Protocol
from protocols.services.drafts import current, new_protocol, pass_recurrence

Values = Mapping[str, str]
# They belong to one order.
NOT_REPEATED = ("basis", "basis_date", "witness")


def start(
    author: Member, method: str, client: Client, site: Site, details: Values, sessions: Sequence[Values]
) -> Protocol:
    """With no `sessions`, the job has one empty session."""
    with writing():
        protocol = new_protocol(author, method, client, site, values=_filled(details))
        for cells in sessions:
            start_session(protocol.job, _filled(cells))
        if not sessions:
            add_session(protocol.job)
    return protocol


def repeat(author: Member, source: Protocol) -> Protocol:
    """A draft for another visit, under a new order. The API's repeat is `drafts.repeat_protocol`."""
    with writing():
        source = current(source)
        filled = evaluate_details(source).sheet.cells.filled()
        kept = {key: text for key, field, text in filled if not field.fresh and key not in NOT_REPEATED}
        protocol = new_protocol(author, source.job.method, source.client, source.job.site, values=kept)
        for session in source.job.sessions.all():
            cells = presets.as_assumed(source.job.method, presets.standing(session) | present_staff())
            repeat_session(session, protocol.job, cells | presets.earlier_reasons(session.values))
        pass_recurrence(source, protocol)
    return protocol


def begin(protocol: Protocol, details: Values, sessions: Sequence[tuple[Session, Values]]) -> None:
    """Call inside `writing()`, once it is known that the sheets are as their author saw them."""
    changes = [Change(key, text, [protocol.values.get(key, "")]) for key, text in details.items()]
    save_cells(Protocol, protocol.pk, changes)
    for session, cells in sessions:
        write(session, dict(cells))


def awaits_confirmation(protocol: Protocol) -> bool:
    return protocol.is_editable and protocol.job.sessions.filter(values__has_key=ASSUMED.key).exists()


def _filled(cells: Values) -> dict[str, str]:
    return {key: text for key, text in cells.items() if text}
