"""Steps that the tests of issued protocols share."""

from django.urls import reverse

from labs.scope import acting_as
from protocols.models import Protocol
from protocols.services.amendments import amend
from tests.builders import type_in
from tests.cast import http_as


def require_signature(lab, required=True):
    lab.requires_signature = required
    lab.save()


def amendment_of(protocol, member=None, reason="Опечатка в фамилии", **details):
    member = member or protocol.author
    with acting_as(member):
        draft = amend(member, protocol)
        type_in(draft, {"amendment_reason": reason, **details})
    return draft


def valid_for(client_member):
    return [each.number for each in Protocol.objects.of_client(client_member).filter(state="issued")]


def told(member):
    return list(member.notifications.order_by("pk").values_list("text", flat=True))


def page(member, route, *args, **query):
    response = http_as(member).get(reverse(route, args=args), query, headers={"Accept-Language": "en"})
    assert response.status_code == 200
    return response.text
