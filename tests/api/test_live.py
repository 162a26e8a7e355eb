"""The API over a real socket: the documented script, simultaneous requests, the pages and the fuzzer."""

import hashlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest
from django.db import connection

from labs.models import Client
from noiselab.api import forms
from protocols.models import Protocol
from tests.api.calls import api_as, call, token_of
from tests.builders import indoor_draft, issued, submitted
from tests.cast import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)
SCRIPT = Path(__file__).parents[2] / "docs/examples/issue_protocol.py"
DIRECT = {**os.environ, "no_proxy": "*", "NO_PROXY": "*"}


def test_the_documented_script_downloads_an_issued_pdf(live_server, engineer, supervisor, tmp_path):
    tokens = {"ENGINEER_TOKEN": token_of(engineer), "SUPERVISOR_TOKEN": token_of(supervisor)}
    command = [sys.executable, "-I", "-S", SCRIPT, live_server.url, tmp_path / "out.pdf"]
    done = subprocess.run(
        command, env=DIRECT | tokens | {"SUPERVISOR_PASSWORD": PASSWORD}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    protocol, content = Protocol.objects.get(), (tmp_path / "out.pdf").read_bytes()
    assert protocol.state == "issued"
    assert content.startswith(b"%PDF")
    assert hashlib.sha256(content).hexdigest() == protocol.pdf.sha256


def test_a_key_sent_twice_at_once_creates_one_row(engineer, monkeypatch):
    http, body, key = api_as(engineer), {"name": "N", "legal_address": "A"}, {"Idempotency-Key": "k"}
    started, go_on, as_typed = Event(), Event(), forms.as_typed

    def held(*args):
        started.set()
        assert go_on.wait(30)
        return as_typed(*args)

    def first():
        try:
            return call(http, "post", "clients/", body, 201, **key)
        finally:
            connection.close()

    monkeypatch.setattr(forms, "as_typed", held)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(first)
        assert started.wait(30)
        assert call(http, "post", "clients/", body, 409, **key)["error"] == "in-progress"
        go_on.set()
    assert call(http, "post", "clients/", body, 201, **key) == running.result()
    assert Client.objects.count() == 1


@pytest.mark.browser
def test_a_token_made_on_the_page_works_in_the_reference(open_page, engineer):
    page = open_page(engineer)
    page.goto("/account/api-tokens/")
    page.fill("#id_name", "Бухгалтерия")
    page.fill("#id_password", PASSWORD)
    page.press("#id_password", "Enter")
    secret = page.inner_text("#new-token")
    page.goto("/api/v1/docs/")
    page.click("button.authorize")
    page.fill(".modal-ux input", secret)
    page.click(".modal-ux button.authorize")
    page.click(".modal-ux .btn-done")
    page.click("#operations-tag-me")
    page.click("#operations-me-get_me .opblock-summary-control")
    page.click(".try-out__btn")
    page.click("button.execute")
    page.locator(".live-responses-table", has_text=engineer.email).wait_for()
    assert page.console_errors == []


@pytest.mark.services
@pytest.mark.parametrize("role", ["engineer", "head", "client_member"])
def test_schemathesis_finds_no_server_error(role, request, live_server, engineer, supervisor, customer, tmp_path):
    program = Path(sys.executable).with_name("schemathesis")
    if not program.exists():
        pytest.skip("schemathesis is not installed")
    member = request.getfixturevalue(role)
    draft = indoor_draft(engineer, customer)
    published = issued(indoor_draft(engineer, customer))
    submitted(indoor_draft(engineer, customer))
    known = f'[parameters]\n"path.token" = "{published.token}"\n"path.name" = "{draft.job.method}"\n'
    (tmp_path / "schemathesis.toml").write_text(known)
    examples = os.environ.get("NOISELAB_TEST_FUZZ_EXAMPLES", "3")
    command = [
        *(program, "run", f"{live_server.url}/api/v1/schema/", "--header", f"Authorization: Bearer {token_of(member)}"),
        *("--checks", "not_a_server_error", "--phases", "fuzzing", "--seed", "1", "--max-examples", examples),
        *("--generation-database", "none", "--suppress-health-check", "all", "--no-shrink"),
        # The first takes no input and is slow; the second could end the caller's own access half-way.
        *("--exclude-operation-id", "make_validation_pdf", "--exclude-operation-id", "change_lab"),
    ]
    done = subprocess.run(command, cwd=tmp_path, env=DIRECT, capture_output=True, text=True)
    print(done.stdout[-1500:])
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr
