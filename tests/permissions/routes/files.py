from measurements.services.attachments import attach
from tests.builders import indoor_draft, session_of
from tests.directory.records import plan_upload
from tests.permissions.table import STAFF, Route


def session(cast):
    return [session_of(indoor_draft(cast.engineer, cast.customer)).pk]


def job(cast):
    return [indoor_draft(cast.engineer, cast.customer).job_id]


def attachment(cast):
    return [attach(indoor_draft(cast.engineer, cast.customer).job, plan_upload()).pk]


ROUTES = [
    Route("session-plan", STAFF, session),
    Route("session-plan-upload", STAFF, session, "post", lambda cast: {"picture": plan_upload()}),
    Route("session-plan-remove", STAFF, session, "post"),
    Route("session-plan-to-site", STAFF, session, "post"),
    Route("attachment-add", STAFF, job, "post", lambda cast: {"file": plan_upload()}),
    Route("attachment", STAFF, attachment),
    Route("attachment-thumbnail", STAFF, attachment),
    Route("attachment-change", STAFF, attachment, "post", lambda cast: {"caption": "Фасад"}),
    Route("attachment-remove", STAFF, attachment, "post"),
]
