from tests.builders import indoor_draft, session_of, submitted
from tests.cast import PASSWORD
from tests.permissions.table import STAFF, SUPERVISORS, Route


def draft(cast):
    return [indoor_draft(cast.engineer, cast.customer).pk]


def session(cast):
    return [session_of(indoor_draft(cast.engineer, cast.customer)).pk]


def in_review(cast):
    cast.protocol = submitted(indoor_draft(cast.engineer, cast.customer))
    return [cast.protocol.pk]


def save(cast):
    return {"version": 0, "changes": [{"key": "conditions", "text": "x", "over": [""]}]}


def decision(cast):
    return {"submission": cast.protocol.submission_id, "password": PASSWORD, "comment": "x", "confirm_limits": "on"}


ROUTES = [
    Route("protocol-new", STAFF, lambda cast: draft(cast)[:0], shared=True),
    *(Route(name, STAFF, draft) for name in ("protocol", "protocol-parties")),
    Route("protocol-progress", STAFF, draft, ok=(204,)),
    Route("protocol-sync", STAFF, draft, "post", save, json=True),
    *(
        Route(f"protocol-{name}", STAFF, draft, "post")
        for name in ("submit", "recall", "retry", "repeat", "delete", "parties")
    ),
    Route("protocol-cancel", STAFF, draft),
    Route("protocol-cancel", STAFF, draft, "post", lambda cast: {"reason": "x"}),
    *(Route(name, SUPERVISORS, in_review) for name in ("protocol-void", "protocol-return")),
    Route("protocol-void", SUPERVISORS, in_review, "post", lambda cast: {"reason": "x"}),
    Route("protocol-return", SUPERVISORS, in_review, "post", decision, ok=(302,)),
    Route("session-add", STAFF, draft, "post"),
    *(Route(name, STAFF, session) for name in ("session", "session-explain")),
    Route("session-sync", STAFF, session, "post", save, json=True),
    *(Route(name, STAFF, session, "post") for name in ("session-copy", "session-remove")),
    Route("review-queue", SUPERVISORS, lambda cast: in_review(cast)[:0], shared=True),
    Route("review", SUPERVISORS, in_review),
    *(Route(name, SUPERVISORS, in_review, "post", decision, ok=(302,)) for name in ("review-approve", "review-return")),
    Route("review-recalculate", SUPERVISORS, in_review, "post", decision, ok=(302,)),
    Route("methods", STAFF),
    Route("method-settings", SUPERVISORS, lambda cast: ["gost-23337-2014"], shared=True),
]
