from datetime import UTC, datetime, timedelta

import pyotp
import pytest
from axes.models import AccessAttempt
from django.test import Client as HttpClient
from django.utils import timezone

from labs.models import AuditRecord, SecondFactor
from labs.scope import in_lab
from labs.services import members, second_factor
from labs.services.passwords import change_password
from tests.cast import PASSWORD, http_as
from tests.labs.steps import NEW_PASSWORD, NEW_PASSWORDS, at_once, is_logged_in, log_in

SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"  # RFC 6238, appendix B: "12345678901234567890".
PAGE = "/account/second-factor/"


def code(steps=0, secret=SECRET):
    return pyotp.TOTP(secret).at(timezone.now() + timedelta(seconds=30 * steps))


@pytest.fixture
def recovery_codes(supervisor, clock):
    codes = second_factor.enrol(supervisor, SECRET, code())
    clock(minutes=5)
    return codes


def gets_in(member, typed, http=None):
    http = http or HttpClient()
    assert log_in(http, member).url == "/login/code/"
    assert not is_logged_in(http)
    http.post("/login/code/", {"code": typed})
    return is_logged_in(http)


def test_the_rfcs_own_example(supervisor, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(2009, 2, 13, 23, 31, 30, tzinfo=UTC))
    second_factor.enrol(supervisor, SECRET, "005 924")  # The last six digits of 89005924.
    assert SecondFactor.objects.get().last_step == 0x273EF07


def test_enrolling_takes_password_and_code_and_ends_other_sessions(supervisor):
    here, there = http_as(supervisor), http_as(supervisor)
    secret = here.get(PAGE).context["secret"].replace(" ", "")
    for password, typed in [("wrong", code(0, secret)), (PASSWORD, "код")]:
        here.post(PAGE, {"password": password, "code": typed})
        assert not SecondFactor.objects.exists()
    codes = here.post(PAGE, {"password": PASSWORD, "code": code(0, secret)}).context["codes"]
    assert len(set(codes)) == 10
    assert is_logged_in(here) and not is_logged_in(there)
    stored = str([*SecondFactor.objects.values(), *AuditRecord.objects.values()])
    assert not any(text in stored for text in [secret, *codes])


def test_a_code_works_once_and_within_one_step(supervisor, recovery_codes):
    tries = [(-2, False), (2, False), (-1, True), (-1, False), (1, True), (0, False)]
    assert [(steps, gets_in(supervisor, code(steps))) for steps, _ in tries] == tries


def test_a_recovery_code_works_once(supervisor, recovery_codes):
    assert [gets_in(supervisor, recovery_codes[3].upper()) for _ in range(2)] == [True, False]


@pytest.mark.django_db(transaction=True)
def test_a_code_sent_at_once_works_once(supervisor, recovery_codes):
    def verify(_number):
        with in_lab(supervisor.lab_id):
            second_factor.verify(supervisor, code())

    assert at_once(verify) == 1


def test_guessing_is_throttled_across_addresses_and_log_ins(supervisor, recovery_codes, clock):
    for number in range(5):
        assert not gets_in(supervisor, "mistyped", HttpClient(REMOTE_ADDR=f"192.0.2.{number}"))
    assert "mistyped" not in str(list(AccessAttempt.objects.values()))
    assert not gets_in(supervisor, code())
    clock(minutes=16)
    assert gets_in(supervisor, code())


def test_a_reset_link_still_asks_for_the_code(client, supervisor, recovery_codes):
    assert client.post(members.renew_link(supervisor), NEW_PASSWORDS).url == "/login/code/"
    assert not is_logged_in(client)
    client.post("/login/code/", {"code": code()})
    assert is_logged_in(client)


def test_a_new_password_voids_a_half_done_log_in(client, supervisor, recovery_codes):
    log_in(client, supervisor)
    change_password(supervisor, NEW_PASSWORD)
    assert client.post("/login/code/", {"code": code()}).url == "/login/"


def test_renewing_the_codes_and_turning_off(client, supervisor, recovery_codes):
    gets_in(supervisor, code(), client)
    renewed = client.post(PAGE, {"password": PASSWORD, "code": recovery_codes[0]}).context["codes"]
    client.post(PAGE, {"password": PASSWORD, "code": recovery_codes[1], "turn_off": ""})
    assert SecondFactor.objects.exists()
    client.post(PAGE, {"password": PASSWORD, "code": renewed[0], "turn_off": ""})
    assert not SecondFactor.objects.exists()


def test_a_head_resets_a_members_factor_but_not_their_own(client, head, supervisor, recovery_codes):
    second_factor.enrol(head, SECRET, code())
    assert gets_in(head, code(1), client)
    for member in (head, supervisor):
        client.post(f"/members/{member.pk}/reset-second-factor/")
    assert SecondFactor.objects.get().member == head
    assert "was reset" in supervisor.notifications.get().text


def test_a_lab_can_require_it_of_supervisors_and_heads(lab, engineer, supervisor, head, client_member):
    lab.requires_second_factor = True
    lab.save()
    assert is_logged_in(http_as(engineer)) and is_logged_in(http_as(client_member))
    for member in (supervisor, head):
        http = http_as(member)
        assert http.post("/clients/new/", {"name": "A", "legal_address": "B"}).url == PAGE
        assert http.get("/clients/", headers={"Accept": "application/json"}).status_code == 403
        secret = http.get(PAGE).context["secret"].replace(" ", "")
        http.post(PAGE, {"password": PASSWORD, "code": code(0, secret)})
        assert http.get("/clients/").status_code == 200


def test_it_adds_no_query(client, engineer, supervisor, recovery_codes, django_assert_num_queries):
    gets_in(supervisor, code(), client)
    for http in (client, http_as(engineer)):
        with django_assert_num_queries(3):  # The session, the member, and the menu's count of notifications.
            assert http.get("/account/").status_code == 200
