import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labs.errors import Refused
from labs.models import AuditRecord, StoredFile
from labs.scope import in_lab
from labs.services import files
from protocols.models import Signature, TrustedCertificate
from protocols.sealing import detached
from protocols.services import signatures
from protocols.services.amendments import withdraw
from protocols.services.drafts import current
from tests.builders import issued
from tests.cast import http_as
from tests.issued.steps import amendment_of, page, require_signature, told, valid_for
from tests.sealing.support import gost_identity, identity, needs_gost


@pytest.fixture
def signer(lab):
    if not detached.engine_available():
        pytest.skip("OpenSSL's GOST engine is not installed")
    signer = gost_identity()
    signatures.trust_certificates(signer.pem)
    return signer


def sign(supervisor, protocol, signer):
    return signatures.attach_signature(supervisor, protocol, signer.sign(files.read(protocol.pdf)))


def test_a_verified_signature_releases_the_protocol_once(waiting, supervisor, client_member, signer):
    assert (valid_for(client_member), told(client_member)) == ([], [])
    sign(supervisor, waiting, signer)
    second = signer.sign(files.read(waiting.pdf), form="PEM")
    signatures.attach_signature(supervisor, waiting, second)
    assert (valid_for(client_member), len(told(client_member))) == ([waiting.number], 1)
    response = http_as(client_member).get(reverse("portal-signature", args=[waiting.token]))
    assert b"".join(response) == second and ".pdf.sig" in response["Content-Disposition"]
    assert "Иванова Анна" in page(client_member, "portal-protocol", waiting.token)
    trail = AuditRecord.objects.filter(job_id=waiting.job_id, object_type="protocols.signature").order_by("sequence")
    assert [entry.action for entry in trail] == ["created", "changed"]


def test_of_an_attached_signature_the_client_gets_the_detached_one(waiting, supervisor, client_member, signer):
    pdf = files.read(waiting.pdf)
    upload = SimpleUploadedFile("protocol.pdf.sig", signer.sign(pdf, "-nodetach"))
    assert http_as(supervisor).post(reverse("protocol-sign", args=[waiting.pk]), {"file": upload}).status_code == 302
    kept = b"".join(http_as(client_member).get(reverse("portal-signature", args=[waiting.token])))
    assert b"%PDF" not in kept and detached.check(pdf, kept, [signer.pem]).verified


def test_the_original_is_valid_until_its_amendment_is_signed(protocol, lab, supervisor, client_member, signer):
    require_signature(lab)
    new = issued(amendment_of(protocol))
    with pytest.raises(signatures.Unverified, match="does not match"):
        signatures.attach_signature(supervisor, new, signer.sign(files.read(protocol.pdf)))
    assert valid_for(client_member) == [protocol.number]
    sign(supervisor, new, signer)
    assert valid_for(client_member) == [new.number]


@needs_gost
def test_another_labs_trust_and_removed_trust_do_not_count(waiting, supervisor, outsider):
    signer = gost_identity()
    with in_lab(outsider.lab_id):
        signatures.trust_certificates(signer.pem)
    signatures.distrust_certificate(*signatures.trust_certificates(signer.pem))
    with pytest.raises(signatures.Unverified, match="laboratory trusts"):
        sign(supervisor, waiting, signer)
    trail = AuditRecord.objects.filter(object_type="protocols.trustedcertificate").order_by("sequence")
    assert [entry.action for entry in trail] == ["created", "deleted"]


@pytest.mark.parametrize("event", ["withdrawal", "distrust"])
def test_what_happens_during_the_check_counts(waiting, supervisor, signer, monkeypatch, event):
    def check(*arguments, check=detached.check):
        if event == "withdrawal":
            withdraw(supervisor, waiting, "Ошибка")
        else:
            signatures.distrust_certificate(TrustedCertificate.objects.get())
        return check(*arguments)

    monkeypatch.setattr(detached, "check", check)
    with pytest.raises(Refused, match=r"still in force|changed during"):
        sign(supervisor, waiting, signer)
    assert not current(waiting).released and not StoredFile.objects.filter(name__endswith=".sig")


def test_without_the_engine_nothing_is_verified(waiting, supervisor, head, signer, monkeypatch):
    upload = SimpleUploadedFile("p.sig", signer.sign(files.read(waiting.pdf)))
    monkeypatch.setattr(detached, "engine_available", lambda: False)
    url = reverse("protocol-sign", args=[waiting.pk])
    text = http_as(supervisor).post(url, {"file": upload}, headers={"Accept-Language": "en"}).text
    assert "was not checked" in text and "verified" not in text.lower()
    assert not Signature.objects.exists() and not current(waiting).released
    assert "cannot be checked on this server" in page(head, "trusted-certificates")


def test_a_waiting_protocol_is_shown_by_hand_once_the_lab_drops_the_rule(waiting, lab, supervisor, engineer):
    with pytest.raises(Refused, match="requires a qualified signature"):
        signatures.release_unsigned(supervisor, waiting)
    assert "Show to the client" not in page(supervisor, "protocol", waiting.pk)
    require_signature(lab, False)
    assert not current(waiting).released and "Show to the client" in page(supervisor, "protocol", waiting.pk)
    with pytest.raises(Refused, match="Only a supervisor"):
        signatures.release_unsigned(engineer, waiting)
    http_as(supervisor).post(reverse("protocol-release", args=[waiting.pk]))
    assert current(waiting).released
    with pytest.raises(Refused, match="already"):
        signatures.release_unsigned(supervisor, waiting)


def test_a_chain_file_adds_each_certificate_once(signer):
    authority = gost_identity("Центр", ca=True)
    (added,) = signatures.trust_certificates(signer.pem + authority.pem + authority.pem)
    assert (added.name, added.is_authority) == ("Центр", True)
    with pytest.raises(Refused, match="trusted already"):
        signatures.trust_certificates(signer.pem)


def test_files_that_are_not_gost_certificates_are_refused_with_the_cause(head):
    causes = {b"": "empty", b"text": "not an X.509", identity("RSA").pem: "not a GOST", bytes(2**20 + 1): "larger than"}
    for content, cause in causes.items():
        upload = {"file": SimpleUploadedFile("a.cer", content)}
        assert cause in http_as(head).post(reverse("trusted-certificates"), upload, HTTP_ACCEPT_LANGUAGE="en").text
    assert not TrustedCertificate.objects.exists()
