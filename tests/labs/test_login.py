import pytest
from axes.models import AccessAttempt
from django.template.loader import render_to_string
from django.test import Client as HttpClient

from labs.errors import Refused
from labs.services.passwords import confirm_password
from tests.cast import PASSWORD, http_as
from tests.labs.steps import NEW_PASSWORD, NEW_PASSWORDS, is_logged_in, log_in


def test_email_is_case_insensitive_and_log_out_ends_the_session(client, engineer):
    response = client.post("/login/?next=/clients/", {"email": " EngineeR@Example.org", "password": PASSWORD})
    assert response.url == "/clients/"
    assert client.get("/logout/").status_code == 405
    assert is_logged_in(client)
    client.post("/logout/")
    assert not is_logged_in(client)


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org", "/\\example.org", "/a\nb", "clients"])
def test_next_stays_on_this_site(client, engineer, target):
    assert client.post("/login/", {"email": engineer.email, "password": PASSWORD, "next": target}).url == "/"


def test_wrong_unknown_and_deactivated_are_told_the_same(client, engineer, supervisor):
    supervisor.is_active = False
    supervisor.save()
    for email, password in [(engineer.email, "wrong"), ("nobody@example.org", PASSWORD), (supervisor.email, PASSWORD)]:
        assert (
            "The email or the password is wrong." in client.post("/login/", {"email": email, "password": password}).text
        )
        assert not is_logged_in(client)


def test_language_is_saved_on_the_member_and_follows_them(client, engineer):
    assert http_as(engineer).post("/language/", {"language": "ru", "next": "/clients/"}).url == "/clients/"
    log_in(client, engineer, headers={"Accept-Language": "en"})
    assert "Заказчики" in client.get("/clients/", headers={"Accept-Language": "en"}).text
    assert client.post("/language/", {"language": "xx"}).status_code == 400


def test_five_failures_pause_that_account_at_that_address(client, engineer, supervisor, clock):
    spellings = ["engineer", "Engineer", "ENGINEER", "engineeR", "enGineer"]
    tries = [client.post("/login/", {"email": f"{name}@example.org", "password": "wrong guess"}) for name in spellings]
    assert [response.status_code for response in tries] == [200, 200, 200, 200, 429]
    assert ["wrong guess" in each.post_data for each in AccessAttempt.objects.all()] == [False, False]
    clock(minutes=14)
    locked = log_in(client, engineer, headers={"Accept-Language": "ru"})
    assert locked.status_code == 429 and "Повторите через 15 мин" in locked.text
    assert not is_logged_in(client)
    assert log_in(HttpClient(), supervisor).status_code == 302
    assert log_in(HttpClient(), engineer, REMOTE_ADDR="192.0.2.7").status_code == 302
    clock(minutes=2)
    assert log_in(client, engineer).status_code == 302


@pytest.mark.parametrize(("behind_proxy", "other_visitor"), [(True, 302), (False, 429)])
def test_only_the_proxys_own_word_on_the_address_counts(client, engineer, settings, behind_proxy, other_visitor):
    settings.BEHIND_PROXY = behind_proxy
    for number in range(5):
        log_in(client, engineer, "wrong", headers={"X-Forwarded-For": f"198.51.100.{number}, 192.0.2.1"})
    assert log_in(client, engineer, headers={"X-Forwarded-For": "198.51.100.9, 192.0.2.1"}).status_code == 429
    assert log_in(client, engineer, headers={"X-Forwarded-For": "192.0.2.2"}).status_code == other_visitor


def test_confirming_a_password_is_throttled(supervisor, clock):
    for failures in (4, 5):
        confirm_password(None, supervisor, PASSWORD)
        for _ in range(failures):
            with pytest.raises(Refused, match="wrong"):
                confirm_password(None, supervisor, "wrong")
    with pytest.raises(Refused, match="Too many"):
        confirm_password(None, supervisor, PASSWORD)
    clock(minutes=16)
    confirm_password(None, supervisor, PASSWORD)


def test_changing_the_password_ends_other_sessions(engineer):
    here, there = http_as(engineer), http_as(engineer)
    for fault, field in [
        ({"password": "wrong"}, "password"),
        ({"new_password": "short"}, "new_password"),
        ({"repeated_password": "something else"}, "repeated_password"),
    ]:
        assert list(
            here.post("/account/", {"password": PASSWORD, **NEW_PASSWORDS, **fault}).context["form"].errors
        ) == [field]
    assert is_logged_in(there)
    here.post("/account/", {"password": PASSWORD, **NEW_PASSWORDS})
    assert is_logged_in(here) and not is_logged_in(there)
    assert log_in(there, engineer, NEW_PASSWORD).status_code == 302


def test_error_pages(client, engineer):
    assert "Page not found" in client.get("/no-such-page/").text
    assert "No access" in http_as(engineer).get("/members/").text
    assert "The form has expired" in HttpClient(enforce_csrf_checks=True).post("/login/").text
    assert "The request was not accepted" in client.get("/login/", headers={"Host": "other.example"}).text
    assert "Something went wrong" in render_to_string("500.html")


def test_failures_over_many_accounts_pause_their_address(client, engineer, clock):
    tries = [client.post("/login/", {"email": f"{n}@example.org", "password": "wrong guess"}) for n in range(21)]
    assert [response.status_code for response in tries] == [200] * 20 + [429]
    assert log_in(client, engineer).status_code == 429
    assert log_in(HttpClient(REMOTE_ADDR="192.0.2.7"), engineer).status_code == 302
    clock(minutes=16)
    assert log_in(client, engineer).status_code == 302
