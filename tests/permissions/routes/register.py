from tests.builders import indoor_draft, issued
from tests.permissions.table import EVERYONE, HEADS, STAFF, SUPERVISORS, Route


def draft(cast):
    cast.protocol = indoor_draft(cast.engineer, cast.customer)
    return [cast.protocol.pk]


def with_a_draft(cast):
    return draft(cast)[:0]


def with_a_pdf(cast):
    issued(indoor_draft(cast.engineer, cast.customer))
    return ["zip"]


def report(cast):
    return {"protocol": cast.protocol.pk, "reported_on": cast.lab.today()}


ROUTES = [
    Route("home", EVERYONE, with_a_draft, shared=True),
    *(Route(name, STAFF, with_a_draft, shared=True) for name in ("register", "register-filters")),
    Route("register", STAFF, with_a_draft, "post", report, shared=True),
    Route("register-export", STAFF, with_a_pdf, shared=True),
    Route("protocol-reported", STAFF, draft, "post", report),
    *(Route("working-calendar", SUPERVISORS, method=method) for method in ("get", "post")),
    *(Route("next-number", HEADS, method=method) for method in ("get", "post")),
    Route("protocol-audit", STAFF, draft),
    *(Route("audit", SUPERVISORS, with_a_draft, method, shared=True) for method in ("get", "post")),
    Route("validation", STAFF),
]
