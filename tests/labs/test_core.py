import pytest
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from labs.models import AuditRecord, Client, Member
from labs.scope import ScopeError, acting_as, all_labs, in_lab, no_lab
from labs.services.files import safe_name


@pytest.mark.parametrize(
    "query",
    [
        lambda: list(Client.objects.all()),
        lambda: Client.objects.count(),
        lambda: Client.objects.update(name="x"),
        lambda: Client.objects.all().delete(),
        lambda: Client.objects.create(name="x"),
    ],
)
def test_a_query_without_a_lab_raises(customer, query):
    with no_lab(), pytest.raises(ScopeError), transaction.atomic():
        query()


def test_queries_stay_in_the_lab_in_scope_when_they_run(customer, outside_client_member):
    theirs, made_earlier = outside_client_member.client, Client.objects.all()
    assert list(Client.objects.all()) == [customer]
    assert Client.objects.filter(pk=theirs.pk).update(name="x") == 0
    assert not Member.objects.filter(client=theirs).exists()
    with pytest.raises(ScopeError):
        theirs.save()
    with in_lab(theirs.lab_id):
        assert list(made_earlier) == [theirs]
    with all_labs():
        assert Client.objects.count() == 2


def test_saves_record_who_and_the_old_and_new_values(engineer):
    with acting_as(engineer):
        client = Client.objects.create(name="Old", legal_address="Here")
        client.name = "New"
        client.save()
        client.save()
        client.delete()
    records = AuditRecord.objects.filter(object_type="labs.client").order_by("sequence")
    assert [(record.action, record.changes["name"], record.actor_id) for record in records] == [
        ("created", [None, "Old"], engineer.pk),
        ("changed", ["Old", "New"], engineer.pk),
        ("deleted", ["New", None], engineer.pk),
    ]
    assert list(records[1].changes) == ["name"]


def test_the_trail_hides_passwords(engineer):
    first_hash = engineer.password
    engineer.set_password("something new")
    engineer.save()
    assert AuditRecord.objects.latest("sequence").changes == {"password": ["•••", "•••"]}
    trail = str(list(AuditRecord.objects.values()))
    assert first_hash not in trail and engineer.password not in trail


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("Протокол 1/2026.pdf", "Протокол 1_2026.pdf"),
        ("../../a.txt", "_.._a.txt"),
        ('a"\r\nb.txt', "a_b.txt"),
        ("..", "file"),
        ("я" * 300 + ".pdf", "я" * 110 + ".pdf"),
    ],
)
def test_safe_name(name, safe):
    assert safe_name(name) == safe


@given(st.text())
def test_any_name_becomes_one_printable_path_part(name):
    safe = safe_name(name)
    assert 0 < len(safe) <= 120 and safe.isprintable()
    assert not set(safe) & set('\\/:*?"<>|') and not safe.startswith(".")
