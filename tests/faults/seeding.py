"""Made-up data, put in by a process of the installation itself."""

import json

from labs.models import Client, Role, writing
from labs.scope import acting_as, in_lab
from measurements.entry.saving import index_session
from measurements.models import Job
from protocols.models import Protocol, State, Submission
from protocols.services.drafts import new_protocol
from protocols.snapshot import calculate_results, freeze
from tests.builders import indoor_draft, session_of
from tests.cast import make_lab, make_member


def seed(drafts, engineers=0, in_review=0):
    lab = make_lab()
    with in_lab(lab.pk):
        customer = Client.objects.create(name="ООО «Заказчик»", legal_address="г. Примерск", inn="0000000000")
        engineer = make_member(Role.ENGINEER, "engineer")
        for role, login in [(Role.SUPERVISOR, "supervisor"), (Role.ADMIN, "head")]:
            make_member(role, login)
        make_member(Role.CLIENT, "client", customer)
        for number in range(engineers):
            make_member(Role.ENGINEER, f"engineer{number}")
    with acting_as(engineer), writing():
        source = indoor_draft(engineer, customer)
        snapshot = freeze(source)
        frozen = {"snapshot": snapshot, "results": calculate_results(snapshot), "pending": False}
        made = {"drafts": [_copy(source) for _ in range(drafts)]}
        print(json.dumps(made | {"in_review": [_copy(source, frozen) for _ in range(in_review)]}))


def _copy(source, frozen=None):
    """Far quicker than typing each in and submitting it."""
    copy = new_protocol(source.author, source.job.method, source.client, source.job.site, values=source.values)
    session = session_of(source)
    session.pk, session.job = None, copy.job
    session.save()
    if frozen:
        submission = Submission.objects.create(protocol=copy, submitted_by=source.author, **frozen)
        Protocol.objects.filter(pk=copy.pk).update(state=State.IN_REVIEW, submission=submission)
        Job.objects.filter(pk=copy.job_id).update(locked=True)
        return {"id": copy.pk, "submission": submission.pk}
    index_session(session)
    return {"id": copy.pk, "job": copy.job_id, "session": session.pk, "token": copy.token}
