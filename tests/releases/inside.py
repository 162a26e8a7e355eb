"""Runs inside an installation, in a process of its own."""

import json

from django.conf import settings
from django.urls import reverse

from labs.models import Lab, Member
from labs.scope import acting_as, in_lab
from labs.services import files
from measurements.entry.session_sheet import evaluate
from measurements.models import Session
from noiselab.api.tokens import create_token
from protocols import tasks
from protocols.models import Protocol, State
from protocols.register.history import trends_of
from protocols.sealing.verify import verify
from protocols.services import review
from protocols.services.retry import retry_issue
from tests.builders import session_of
from tests.cast import http_as
from tests.imports.files import added, enter, street


def enrich():
    """What the demo lacks: readings from a meter file, and an API token. Prints the token."""
    settings.TASK_MODE = "inline"
    with acting_as(engineer := Member.objects.get_by_natural_key("engineer@demo.example")):
        session = session_of(Protocol.objects.filter(state=State.DRAFT).first())
        enter(session, added(session, street()), "p1|p1.r|1", 3, over=session.values)
        print(create_token(engineer, "Release fixture"))


def describe():
    """What must read the same in every later release."""
    with in_lab(Lab.objects.get().pk):
        protocols = {p.pk: [p.state, p.number, p.pdf and p.pdf.sha256] for p in Protocol.objects.all()}
        sheets = {}
        for session in Session.objects.select_related("job__site"):
            found = evaluate(session)
            cells = found.sheet.cells
            sheets[session.pk] = [len(session.values), cells.errors, cells.hidden(), found.result["verdict"]]
    print(json.dumps({"protocols": protocols, "sheets": sheets}))


def use(token):
    """Every PDF verifies, every page opens, the token works, and unfinished work can be finished."""
    settings.TASK_MODE, settings.ALLOWED_HOSTS = "inline", ["testserver"]
    supervisor = Member.objects.get_by_natural_key("supervisor@demo.example")
    with acting_as(supervisor):
        http = http_as(supervisor)
        assert http.get("/api/v1/protocols/", headers={"Authorization": f"Bearer {token}"}).status_code == 200
        for protocol in Protocol.objects.all():
            pages = [protocol.get_absolute_url(), reverse("protocol-audit", args=[protocol.pk])]
            pages += [reverse("session", args=[session.pk]) for session in protocol.job.sessions.all()]
            for page in pages + [f"/v/{protocol.token}/"] * protocol.released:
                assert http.get(page).status_code == 200, page
            if protocol.released:
                assert protocol.publication.client_name == protocol.submission.snapshot["client"]["name"]
                stated = [stored["result"]["verdict"] or "" for stored in protocol.submission.results]
                assert protocol.verdict == ("exceeds" if "exceeds" in stated else max(stated))
                in_force = protocol.state == State.ISSUED
                assert in_force == any(
                    each.protocol == protocol.pk
                    for trend in trends_of(protocol.job.site)
                    for each in trend.measurements
                )
                assert http.get(reverse("site-edit", args=[protocol.job.site_id])).status_code == 200
            if protocol.pdf:
                report = verify(files.read(protocol.pdf))
                assert report.ok, (protocol.number, report.causes)

        unfinished = list(Protocol.objects.filter(state__in=[State.IN_REVIEW, State.APPROVED, State.FAILED]))
        tasks.sweep()
        retry_issue(Protocol.objects.get(state=State.FAILED))
        waiting = Protocol.objects.get(state=State.IN_REVIEW)
        assert http.get(reverse("review", args=[waiting.pk])).status_code == 200
        submission = waiting.submission
        if review.is_outdated(submission):
            submission = review.recalculate(supervisor, waiting, submission.pk)
        review.approve(supervisor, waiting, submission.pk)
        assert [Protocol.objects.get(pk=protocol.pk).state for protocol in unfinished] == [State.ISSUED] * 3
