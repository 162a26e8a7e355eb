from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labs.models import AuditRecord
from labs.scope import acting_as
from labs.services import files
from measurements.models import Site
from protocols import seal_keys
from protocols.models import SealKey
from protocols.sealing import keys
from protocols.services.drafts import create_protocol
from tests.browser.fixtures import assert_accessible
from tests.builders import indoor_draft, issued, outdoor_draft, session_of, submitted, type_in
from tests.cast import http_as
from tests.pdf.cases import needs_poppler, squeezed, text_of
from tests.sealing.support import describe_certificate


def preview(member, protocol):
    response = http_as(member).get(reverse("protocol-preview", args=[protocol.pk]))
    assert response["Content-Type"] == "application/pdf" and b"/ByteRange" not in response.content
    return text_of(response.content)


@needs_poppler
def test_an_empty_or_invalid_draft_previews_without_a_seal(engineer, customer):
    with acting_as(engineer):
        site = Site.objects.create(name="Пустырь", address="г. Примерск", time_zone="Europe/Moscow")
        protocol = create_protocol(engineer, "gost-23337-2014", customer, site)
        text = preview(engineer, protocol)
        assert "Пустырь" in text and "ПРОЕКТ" in squeezed(text)
        assert protocol.token not in text and "ПЕЧАТЬЮ" not in text
        type_in(
            session_of(protocol),
            {"date": "вчера", "kind": "steady", "p1:height": "x", "p1.r1:63": "5о", "p1.b1:LA": "3"},
        )
        assert "Фон, замер 1" in preview(engineer, protocol)


@needs_poppler
def test_a_submitted_protocol_previews_as_it_was_frozen(engineer, customer):
    protocol = submitted(indoor_draft(engineer, customer))
    customer.name = "ООО «Новое имя»"
    customer.save()
    assert "ООО «Заказчик»" in preview(engineer, protocol)
    assert http_as(engineer).get(reverse("protocol-pdf", args=[protocol.pk])).status_code == 404


def test_the_issued_file_is_served_as_stored_and_the_download_is_noted(engineer, customer, supervisor):
    protocol = issued(indoor_draft(engineer, customer))
    response = http_as(engineer).get(reverse("protocol-pdf", args=[protocol.pk]))
    assert response.getvalue() == files.read(protocol.pdf)
    assert AuditRecord.objects.filter(action="downloaded").count() == 1


def upload(head, password, content=None):
    key, certificate, _chain = pkcs12.load_key_and_certificates(keys.generate_self_signed("ООО «Свой ключ»"), None)
    content = content or pkcs12.serialize_key_and_certificates(
        b"k", key, certificate, None, BestAvailableEncryption(b" secret")
    )
    return http_as(head).post(reverse("seal-key"), {"file": SimpleUploadedFile("k.p12", content), "password": password})


def test_an_uploaded_key_is_stored_encrypted_and_used(head):
    assert upload(head, " secret").status_code == 302
    key = seal_keys.current_key()
    assert "Свой ключ" in key.subject and not key.generated
    assert key.encrypted_pkcs12.startswith("gAAAA") and keys.describe(seal_keys.pkcs12_of(key)).subject == key.subject
    certificate = http_as(head).get(reverse("seal-certificate", args=[key.pk])).content
    assert describe_certificate(certificate).fingerprint_sha256 == key.fingerprint and b"PRIVATE" not in certificate


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "password is wrong"), (b"text", "not a PKCS#12"), (b"0" * 2**19, "larger than")],
    ids=["password", "junk", "large"],
)
def test_a_bad_key_is_refused_with_its_cause(head, content, cause):
    before = seal_keys.current_key()
    assert cause in upload(head, "wrong", content).text
    assert seal_keys.current_key() == before


def test_a_key_is_generated_once_and_replaced_on_request(head):
    http = http_as(head)
    assert "The certificate is self-signed" in http.get(reverse("seal-key")).text
    first = seal_keys.current_key()
    assert first.generated and SealKey.objects.count() == 1
    http.post(reverse("seal-key-generate"))
    assert seal_keys.current_key().fingerprint != first.fingerprint
    assert reverse("seal-certificate", args=[first.pk]) in http.get(reverse("seal-key")).text


def test_a_key_made_meanwhile_by_another_worker_wins(lab, monkeypatch):
    generate, rival = keys.generate_self_signed, []

    def slowly(name):
        rival.append(seal_keys.install_key(generate("Соперник"), ""))
        return generate(name)

    monkeypatch.setattr(keys, "generate_self_signed", slowly)
    assert [seal_keys.current_key()] == rival == list(SealKey.objects.all())


def test_the_page_tells_of_an_expired_or_unreadable_key(head, settings):
    key = seal_keys.current_key()
    SealKey.objects.update(valid_until=key.created_at - timedelta(days=1))
    settings.DATA_KEY = "another"
    text = http_as(head).get(reverse("seal-key")).text
    assert "has expired" in text and "Upload or generate it again" in text


@pytest.mark.browser
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("width", [1200, 375])
def test_the_paper_and_the_key_page_in_a_browser(open_page, engineer, customer, head, width):
    protocol = submitted(outdoor_draft(engineer, customer))
    page = open_page(head, viewport={"width": width, "height": 800})
    for url in (reverse("submission-page", args=[protocol.submission_id]), reverse("seal-key")):
        assert page.goto(url).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert_accessible(page)
