from tests.builders import outdoor_draft, session_of
from tests.imports.files import T0, added, emptied, enter, table, upload
from tests.permissions.table import STAFF, Route

LOG = table("LAeq;LASmax", [(f"5{second % 3},0", "56,0") for second in range(60)])


def _session(cast):
    return session_of(outdoor_draft(cast.engineer, cast.customer))


def session(cast):
    return [_session(cast).pk]


def recording(cast):
    return [added(_session(cast), LOG).pk]


def reading(cast):
    target = emptied(_session(cast))
    enter(target, added(target, LOG))
    return [target.imported.get().pk]


def stretch(cast):
    return {"start": T0, "end": T0 + 10, "reason": "Лай собаки"}


ROUTES = [
    Route("session-imports", STAFF, session),
    Route("session-imports-upload", STAFF, session, "post", lambda cast: {"file": upload(LOG)}),
    Route("session-imports-fill", STAFF, session, "post"),
    Route("session-imports-plan", STAFF, session, "post"),
    Route("session-imports-paste", STAFF, session, "post"),
    Route("session-imports-refresh", STAFF, session, "post"),
    Route("imported-reading-remove", STAFF, reading, "post"),
    Route("recording", STAFF, recording),
    Route("recording-history", STAFF, recording),
    Route("recording-selection", STAFF, recording),
    Route("recording-mapping", STAFF, recording),
    Route("recording-mapping", STAFF, recording, "post"),
    Route("recording-table", STAFF, recording),
    Route("recording-table", STAFF, recording, "post"),
    Route("recording-exclude", STAFF, recording, "post", stretch),
    Route("recording-restore", STAFF, recording, "post", stretch),
    Route("recording-printing", STAFF, recording, "post"),
    Route("recording-retry", STAFF, recording, "post"),
    Route("recording-remove", STAFF, recording, "post"),
]
