from tests.permissions.routes.api import api
from tests.permissions.routes.directory import site
from tests.permissions.routes.workflow import draft
from tests.permissions.table import STAFF, Route

ROUTES = [
    *(Route("protocol-plan", STAFF, draft, method) for method in ("get", "post")),
    *api("patch", "protocol-plan", STAFF, draft, {"due_on": "2031-03-31"}),
    *api("get", "site-levels", STAFF, site),
]
