from io import StringIO

import pytest
from django.core.management import call_command

from labs.models import Lab, Member, SetupLink
from labs.services.founding import create_lab
from labs.services.setup import found_lab, further_setup_link, setup_link
from tests.labs.steps import NEW_PASSWORDS, at_once

FORM = {"lab_name": "Тишина", "time_zone": "Asia/Omsk", "name": "Head", "email": "New@Example.org", **NEW_PASSWORDS}


def test_the_link_makes_a_lab_and_logs_its_head_in_once(client, db):
    create_lab(name="Demo", is_demo=True)
    earlier, link = setup_link(), setup_link()
    assert link.split("/")[-2] not in str(list(SetupLink.objects.values()))
    assert client.get(earlier).status_code == 404
    assert "Тишина" in client.post(link, FORM, follow=True).text
    head = Member.objects.get_by_natural_key("new@example.org")
    assert (head.is_admin, head.lab.time_zone, head.lab.is_demo) == (True, "Asia/Omsk", False)
    assert client.post(link, FORM | {"email": "second@example.org"}).status_code == 404
    assert setup_link() is None


def test_the_first_link_lapses_with_a_real_lab_and_any_link_with_time(client, db, clock):
    first, further = setup_link(), further_setup_link()
    create_lab(name="Real")
    assert (client.get(first).status_code, client.get(further).status_code) == (404, 200)
    clock(days=7)
    assert client.get(further).status_code == 404


def test_a_further_lab_may_have_the_same_head(client, head):
    output = StringIO()
    call_command("setup_link", stdout=output)
    link = output.getvalue().strip()
    assert client.post(link, FORM | {"email": head.email}).status_code == 302
    assert Lab.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_requests_at_once_make_one_lab():
    token = further_setup_link().split("/")[-2]
    assert at_once(lambda n: found_lab(token, {"name": "Lab"}, Member(name="Head", email=f"{n}@example.org"))) == 1
    assert Lab.objects.count() == 1
