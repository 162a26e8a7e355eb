from labs.services.members import renew_link
from labs.services.setup import further_setup_link
from tests.permissions.table import EVERYONE, HEADS, PUBLIC, STAFF, Route


def engineer(cast):
    return [cast.engineer.pk]


def token_of(link):
    return [link.split("/")[-2]]


ROUTES = [
    Route("login", PUBLIC, ok=(200,)),
    Route("login-code", PUBLIC, ok=(302,)),
    Route("login-lab", PUBLIC, ok=(302,)),
    Route("logout", PUBLIC, method="post", ok=(302,)),
    Route("language", PUBLIC, method="post", data=lambda cast: {"language": "ru"}, ok=(302,)),
    Route("setup", PUBLIC, lambda cast: token_of(further_setup_link()), ok=(200,)),
    Route("password-forgotten", PUBLIC, ok=(200,)),
    Route("password-set", PUBLIC, lambda cast: token_of(renew_link(cast.engineer)), ok=(200,)),
    Route("notifications", EVERYONE, ok=(200,)),
    Route("number-example", HEADS, ok=(200,)),
    Route("members", HEADS, ok=(200,)),
    Route("member-link", HEADS, engineer, method="post"),
    Route("member-reset-second-factor", HEADS, engineer, method="post"),
    Route("clients", STAFF, ok=(200,)),
    *(
        Route(name, allowed, args, method=method, ok=(200,))
        for name, allowed, args in [
            ("account", EVERYONE, None),
            ("second-factor", EVERYONE, None),
            ("lab", HEADS, None),
            ("member-invite", HEADS, None),
            ("member-edit", HEADS, engineer),
            ("client-new", STAFF, None),
            ("client-edit", STAFF, lambda cast: [cast.customer.pk]),
        ]
        for method in ("get", "post")
    ),
]
