from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client as HttpClient
from django.utils import timezone

from labs.models import ApiToken, AuditRecord, Client, Lab, Member
from labs.services.passwords import password_link, set_password_by_link
from measurements.methods.registry import METHODS
from tests.api.calls import api_as, call
from tests.builders import draft, indoor_draft, issued, session_of
from tests.cast import PASSWORD, http_as

CLIENT = {"name": "N", "legal_address": "A"}


@pytest.fixture
def http(engineer):
    return api_as(engineer)


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")


def test_a_token_needs_the_password_is_shown_once_and_can_be_revoked(client_member, engineer):
    pages, url = http_as(client_member), "/account/api-tokens/"
    assert not pages.post(url, {"name": "n", "password": "wrong"}).context["secret"]
    secret = pages.post(url, {"name": "n", "password": PASSWORD}).context["secret"]
    assert secret not in str([pages.get(url).content, *ApiToken.objects.values(), *AuditRecord.objects.values()])
    http = HttpClient(headers={"Authorization": f"Bearer {secret}"})
    assert call(http, "get", "me/")["role"] == "client"
    token = ApiToken.objects.get()
    assert token.last_used_at
    assert http_as(engineer).post(f"{url}{token.pk}/revoke/").status_code == 404
    pages.post(f"{url}{token.pk}/revoke/")
    call(http, "get", "me/", status=401)


def test_a_password_reset_revokes_that_members_tokens(http, engineer, supervisor):
    other = api_as(supervisor)
    link = password_link(engineer, timedelta(hours=1))
    set_password_by_link(link.rstrip("/").rpartition("/")[2], PASSWORD + "2")
    call(http, "get", "me/", status=401)
    call(other, "get", "me/")


def test_who_is_turned_away(http, engineer, supervisor, head):
    call(http_as(engineer), "get", "me/", status=401)
    ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    call(http, "get", "me/", status=401)
    Member.objects.filter(pk=head.pk).update(is_active=False)
    call(api_as(head), "get", "me/", status=401)
    Lab.objects.update(requires_second_factor=True)
    assert call(api_as(supervisor), "get", "me/", status=403)["error"] == "second-factor"


def test_the_token_sets_the_lab_whatever_session_comes_with_it(engineer, customer, outsider):
    token = api_as(outsider).defaults["HTTP_AUTHORIZATION"]
    assert call(http_as(engineer), "get", "clients/", Authorization=token)["count"] == 0


def test_idempotency(http, supervisor):
    key = {"Idempotency-Key": "k"}
    call(http, "post", "clients/", {**CLIENT, "inn": "1"}, 400, **key)
    first = call(http, "post", "clients/", CLIENT, 201, **key)
    assert call(http, "post", "clients/", CLIENT, 201, **key) == first
    assert call(http, "post", "clients/", {**CLIENT, "name": "M"}, 422, **key)["error"] == "key-reused"
    assert Client.objects.count() == 1
    assert call(api_as(supervisor), "post", "clients/", CLIENT, 201, **key)["id"] != first["id"]


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("clients/", {**CLIENT, "inn": "12"}, "inn"),
        ("clients/", {**CLIENT, "name": "a\0"}, "name"),
        ("clients/", {**CLIENT, "\ud800": 1}, "\ud800"),
        ("instruments/", {"kind": "meter", "model": "M", "maker": "M", "serial": "1", "accuracy_class": 1}, "error_db"),
        ("sites/", {"name": "N", "address": "A", "points": [{"name": "1"}, {"name": "1"}]}, "points.1.name"),
        ("sites/", {"name": "N", "address": "A", "points": [{"name": "1", "id": 7}]}, "points.0.id"),
        ("protocols/", {"method": "gost-23337-78", "client": 10**30, "site": 1}, "client"),
        ("calculate/", {"method": "none"}, "method"),
        ("calculate/", {"method": "gost-23337-2014", "slip": 1}, "slip"),
    ],
)
def test_errors_name_the_field(http, path, body, field):
    assert field in call(http, "post", path, body, 400)["fields"]


def test_sizes_and_malformed_bodies(http, engineer, customer):
    assert call(http, "post", "calculate/", "[" * 100_000, 400)["error"] == "invalid"
    assert call(http, "post", "calculate/", " " * (8 * 2**20 + 1), 413)["error"] == "too-large"
    assert call(http, "put", "clients/", {}, 405)["error"] == "method-not-allowed"
    url = f"/api/v1/protocols/{indoor_draft(engineer, customer).pk}/attachments/"
    sent = [
        http.post(url, {"file": SimpleUploadedFile("log.txt", b"1" * 3 * 2**20)}, headers={"Idempotency-Key": "k"})
        for _ in range(2)
    ]
    assert sent[0].json()["file"]["size"] == 3 * 2**20
    assert sent[0].json() == sent[1].json()


def test_a_patch_keeps_the_rest_and_refuses_a_stale_version(http):
    made = call(http, "post", "sites/", {"name": "N", "address": "A", "points": [{"name": "1", "height_m": 1.5}]}, 201)
    path = f"sites/{made['id']}/"
    changed = call(http, "patch", path, {"name": "Школа", "version": made["version"]})
    assert (changed["address"], changed["points"]) == ("A", made["points"])
    call(http, "patch", path, {"name": "X", "version": made["version"]}, 409)
    assert [call(http, "get", "sites/", {"q": q})["count"] for q in ("ШКОЛ", "сад")] == [1, 0]


def test_a_change_of_limits_clears_their_confirmation(supervisor):
    http, row = api_as(supervisor), {"place": "P", "period": "day", "source": "S", "levels": {"31.5": 90, "LAeq": 55}}
    body = {"name": "N", "document": "D", "rows": [row], "adjustments": [{"name": "A", "delta_db": -5}]}
    made = call(http, "post", "limit-sets/", body, 201)
    assert made["rows"][0]["levels"] == row["levels"]
    assert made["adjustments"][0]["adjusts_maximum"]
    path = f"limit-sets/{made['id']}/"
    call(http, "post", f"{path}confirm/", {"version": made["version"]})
    assert call(http, "patch", path, {"rows": made["rows"]})["confirmed_at"]
    changed = call(http, "patch", path, {"rows": [{"id": made["rows"][0]["id"], "levels": {"LAeq": 50}}]})
    assert (changed["confirmed_at"], changed["rows"][0]["levels"]) == (None, {"LAeq": 50})


def test_a_cell_is_saved_only_over_what_was_seen(http, engineer, customer):
    path = f"sessions/{session_of(indoor_draft(engineer, customer)).pk}/cells/"
    changes = [{"key": "floor", "text": "2", "over": ["9"]}, {"key": "area", "text": "x", "over": ["16,2"]}]
    saved = call(http, "post", path, {"changes": [*changes, {"key": "slip", "text": "1"}]})
    assert saved["conflicts"] == {"floor": "1"}
    assert (saved["cells"]["area"], list(saved["cell_errors"])) == ("x", ["area"])
    assert "slip" in saved["unused"]


@pytest.mark.parametrize("method", METHODS)
def test_a_session_has_a_layout_and_its_case_calculates_alike(http, engineer, customer, method):
    path = f"sessions/{session_of(draft(engineer, customer, method)).pk}/"
    session, sections = call(http, "get", path), call(http, "get", f"{path}layout/")["sections"]
    assert "date" in [field["key"] for section in sections for field in section["inputs"]]
    assert any(grid["columns"] and grid["rows"] for section in sections for grid in section["grids"])
    assert call(http, "post", "calculate/", session["case"]) == session["result"]


def test_a_client_sees_its_issued_protocols_and_no_ids(engineer, supervisor, customer, client_member):
    indoor_draft(engineer, customer)
    protocol = issued(indoor_draft(engineer, customer))
    (shown,) = call(api_as(client_member), "get", "portal/")["results"]
    assert shown["token"] == protocol.token
    assert not [value for value in shown.values() if type(value) is int]


def test_a_table_is_held_to_its_size_and_an_empty_row_is_refused(http):
    site = {"name": "N", "address": "A"}
    many = call(http, "post", "sites/", {**site, "points": [{"name": str(n)} for n in range(101)]}, 400)
    assert many["fields"] == {"points": ["Please submit at most 100 forms."]}
    assert "points.0.name" in call(http, "post", "sites/", {**site, "points": [{"name": " "}]}, 400)["fields"]
