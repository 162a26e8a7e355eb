"""One email with an account in each of two labs."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client as HttpClient
from django.urls import reverse

from labs.models import Member
from labs.scope import in_lab
from labs.services import members, passwords
from tests.cast import PASSWORD, http_as
from tests.labs.steps import NEW_PASSWORD


@pytest.fixture
def twin(engineer, outsider):
    with in_lab(outsider.lab_id):
        outsider.email = engineer.email
        with members.changing(outsider):
            outsider.save()
    return outsider


def enter(email, password):
    http = HttpClient()
    return http, http.post("/login/?next=/clients/", {"email": email, "password": password}, follow=True)


def who(http):
    return int(http.session.get("_auth_user_id", 0))


def give_password(member, password):
    with in_lab(member.lab_id):
        passwords.change_password(member, password)


def test_an_invitation_tells_nothing_of_another_lab(head, outside_client_member):
    form = {"name": "Новый", "email": outside_client_member.email, "role": "engineer", "language": "ru"}
    assert "already exists" not in http_as(head).post(reverse("member-invite"), form, follow=True).text
    assert len(Member.objects.with_email(outside_client_member.email)) == 2


def test_a_password_that_one_head_sets_opens_that_lab_alone(engineer, twin):
    give_password(twin, NEW_PASSWORD)
    http, page = enter(twin.email, NEW_PASSWORD)
    assert who(http) == twin.pk and engineer.lab.name not in page.text
    assert http.post("/login/lab/", {"member": engineer.pk}).url == "/login/" and who(http) == twin.pk
    assert who(enter(twin.email, PASSWORD)[0]) == engineer.pk


def test_where_it_opens_both_the_person_chooses(engineer, twin, supervisor):
    http, page = enter(twin.email, PASSWORD)
    assert not who(http) and list(page.context["labs"].values()) == [engineer.lab.name, twin.lab.name]
    http.post("/login/lab/", {"member": supervisor.pk})
    assert not who(http)
    assert http.post("/login/lab/", {"member": twin.pk}).url == "/clients/" and who(http) == twin.pk


def test_ones_own_account_buys_no_more_guesses_at_the_other(engineer, twin):
    give_password(twin, NEW_PASSWORD)
    for _guess in range(5):
        enter(twin.email, NEW_PASSWORD)
    assert not who(enter(twin.email, PASSWORD)[0])


def test_each_account_gets_its_own_reset_link(twin, engineer, smtp, client):
    client.post("/password/", {"email": twin.email})
    assert len(smtp.received) == 2


def test_the_operator_names_the_lab(twin):
    with pytest.raises(CommandError, match=f"--lab {twin.lab_id}"):
        call_command("password_link", twin.email)
    call_command("password_link", twin.email, lab=twin.lab_id, stdout=(output := StringIO()))
    assert passwords.holder_of(output.getvalue().strip().rstrip("/").rpartition("/")[2]) == twin
