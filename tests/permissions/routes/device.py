from tests.permissions.table import PUBLIC, STAFF, Route

ROUTES = [
    Route("manifest", PUBLIC),
    Route("service-worker", PUBLIC),
    Route("device", PUBLIC),
    Route("device-sessions", STAFF),
    Route("device-forms", STAFF, lambda cast: ["plant-survey"], shared=True),
]
