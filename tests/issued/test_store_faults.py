"""The file store is away, has lost a file, or holds one that belongs to nothing."""

import os
import tempfile
import time
from unittest.mock import patch

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labs.models import AuditRecord
from labs.scope import acting_as
from labs.services import files, leftovers
from noiselab.api.tokens import create_token
from noiselab.stores.local import LocalStorage
from tests.api.calls import api_as, call
from tests.builders import indoor_draft, issued, outdoor_draft
from tests.cast import http_as


@pytest.fixture
def protocol(engineer, customer, supervisor):
    return issued(indoor_draft(engineer, customer))


@pytest.mark.parametrize(
    ("error", "cause"), [(OSError("no route"), "store is not available"), (FileNotFoundError(), "is missing")]
)
def test_a_download_that_fails_gets_503_and_is_not_audited(protocol, engineer, client_member, error, cause):
    with acting_as(engineer):
        headers = {"Authorization": f"Bearer {create_token(engineer, 'x')}", "Accept": "text/html,*/*"}
    staff, customer = http_as(engineer), http_as(client_member)
    staff.raise_request_exception = customer.raise_request_exception = False
    with patch.object(LocalStorage, "_open", side_effect=error):
        api = staff.get(f"/api/v1/protocols/{protocol.pk}/pdf/", headers=headers)
        page = customer.get(reverse("portal-pdf", args=[protocol.token]), headers={"Accept": "text/html"})
        archive = staff.get("/protocols/export.zip")
        archive.getvalue()
    assert (api.status_code, api.json()["error"], page.status_code) == (503, "unavailable", 503)
    assert cause in api.json()["detail"] and "text/html" in page["Content-Type"]
    assert archive.status_code == (200 if isinstance(error, FileNotFoundError) else 503)
    assert not AuditRecord.objects.filter(action="downloaded").exists()


def test_a_preview_tells_of_the_outage_in_the_readers_language(engineer, customer):
    protocol, http = outdoor_draft(engineer, customer), api_as(engineer)
    http.raise_request_exception = False
    with patch.object(LocalStorage, "_open", side_effect=OSError("no route")):
        answer = call(http, "get", f"protocols/{protocol.pk}/preview/", status=503, **{"Accept-Language": "en"})
    assert answer["detail"].startswith("The file store is not available.")


def aged(path, days):
    os.utime(path, (then := time.time() - days * 86400, then))


def test_the_sweep_takes_only_old_files_that_belong_to_nothing(protocol, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    kept, stray, fresh = (files.put(b"54,3", "log.csv", "recordings") for _ in range(3))
    kept.save()
    pdf = files.put(b"%PDF", "lost.pdf", "protocols/abc", "application/pdf")
    for file in (kept, stray, pdf, protocol.pdf):
        aged(default_storage.path(file.path), 2)
    folders = [tmp_path / name for name in ("noiselab-reading-old", "noiselab-reading-new", "other")]
    for folder, days in zip(folders, (2, 0, 2), strict=True):
        folder.mkdir()
        aged(folder, days)
    leftovers.sweep()
    left = [default_storage.exists(file.path) for file in (kept, stray, fresh, pdf, protocol.pdf)]
    assert left == [True, False, True, True, True]
    assert [folder.exists() for folder in folders] == [False, True, True]


def test_the_sweep_spares_what_a_restore_left_without_a_row(lab):
    stray = files.put(b"54,3", "log.csv", "recordings")
    aged(default_storage.path(stray.path), 2)
    leftovers.spare_existing_files()
    try:
        leftovers.sweep()
    finally:
        default_storage.delete(leftovers.RESTORED)
    assert default_storage.exists(stray.path)


def test_a_large_upload_has_no_name_that_could_outlive_the_server(rf, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    content = bytes(range(256)) * 20_000
    upload = rf.post("/", {"file": SimpleUploadedFile("log.bin", content)}).FILES["file"]
    assert (upload.name, upload.size, upload.read()) == ("log.bin", len(content), content)
    assert list(tmp_path.iterdir()) == []
