import hashlib
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError
from django.test import Client as HttpClient
from django.utils import timezone

from labs.scope import no_lab
from labs.services import files
from protocols.models import Quota
from protocols.services import quotas
from protocols.services.amendments import withdraw
from tests.builders import indoor_draft, issued
from tests.issued.steps import amendment_of

VERY_FILE, UNKNOWN = "This is the very file", "not among the protocols"


def visit(token="", content=None, address="192.0.2.1", **extra):
    http = HttpClient(enforce_csrf_checks=True, REMOTE_ADDR=address, HTTP_ACCEPT_LANGUAGE="en")
    url = f"/v/{token}/" if token else "/v/"
    with no_lab():
        if content is None:
            return http.get(url)
        return http.post(url, {"file": SimpleUploadedFile("protocol.pdf", content)}, **extra)


def test_the_page_names_the_protocol_and_nothing_of_its_client(protocol, supervisor, customer, lab):
    digest = hashlib.sha256(files.read(protocol.pdf)).hexdigest()
    text = visit(protocol.token).text
    for fact in (f"No. {protocol.number}", f"{protocol.issued_on:%d.%m.%Y}", lab.legal_name, digest, "In force"):
        assert fact in text
    withdraw(supervisor, protocol, "Секретная причина")
    text = visit(protocol.token).text
    assert "Withdrawn on" in text and "In force" not in text
    for secret in (customer.name, protocol.job.site.name, protocol.job.site.address, "Секретная причина"):
        assert secret not in text


def test_what_is_not_released_is_not_found(waiting, engineer, customer):
    for token in (waiting.token, indoor_draft(engineer, customer).token, "nothing"):
        assert visit(token).status_code == visit(token, b"%PDF").status_code == 404
    text = visit(content=files.read(waiting.pdf)).text
    assert UNKNOWN in text and waiting.number not in text


@pytest.mark.slow
def test_real_files(engineer, customer, supervisor):
    old = issued(indoor_draft(engineer, customer))
    pdf = files.read(old.pdf)
    text = visit(content=pdf).text
    assert VERY_FILE in text and "alert-success" in text and "unchanged since it was sealed" in text
    assert "does not prove" in text and old.token not in text and "Anyone can make a seal" not in text
    assert "Recomputed from" in text

    text = visit(old.token, pdf + b"\n% more").text
    assert f"not the file that the laboratory issued as No. {old.number}" in text and "Something was added" in text
    assert "Recomputed from" not in text
    assert VERY_FILE not in text and "alert-success" not in text

    new = issued(amendment_of(old))
    text = visit(new.token, pdf).text
    assert f"not the file that the laboratory issued as No. {new.number}" in text
    assert f"Replaced by No. {new.number}" in text and "alert-success" not in text


def test_an_intact_file_that_was_never_issued_here_is_not_accepted(engineer, customer, supervisor):
    from protocols.pdf import sealed_pdf

    protocol = issued(indoor_draft(engineer, customer))
    protocol.number = "999/2000"
    text = visit(content=sealed_pdf(protocol)).text
    assert "unchanged since it was sealed" in text and "Anyone can make a seal" in text
    assert UNKNOWN in text and VERY_FILE not in text and "alert-success" not in text


def test_an_upload_past_the_limit_is_refused_unread(db):
    assert visit(content=b"x", CONTENT_LENGTH=str(65 * 2**20)).status_code == 413
    assert "not a PDF" in visit(content=bytes(3 * 2**20)).text
    assert "empty" in visit(content=b"").text


@pytest.mark.parametrize(("content", "limit"), [(None, 60), (b"text", 10)])
def test_the_rate_of_one_address(db, content, limit):
    assert {visit(content=content).status_code for _ in range(limit)} == {200}
    refused = visit(content=content)
    assert refused.status_code == 429 and 0 < int(refused["Retry-After"]) <= 300
    assert visit(content=content, address="192.0.2.2").status_code == 200
    Quota.objects.update(until=timezone.now())
    assert visit(content=content).status_code == 200
    assert Quota.objects.count() <= 2


def test_guessing_tokens_counts_too(db):
    assert [visit("guess").status_code for _ in range(61)] == [404] * 60 + [429]


def test_addresses_of_one_subscriber_share_a_limit():
    key = quotas.visitor_key
    assert key("2001:db8::1") == key("2001:db8::ffff:2") != key("2001:db8:0:1::1")
    assert key("::ffff:192.0.2.1") == key("192.0.2.1") != key("::ffff:192.0.2.2")


def test_two_checks_run_at_once_and_one_per_address(db):
    with quotas.one_of("check", 2, 60):
        assert visit(content=b"text").status_code == 200
        with quotas.one_of("check", 2, 60):
            assert "Other files are being checked" in visit(content=b"text").text
    with quotas.one_of(f"checking:{quotas.visitor_key('192.0.2.1')}", 1, 60):
        assert visit(content=b"text").status_code == 429
    assert visit(content=b"text").status_code == 200


def test_a_dead_holders_place_is_freed_and_a_late_one_does_not_free_its_successors(db):
    late = quotas.one_of("check", 1, 60)
    late.__enter__()
    Quota.objects.update(until=timezone.now() - timedelta(seconds=1))
    with quotas.one_of("check", 1, 60):
        late.__exit__(None, None, None)
        with pytest.raises(quotas.OverQuota), quotas.one_of("check", 1, 60):
            pass


def test_losing_a_race_to_a_holder_who_has_already_left(db, monkeypatch):
    def lose_once(row, **options):
        monkeypatch.undo()
        raise IntegrityError

    monkeypatch.setattr(Quota, "save", lose_once)
    with quotas.one_of("check", 1, 60):
        assert Quota.objects.get().key == "check:0"
