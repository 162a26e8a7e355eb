from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client as HttpClient

from labs.models import AuditRecord, Member, PasswordLink, Role
from labs.scope import in_lab
from labs.services import members
from labs.services.passwords import set_password_by_link
from tests.cast import http_as, make_member
from tests.labs.steps import NEW_PASSWORD, NEW_PASSWORDS, at_once, edit, is_logged_in, link_in, log_in


def invite(head, **fields):
    form = {"name": "Newcomer", "email": "New@example.org", "role": "engineer", "language": "ru", **fields}
    return http_as(head).post("/members/invite/", form, headers={"Host": "localhost"}, follow=True)


def test_without_smtp_the_head_gets_a_link_that_works_once(client, head, settings):
    settings.PUBLIC_URL = "https://lab.example"
    link = invite(head).context["link"]
    assert link.startswith("https://lab.example/password/")
    assert link.split("/")[-2] not in str([*PasswordLink.objects.values(), *AuditRecord.objects.values()])
    client.post(link, NEW_PASSWORDS)
    assert is_logged_in(client)
    assert Member.objects.get(email="new@example.org").check_password(NEW_PASSWORD)
    assert HttpClient().post(link, NEW_PASSWORDS).status_code == 404


def test_with_smtp_the_link_is_emailed_in_the_members_language(client, head, smtp):
    assert "/password/" not in invite(head).text
    (email,) = smtp.received
    assert (email["To"], email["Subject"]) == ("new@example.org", "Noiselab: Приглашение")
    assert client.get(link_in(email)).status_code == 200


@pytest.mark.parametrize("fault", ["refuses", "down"])
def test_a_failing_mail_server_leaves_the_head_the_link(client, head, smtp, fault):
    smtp.refuses = True
    if fault == "down":
        smtp.stop()
    response = invite(head)
    assert "The email was not sent" in response.text
    assert client.get(response.context["link"]).status_code == 200


def test_invitations_that_are_refused(head, customer, outside_client_member):
    for fields, at_fault in [
        ({"email": head.email.upper()}, "email"),
        ({"role": "client"}, "client"),
        ({"role": "engineer", "client": customer.pk}, "client"),
        ({"role": "client", "client": outside_client_member.client_id}, "client"),
        ({"role": "owner"}, "role"),
    ]:
        assert list(invite(head, **fields).context["form"].errors) == [at_fault]
    invite(head, role="client", client=customer.pk)
    assert Member.objects.exclude(pk=head.pk).get().client == customer


@pytest.mark.parametrize("cause", ["time", "newer link", "new email", "deactivation"])
def test_what_voids_a_link(client, head, engineer, clock, cause):
    http, url = http_as(head), f"/members/{engineer.pk}/"
    link = http.post(f"{url}link/").context["link"]
    assert http.get(f"{url}link/").url == url
    assert client.get(link).status_code == 200
    if cause == "time":
        clock(days=3)
    elif cause == "newer link":
        http.post(f"{url}link/")
    elif cause == "new email":
        edit(http, url, email="moved@example.org")
    else:
        edit(http, url, is_active="")
        edit(http, url, is_active="on")
    assert client.get(link).status_code == 404


def test_roles_and_deactivation_apply_to_open_sessions(head, engineer):
    http, url = http_as(engineer), f"/members/{engineer.pk}/"
    edit(http_as(head), url, role="admin")
    assert http.get("/members/").status_code == 200
    edit(http_as(head), url, is_active="")
    assert not is_logged_in(http)


@pytest.mark.parametrize("change", [{"role": "supervisor"}, {"is_active": ""}])
def test_the_last_head_who_can_log_in_stays(head, change):
    invite(head, role="admin")
    http, url = http_as(head), f"/members/{head.pk}/"
    assert "needs a head" in edit(http, url, **change).text
    assert http.get("/members/").status_code == 200
    make_member(Role.ADMIN, "deputy")
    assert edit(http, url, **change).status_code == 302


@pytest.mark.django_db(transaction=True)
def test_heads_stepping_down_at_once_leave_one(lab):
    heads = [make_member(Role.ADMIN, f"head{number}") for number in range(4)]

    def step_down(number):
        heads[number].role = Role.ENGINEER
        with in_lab(lab.pk), members.changing(heads[number]):
            heads[number].save()

    assert at_once(step_down) == 3
    assert Member.objects.filter(role=Role.ADMIN).count() == 1


@pytest.mark.django_db(transaction=True)
def test_a_link_used_at_once_works_once(engineer):
    token = members.renew_link(engineer).split("/")[-2]
    assert at_once(lambda number: set_password_by_link(token, f"{NEW_PASSWORD}{number}")) == 1


def ask_for_reset(email):
    return HttpClient().post("/password/", {"email": email}, follow=True)


def test_self_service_reset_does_not_tell_who_has_an_account(client, engineer, smtp):
    for _ in range(5):
        log_in(client, engineer, "wrong")
    for email in (engineer.email.upper(), "nobody@example.org"):
        assert "If this email has an account" in ask_for_reset(email).text
    (email,) = smtp.received
    client.post(link_in(email), NEW_PASSWORDS)
    assert log_in(HttpClient(), engineer, NEW_PASSWORD).status_code == 302
    smtp.refuses = True
    assert "If this email has an account" in ask_for_reset(engineer.email).text
    smtp.stop()
    for email in (engineer.email, "nobody@example.org"):
        assert "The email was not sent" in ask_for_reset(email).text


def test_self_service_reset_is_throttled(engineer, smtp):
    assert ["Too many attempts" in ask_for_reset(engineer.email).text for _ in range(6)] == [False] * 5 + [True]
    assert len(smtp.received) == 5


def test_without_smtp_self_service_points_to_the_head(engineer):
    assert "Ask the head" in ask_for_reset(engineer.email).text
    assert not PasswordLink.objects.exists()


def test_the_operator_can_let_a_head_back_in(client, head):
    output = StringIO()
    call_command("password_link", head.email, stdout=output)
    client.post(output.getvalue().strip(), NEW_PASSWORDS)
    assert is_logged_in(client)
    with pytest.raises(CommandError, match="No account"):
        call_command("password_link", "nobody@example.org")
