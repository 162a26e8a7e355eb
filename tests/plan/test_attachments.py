import io

import pytest
from django.urls import reverse
from PIL import Image

from labs.models import AuditRecord
from measurements.models import Attachment, Job
from tests.cast import http_as
from tests.plan.sheets import blank_session, png, upload


@pytest.fixture
def job(engineer, customer):
    return blank_session(engineer, customer).job


@pytest.fixture
def http(supervisor):
    return http_as(supervisor)


def add(http, job, content, name="photo.png", **data):
    return http.post(reverse("attachment-add", args=[job.pk]), {"file": upload(content, name), **data})


def url(name):
    return reverse(name, args=[Attachment.objects.get().pk])


def test_a_photo_is_attached_captioned_and_removed(http, job, supervisor):
    html = add(http, job, png(1200, 600), caption='"><b>').json()["html"]
    assert "&quot;&gt;&lt;b&gt;" in html
    assert supervisor.pk in Job.objects.get().writers
    thumbnail = http.get(url("attachment-thumbnail"))
    assert Image.open(io.BytesIO(thumbnail.content)).size == (240, 120)
    assert http.get(url("attachment-thumbnail"), headers={"If-None-Match": thumbnail["ETag"]}).status_code == 304
    http.post(url("attachment-change"), {"in_protocol": "0"})
    http.post(url("attachment-change"), {"caption": " Фасад "})
    assert list(Attachment.objects.values_list("caption", "in_protocol")) == [("Фасад", False)]
    http.post(url("attachment-remove"))
    assert not Attachment.objects.exists()


def test_any_other_file_is_only_downloaded_and_that_is_audited(http, job):
    add(http, job, b"<p>notes</p>", "notes.html")
    response = http.get(url("attachment"))
    assert (b"".join(response), response["Content-Type"]) == (b"<p>notes</p>", "application/octet-stream")
    assert AuditRecord.objects.filter(action="downloaded", job_id=job.pk).count() == 1
    assert http.get(url("attachment-thumbnail")).status_code == 404


def test_refusals_name_their_cause(http, job, monkeypatch):
    monkeypatch.setattr("measurements.services.attachments.MAX_ATTACHMENTS", 1)
    assert "damaged" in add(http, job, png()[:60]).json()["error"]
    assert "300" in add(http, job, png(), caption="я" * 301).json()["error"]
    assert add(http, job, png(), caption="я" * 300).status_code == 200
    assert "at most 1 attachments" in add(http, job, png()).json()["error"]


def test_a_submitted_protocol_keeps_its_attachments(http, job):
    add(http, job, png(), caption="Фасад")
    Job.objects.update(locked=True)
    answers = [
        add(http, job, png()),
        http.post(url("attachment-change"), {"caption": ""}),
        http.post(url("attachment-remove")),
    ]
    assert [answer.status_code for answer in answers] == [409] * 3
    assert Attachment.objects.get().caption == "Фасад"
