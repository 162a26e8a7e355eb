from measurements.models import UsualReason
from protocols.services import starting
from protocols.services.templates import save_template
from tests.builders import indoor_draft, session_of
from tests.permissions.table import STAFF, Route


def draft(cast):
    return indoor_draft(cast.engineer, cast.customer)


def repeated(cast):
    return [starting.repeat(cast.engineer, draft(cast)).pk]


def session(cast):
    return [session_of(draft(cast)).pk]


ROUTES = [
    *(Route("protocol-begin", STAFF, repeated, method) for method in ("get", "post")),
    Route("job-template-save", STAFF, lambda cast: [draft(cast).pk]),
    Route("job-template-save", STAFF, lambda cast: [draft(cast).pk], "post", lambda cast: {"name": "x"}),
    Route("session-period", STAFF, session),
    Route("session-period", STAFF, session, "post", lambda cast: {"period": "day"}),
    Route("job-templates", STAFF),
    Route("job-template-delete", STAFF, lambda cast: [save_template(draft(cast), "x").pk], "post"),
    Route("usual-reason-delete", STAFF, lambda cast: [UsualReason.objects.create(text="x").pk], "post"),
]
