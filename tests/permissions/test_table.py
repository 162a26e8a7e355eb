"""Every route × role × other lab × other client."""

from collections import defaultdict
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client as HttpClient
from django.urls import URLResolver, get_resolver, reverse

from labs.models import AuditRecord, Role
from labs.scope import in_lab, no_lab
from labs.services.founding import lab_created
from noiselab.api.urls import RESOURCES
from tests.api.calls import token_of
from tests.cast import http_as, make_lab, make_member
from tests.permissions.table import rows

# Each stranger stands in the role of one of the cast.
STRANGERS = {"other lab": "head", "other lab's client": "client", "other client": "client"}
# Shared, because each new one loads the middleware.
HANDLER = HttpClient().handler


def route_names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns)
        else:
            yield pattern.name or f"unnamed: {pattern.pattern}"


def test_every_route_is_in_the_table():
    assert set(route_names(get_resolver().url_patterns)) == {route.name for route in rows()}


def test_every_api_operation_is_in_the_table():
    operations = {(resource.name, method.lower()) for resource in RESOURCES for method in resource.operations}
    assert operations == {(route.name, route.method) for route in rows() if route.token}


@pytest.fixture
def cast(lab, customer, engineer, supervisor, head, client_member):
    return SimpleNamespace(
        lab=lab, customer=customer, engineer=engineer, supervisor=supervisor, head=head, client=client_member
    )


@pytest.fixture
def outsider(lab):
    """The head of a lab with no starter limits: they are slow to write, and no route needs them."""
    with patch.object(lab_created, "receivers", []):
        other = make_lab("Другая лаборатория")
    with in_lab(other.pk):
        return make_member(Role.ADMIN, "outsider")


def groups():
    """The routes that name the same objects share them, since making those takes longer than the requests."""
    found = defaultdict(list)
    for route in rows():
        found[route.args].append(route)
    return list(found.values())


def credentials(member):
    """The headers of a member's session, and those of a token."""
    if member is None:
        return {False: {}, True: {}}
    session = http_as(member).cookies[settings.SESSION_COOKIE_NAME]
    return {False: {"Cookie": f"{session.key}={session.value}"}, True: {"Authorization": f"Bearer {token_of(member)}"}}


def send(route, headers, url, data):
    """One request, whose effects are then undone."""
    with transaction.atomic():
        http = HttpClient(headers=headers)
        http.handler = HANDLER
        options = {"content_type": "application/json"} if route.json else {}
        with no_lab():
            response = getattr(http, route.method)(url, data, **options)
            response.body = b"".join(response) if response.streaming else response.content
        is_file = "Content-Disposition" in response
        response.downloads = is_file and AuditRecord.objects.filter(action__in=("downloaded", "exported")).count()
        transaction.set_rollback(True)
    return response


@pytest.mark.parametrize("routes", groups(), ids=lambda routes: f"{routes[0].method}-{routes[0].name}")
def test_routes(routes, cast, outsider, outside_client_member, other_client_member, subtests):
    args = routes[0].args(cast) if routes[0].args else None
    people = {name: getattr(cast, name) for name in ("client", "engineer", "supervisor", "head")}
    people |= {"anonymous": None, "other lab": outsider, "other lab's client": outside_client_member}
    people["other client"] = other_client_member
    known_by = {who: credentials(member) for who, member in people.items()}
    for route in routes:
        with subtests.test(f"{route.method} {route.name}"), transaction.atomic():
            for who in people:
                check(route, reverse(route.name, args=args), who, known_by[who][route.token], cast)
            transaction.set_rollback(True)


def check(route, url, who, headers, cast):
    is_public = "anonymous" in route.allowed
    response = send(route, headers, url, route.data(cast) if route.data else None)
    to_login = response.status_code == 302 and response.url.startswith(reverse("login") + "?next=")
    if STRANGERS.get(who, who) not in route.allowed:
        assert (to_login or response.status_code == 401) if who == "anonymous" else response.status_code == 403, who
    elif who in STRANGERS and route.args and not route.shared and not is_public:
        assert response.status_code == 404, who
    else:
        # A body that names the cast's objects is invalid for a stranger.
        accepted = (*route.ok, 400) if who in STRANGERS and route.data else route.ok
        assert response.status_code in accepted, (who, response.body[:500])
        assert not to_login, who
        if response.downloads and route.method == "get" and who in ("client", "engineer"):
            assert not send(replace(route, method="head"), headers, url, None).downloads, who
    if who in STRANGERS and not is_public:
        for secret in (cast.customer.name, cast.engineer.email):
            assert secret.encode() not in response.body, who
