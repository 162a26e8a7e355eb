from labs.scope import acting_as
from protocols.services.drafts import create_protocol
from tests.builders import session_of
from tests.directory.records import make_site
from tests.permissions.table import STAFF, Route


def session(cast):
    with acting_as(cast.engineer):
        return [session_of(create_protocol(cast.engineer, "gost-31297-2005", cast.customer, make_site())).pk]


ROUTES = [Route("session-field-sheet", STAFF, session, ok=(200,))]
