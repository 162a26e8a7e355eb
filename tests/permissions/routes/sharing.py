from protocols.models import Protocol
from protocols.services import sharing
from tests.permissions.routes.api import api
from tests.permissions.routes.issued import by_id, large_attachment
from tests.permissions.table import PUBLIC, STAFF, Route


def link(cast):
    return sharing.share(cast.engineer, Protocol.objects.get(token=large_attachment(cast)[0]))


def token(cast):
    return [link(cast).url.split("/")[-2]]


ROUTES = [
    *(Route(name, PUBLIC, token, ok=(200,)) for name in ("shared-pdf", "shared-signature")),
    Route(
        "shared", PUBLIC, lambda cast: [sharing.share(cast.engineer, Protocol(pk=by_id(cast)[0])).url.split("/")[-2]]
    ),
    Route("shared-attachment", PUBLIC, lambda cast: [*token(cast), 1], ok=(200,)),
    Route("protocol-share", STAFF, by_id, ok=(200,)),
    Route("protocol-share", STAFF, by_id, "post", lambda cast: {"days": 7}, ok=(302,)),
    Route("link-revoke", STAFF, lambda cast: [link(cast).pk], "post"),
    *api("get", "protocol-links protocol-downloads", STAFF, by_id),
    *api("post", "protocol-links", STAFF, by_id, {}, ok=201),
    *api("delete", "link", STAFF, lambda cast: [link(cast).pk], ok=204),
]
