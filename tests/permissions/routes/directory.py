from tests.directory.records import make_instrument, make_site, make_verification, plan_file, starter_limits
from tests.permissions.table import STAFF, SUPERVISORS, Route


def site(cast):
    return [make_site(plan=plan_file()).pk]


def instrument(cast):
    return [make_instrument().pk]


def verification(cast):
    return [make_verification(make_instrument()).pk]


def limit_set(cast):
    return [starter_limits().pk]


def clients(cast):
    return ["clients"]


FORMS = {
    "site-new": None,
    "site-edit": site,
    "instrument-new": None,
    "instrument-edit": instrument,
    "verification-new": instrument,
    "verification-edit": verification,
    "limit-set-new": None,
    "limit-set-edit": limit_set,
}
ROUTES = [
    *(Route(name, STAFF) for name in ("sites", "instruments", "limit-sets")),
    *(Route(name, STAFF, args, method) for name, args in FORMS.items() for method in ("get", "post")),
    Route("site-plan", STAFF, site),
    Route("site-archive", STAFF, site, "post"),
    Route("instrument", STAFF, instrument),
    Route("instrument-arshin", STAFF, instrument, ok=(204,)),
    *(Route(name, STAFF, instrument, "post") for name in ("instrument-arshin", "instrument-arshin-accept")),
    Route("instrument-archive", STAFF, instrument, "post"),
    Route("verification-delete", STAFF, verification, "post"),
    Route("limit-set", STAFF, limit_set),
    Route("limit-set-confirm", SUPERVISORS, limit_set, "post"),
    Route("limit-set-archive", STAFF, limit_set, "post"),
    Route("directory-import", STAFF, clients, shared=True),
    Route("directory-import", STAFF, clients, "post", shared=True),
    Route("directory-import-template", STAFF, clients, shared=True),
]
