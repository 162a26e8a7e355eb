"""The fixed cast. A test that takes `lab` runs in that lab's scope, with tasks run as soon as they are queued."""

import pytest
from django.db import transaction
from django.test import Client as HttpClient

from labs.models import Client, Member, Role
from labs.scope import in_lab
from labs.services.founding import create_lab
from tests.first_lab import first_lab

PASSWORD = "correct horse battery"


def make_lab(name="Лаборатория «Пример»"):
    return create_lab(
        name=name,
        legal_name="ООО «Пример»",
        address="г. Примерск, ул. Первая, 1",
        phone="+7 000 000-00-00",
        accreditation_number="RA.RU.000000",
    )


def make_member(role, login, client=None):
    member = Member(email=f"{login}@example.org", name=login.title(), post="Специалист", role=role, client=client)
    member.language = "en"
    member.set_password(PASSWORD)
    member.save()
    return member


def http_as(member):
    """A test client logged in as the member."""
    http = HttpClient()
    http.force_login(member, "labs.access.MemberBackend")
    return http


@pytest.fixture
def lab(db, monkeypatch):
    if transaction.get_connection().in_atomic_block:  # The test's own transaction never commits.
        monkeypatch.setattr("labs.background.on_commit", lambda work: work())
    lab = first_lab(make_lab)
    with in_lab(lab.pk):
        yield lab


@pytest.fixture
def customer(lab):
    return Client.objects.create(name="ООО «Заказчик»", legal_address="г. Примерск, ул. Вторая, 2", inn="0000000000")


@pytest.fixture
def engineer(lab):
    return make_member(Role.ENGINEER, "engineer")


@pytest.fixture
def supervisor(lab):
    return make_member(Role.SUPERVISOR, "supervisor")


@pytest.fixture
def head(lab):
    return make_member(Role.ADMIN, "head")


@pytest.fixture
def client_member(customer):
    return make_member(Role.CLIENT, "client", customer)


@pytest.fixture
def other_client_member(lab):
    return make_member(Role.CLIENT, "neighbour", Client.objects.create(name="ООО «Сосед»", legal_address="г. Примерск"))


@pytest.fixture
def outsider(lab):
    """The head of another lab."""
    with in_lab(make_lab("Другая лаборатория").pk):
        return make_member(Role.ADMIN, "outsider")


@pytest.fixture
def outside_client_member(outsider):
    with in_lab(outsider.lab_id):
        return make_member(Role.CLIENT, "faraway", Client.objects.create(name="ООО «Даль»", legal_address="г. Дальний"))
