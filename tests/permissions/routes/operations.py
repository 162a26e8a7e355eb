from tests.permissions.table import PUBLIC, Route

ROUTES = [Route("health", PUBLIC), Route("readiness", PUBLIC)]
