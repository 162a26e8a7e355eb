"""What every request meets: the size limit, the log, the health routes and the static files' addresses."""

import base64
import json
import logging
import re
from datetime import timedelta

import pytest
from django.templatetags.static import static
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from labs.security.keys import encrypt
from noiselab.config.environment import static_version
from noiselab.web import health
from noiselab.web.logs import JsonFormatter, masked
from protocols.models import SealKey
from tests.cast import http_as

MIB = 2**20


def announce(http, route, size, **headers):
    """The body is far shorter than announced, so the test client fails if anything reads it."""
    return http.generic("POST", reverse(route), b"x", headers=headers, CONTENT_LENGTH=str(size))


def test_the_size_limit_follows_the_sender_and_the_route(engineer, client_member, monkeypatch):
    for http, limit in ((Client(), 1), (http_as(client_member), 1), (http_as(engineer), 2048)):
        assert announce(http, "health", limit * MIB).status_code == 405
        assert announce(http, "health", (limit + 1) * MIB).status_code == 413
    assert announce(Client(), "health", 2 * MIB, Authorization="Bearer made-up").status_code == 413

    monkeypatch.setattr(health.health, "max_body_mib", 64, raising=False)
    assert announce(Client(), "health", 64 * MIB).status_code == 405
    refused = announce(Client(enforce_csrf_checks=True), "health", 65 * MIB, Accept="text/html")
    assert (refused.status_code, b"larger than 64 MiB" in refused.content) == (413, True)


def test_a_large_upload_after_the_log_in_expired_hears_of_the_log_in(db):
    assert announce(Client(), "home", 5 * MIB, Accept="application/json").status_code == 401


@given(st.binary(min_size=18, max_size=48))
def test_tokens_are_masked(entropy):
    token = base64.urlsafe_b64encode(entropy).decode().rstrip("=") + "7"
    assert masked(f"Not Found: /v/{token}/ from /login/?next=%2Fv%2F{token}") == "Not Found: /v/***/ from /login/?***"


def test_a_request_logs_one_json_line_without_its_token(engineer, caplog):
    with caplog.at_level(logging.INFO, "noiselab.request"):
        http_as(engineer).get("/no-such-page-anywhere/12/k3Jx9_Qw7LmN2pRs5TuV8yZa/%0A?q=Иванов")
    (entry,) = [json.loads(JsonFormatter().format(r)) for r in caplog.records if r.name == "noiselab.request"]
    assert entry["message"] == "GET /no-such-page-anywhere/12/***/\\n 404"
    assert (entry["status"], entry["member"], entry["method"]) == (404, engineer.pk, "GET")


@pytest.mark.parametrize(
    ("days", "content", "state", "status"),
    [(31, None, "ok", 200), (29, None, "expiring", 200), (-1, None, "failed", 503), (90, "garbled", "failed", 503)],
)
def test_readiness_judges_the_newest_seal_key(lab, monkeypatch, caplog, days, content, state, status):
    for left, secret in ((-100, encrypt(b"old")), (days, content or encrypt(b"new"))):
        until = timezone.now() + timedelta(left)
        SealKey.objects.create(encrypted_pkcs12=secret, subject=lab.name, fingerprint="0", valid_until=until)
    monkeypatch.setattr(health, "_latest", None)
    response = Client().get("/readyz")
    monkeypatch.setattr(health, "_latest", None)

    unused = dict.fromkeys(("broker", "worker", "scheduler"), "unused")
    checks = {"database": "ok", **unused, "seal_key": state}
    assert response.json() == {"status": "ok" if status == 200 else "failed", "checks": checks}
    assert response.status_code == status
    assert (f"seal_key failed: the seal key of lab {lab.pk}" in caplog.text) == (state == "failed")


def test_a_stopped_clock_is_logged(db, settings, caplog):
    settings.TASK_MODE = "thread"
    assert health.run_checks()["scheduler"] == "failed"
    assert "scheduler failed: the periodic tasks' clock has been silent" in caplog.text


@pytest.mark.parametrize("host", ["192.0.2.7:8000", "not_a_host"])
def test_only_the_probes_answer_for_any_host(db, monkeypatch, host):
    monkeypatch.setattr(health, "_latest", None)
    paths = ("/healthz", "/readyz", "/healthz/", "/", reverse("login"))
    assert [Client().get(path, headers={"Host": host}).status_code for path in paths] == [200, 200, 400, 400, 400]


def test_a_static_file_is_kept_for_long_at_an_address_that_changes_with_any_file(db, tmp_path):
    assert Client().get(static("js/app.js"))["Cache-Control"] == "max-age=31536000, public"
    assert re.fullmatch(r"/static/[0-9a-f]{10}/js/app\.js", static("js/app.js"))
    (tmp_path / "imported.js").write_text("1")
    before = static_version(tmp_path)
    (tmp_path / "imported.js").write_text("2")
    assert static_version(tmp_path) != before
