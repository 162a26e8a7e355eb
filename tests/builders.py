"""Protocols for tests, made by the real services from the methods' demo examples."""

import json

from labs.models import Member, Role
from labs.scope import acting_as
from measurements.entry.common.demo import Kit
from measurements.entry.registry import standard
from measurements.models import Instrument
from protocols.examples import draft_example, make_kit, type_in
from protocols.services import review
from protocols.services.drafts import current

__all__ = ["draft", "indoor_draft", "issued", "outdoor_draft", "session_of", "submitted", "sync", "type_in"]


def kit_of(lab):
    found = [
        Instrument.objects.filter(kind=kind, serial__startswith="000").first()
        for kind in ("meter", "calibrator", "weather")
    ]
    return Kit(*found, lab.today().fromordinal(lab.today().toordinal() - 3)) if all(found) else make_kit(lab.today())


def draft(engineer, customer, method="gost-23337-2014", index=0):
    """A draft that is ready to submit."""
    with acting_as(engineer):
        kit = kit_of(engineer.lab)
        return draft_example(engineer, customer, method, standard(method).examples(kit)[index], kit)


def outdoor_draft(engineer, customer):
    """Fluctuating noise at four points, by day and by night."""
    return draft(engineer, customer)


def indoor_draft(engineer, customer):
    """Steady noise in octaves at one point. Unlike the demo's, its limits are not lowered, and it complies."""
    with acting_as(engineer):
        kit, method = kit_of(engineer.lab), "gost-23337-2014"
        example = standard(method).examples(kit)[1]
        example.sessions[0].update(kit.own_equipment(applies=False))
        return draft_example(engineer, customer, method, example, kit)


def session_of(protocol):
    return protocol.job.sessions.select_related("job__site").first()


def submitted(protocol):
    with acting_as(protocol.author):
        review.submit(protocol.author, protocol)
    return current(protocol)


def issued(protocol, supervisor=None):
    """Submit, approve and issue a draft."""
    supervisor = supervisor or Member.objects.filter(role=Role.SUPERVISOR).first()
    protocol = submitted(protocol)
    with acting_as(supervisor):
        review.approve(supervisor, protocol, protocol.submission_id)
    protocol = current(protocol)
    assert protocol.state == "issued", protocol.failure
    return protocol


def sync(http, url, changes=(), **extra):
    """Save as the page does. Each change is (key, text, the text it was typed over)."""
    body = {
        "version": 0,
        "changes": [{"key": key, "text": text, "over": [over]} for key, text, over in changes],
        **extra,
    }
    return http.post(url, json.dumps(body), content_type="application/json", headers={"Accept": "application/json"})
