from tests.accreditation.support import give_ids
from tests.builders import indoor_draft, issued
from tests.permissions.routes.api import api, method
from tests.permissions.table import SUPERVISORS, Route


def reportable(cast):
    cast.protocol = issued(indoor_draft(cast.engineer, cast.customer))
    give_ids()
    return []


def ticked(cast):
    return {"protocol": cast.protocol.pk, "reported_on": cast.lab.today()}


PAGES = ("accreditation", "accreditation-report", "accreditation-ids")
ROUTES = [
    *(Route(name, SUPERVISORS, reportable, shared=True) for name in PAGES),
    *(Route(name, SUPERVISORS, reportable, "post", ticked, shared=True) for name in (*PAGES, "accreditation-download")),
    *api("get", "accreditation-report", SUPERVISORS, reportable, ok=(200, 409), shared=True),
    *api("get", "accreditation-method", SUPERVISORS, method, shared=True),
    *api("patch", "accreditation-method", SUPERVISORS, method, {"document_id": 1}, shared=True),
]
