import base64
import hashlib
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import pem
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.serialization import pkcs7
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.sealing.detached import Status, check, engine_available
from protocols.sealing.errors import SealError
from protocols.sealing.verify import verify
from tests.sealing.support import (
    describe_certificate,
    gost_identity,
    identity,
    needs_gost,
    openssl,
    render,
    timestamp_service,
)

pytestmark = needs_gost
DOCUMENT = b"%PDF-1.7\n\x00\xff\r\nprotocol\n"


@pytest.fixture(scope="module")
def authority():
    return gost_identity("Удостоверяющий центр", ca=True)


@pytest.fixture(scope="module")
def signer(authority):
    return gost_identity(issuer=authority, days=30)


@pytest.fixture(scope="module")
def signature(signer):
    return signer.sign(DOCUMENT)


@pytest.mark.parametrize("bits", [256, 512])
def test_a_good_signature_and_a_changed_file(authority, bits):
    signature = gost_identity(bits=bits, issuer=authority, days=30).sign(DOCUMENT)
    report = check(DOCUMENT, signature, [authority.pem])
    assert report.verified
    assert report.signer.subject == "CN=Иванова Анна, ИНН=000000000000"
    assert report.signer.issuer.startswith("CN=Удостоверяющий центр")
    assert report.signer.valid_until - report.signer.valid_from >= timedelta(days=30)
    assert report.signer.valid_from <= report.signed_at <= datetime.now(UTC)
    for other in (DOCUMENT + b" ", DOCUMENT.replace(b"\r\n", b"\n"), b""):
        assert check(other, signature, [authority.pem]).status == Status.CHANGED_FILE


def test_every_form_of_signature_is_read(signer, signature):
    text = base64.encodebytes(signature).decode()
    forms = [base64.b64encode(signature), text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")]
    forms += [signer.sign(DOCUMENT, form="PEM"), pem.armor("PKCS7", signature)]
    forms += [signer.sign(DOCUMENT, option) for option in ("-nocerts", "-noattr", "-keyid", "-cades")]
    # The outer length made indefinite, as streaming signers write it.
    forms.append(b"\x30\x80" + signature[4:] + b"\0\0")
    assert [check(DOCUMENT, form, [signer.pem]).status for form in forms] == [Status.VERIFIED] * len(forms)


def test_only_the_given_certificates_are_trusted(authority, signer, signature, tmp_path, monkeypatch):
    (tmp_path / "system.pem").write_bytes(authority.pem)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "system.pem"))
    namesake = gost_identity("Удостоверяющий центр", ca=True)
    for trusted in ([], [namesake.pem], [gost_identity(issuer=authority).pem], [identity().der]):
        assert check(DOCUMENT, signature, trusted).status == Status.UNKNOWN_SIGNER
    assert check(DOCUMENT, signer.sign(DOCUMENT, "-nocerts"), [authority.pem]).status == Status.UNKNOWN_SIGNER


def test_an_intermediate_authority_may_come_with_the_signature(authority):
    middle = gost_identity("Промежуточный центр", issuer=authority, ca=True)
    signature = gost_identity(issuer=middle).sign(DOCUMENT, "-certfile", "middle", middle=middle.pem)
    assert check(DOCUMENT, signature, [authority.pem]).verified


def test_a_signer_cannot_vouch_for_another(authority, signer):
    signature = gost_identity("Другой", issuer=signer).sign(DOCUMENT, "-certfile", "middle", middle=signer.pem)
    assert check(DOCUMENT, signature, [authority.pem, signer.pem]).status == Status.UNKNOWN_SIGNER


def test_a_certificate_not_meant_for_signing_is_refused(authority):
    signature = gost_identity(issuer=authority, usage="keyAgreement").sign(DOCUMENT)
    assert check(DOCUMENT, signature, [authority.pem]).status == Status.UNKNOWN_SIGNER


def test_every_signer_must_be_trusted(signer):
    other = gost_identity("Петров Пётр")
    both = signer.sign(DOCUMENT, "-signer", "other", "-inkey", "second", other=other.pem, second=other.key)
    assert check(DOCUMENT, both, [signer.pem]).status == Status.UNKNOWN_SIGNER
    report = check(DOCUMENT, both, [signer.pem, other.pem])
    assert report.verified
    assert {each.certificate.common_name for each in report.signers} == {"Иванова Анна", "Петров Пётр"}


@pytest.mark.parametrize(("days", "status"), [(-1, "expired"), (29, "verified"), (31, "expired")])
def test_validity_is_judged_at_the_given_time(authority, signer, signature, days, status):
    for trusted in (authority, signer):
        assert check(DOCUMENT, signature, [trusted.pem], datetime.now(UTC) + timedelta(days)).status == status


def test_an_expired_certificate(authority):
    signature = gost_identity(issuer=authority, days=-1).sign(DOCUMENT)
    assert check(DOCUMENT, signature, [authority.pem]).status == Status.EXPIRED


def test_what_is_not_a_sound_detached_signature(signer, signature):
    forged = signature[:-1] + bytes([signature[-1] ^ 1])
    for bad in (b"", DOCUMENT, signer.pem, signature[:-9], forged, bytes(2**20 + 1), signer.sign(b"x", "-nodetach")):
        assert check(DOCUMENT, bad, [signer.pem]).status == Status.MALFORMED


def test_another_algorithm_is_not_gost():
    other = identity()
    builder = pkcs7.PKCS7SignatureBuilder(DOCUMENT).add_signer(other.certificate, other.key, hashes.SHA256())
    signature = builder.sign(serialization.Encoding.DER, [pkcs7.PKCS7Options.DetachedSignature])
    assert check(DOCUMENT, signature, [other.pem]).status == Status.NOT_GOST


@pytest.mark.parametrize("variable", ["OPENSSL_ENGINES", "PATH"])
def test_nothing_is_verified_without_the_engine(signer, signature, variable, tmp_path, monkeypatch):
    monkeypatch.setenv(variable, str(tmp_path))
    assert not engine_available()
    report = check(DOCUMENT, signature, [signer.pem])
    assert (report.status, report.signer.common_name) == (Status.ENGINE_UNAVAILABLE, "Иванова Анна")


def test_a_certificate_is_described_as_openssl_does(signer):
    der = pem.unarmor(signer.pem)[2]
    info = describe_certificate(der)
    assert info == describe_certificate(signer.pem) == describe_certificate(base64.b64encode(der))
    assert info.fingerprint_sha256 == hashlib.sha256(der).hexdigest()
    assert f"serial={info.serial}\n".encode() == openssl("x509", "-in", "own", "-serial", "-noout", own=signer.pem)
    for bad in (b"", signer.key, der[:-1], DOCUMENT):
        with pytest.raises(SealError, match=r"not an X\.509"):
            describe_certificate(bad)


def test_a_certificate_whose_length_ends_in_0x80():
    size = 400
    for _ in range(20):
        signer = gost_identity(comment="x" * size)
        last = pem.unarmor(signer.pem)[2][3]
        if last == 0x80:
            break
        size = 300 + (size - 300 + 0x80 - last) % 256
    assert last == 0x80
    assert check(DOCUMENT, signer.sign(DOCUMENT), [signer.pem]).verified


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 900), st.integers(0, 255))
def test_no_damage_makes_a_signature_fit_another_file(signer, signature, at, byte):
    assert not check(b"other", signature[:at] + bytes([byte]) + signature[at + 1 :], [signer.pem]).verified


def test_a_process_that_has_checked_a_signature_can_still_seal(signer, tmp_path):
    """In a new process, as what goes wrong depends on the order of imports."""
    inputs = {"sig": signer.sign(DOCUMENT), "pdf": render(), "key": identity().pkcs12()}
    for name, content in inputs.items():
        (tmp_path / name).write_bytes(content)
    script = """if True:
        import sys
        from pathlib import Path
        from protocols.sealing import detached
        sig, pdf, key = (Path(sys.argv[1], name).read_bytes() for name in ("sig", "pdf", "key"))
        assert detached.check(b"", sig, []).signed_at
        from protocols.sealing import pades
        sys.stdout.buffer.write(pades.seal(pdf, key, reason="Issued", timestamp_url=sys.argv[2]))
    """
    with timestamp_service() as service:
        done = subprocess.run([sys.executable, "-c", script, tmp_path, service.url], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    report = verify(done.stdout)
    assert report.intact and report.timestamp
