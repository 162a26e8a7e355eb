from tests.directory.records import starter_limits
from tests.permissions.routes.api import api
from tests.permissions.routes.directory import limit_set
from tests.permissions.table import STAFF, Route


def with_a_row(cast):
    cast.row = starter_limits().rows.first().pk
    return limit_set(cast)


def copy(cast):
    return {"row": cast.row, "place": "Граница зоны"}


ROUTES = [
    *(Route("instrument-kit", STAFF, method=method) for method in ("get", "post")),
    Route("limit-set-copy", STAFF, with_a_row, "post", copy, ok=(302,)),
    *api("post", "limit-set-copy", STAFF, with_a_row, copy),
]
