import base64
import hashlib
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import pem
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.serialization import pkcs7
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from noiselab.commands import serve
from noiselab.errors import OperatorError
from protocols.sealing import certificates
from protocols.sealing.detached import PEM_LABELS, Status, as_detached, check, engine_available
from protocols.sealing.errors import SealError, UnsuitableTimestampService
from protocols.sealing.pades import seal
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


@pytest.mark.parametrize("label", ["PKCS7 SIGNED", "PKCS #7 SIGNED DATA", "PKCS#7 SIGNED DATA", "CMS", "PKCS7"])
def test_armour_as_russian_tools_write_it(signer, signature, label):
    lines, line = base64.encodebytes(signature).decode(), base64.b64encode(signature).decode()
    texts = [
        f"----- BEGIN {label} -----\n{lines}----- END {label} -----\n".replace("\n", "\r\n"),
        f"-----BEGIN {label}-----{line}-----END {label}-----\0",
        f"{signer.pem.decode()}Подпись:\n-----BEGIN {label}-----\nComment: a-b\n\n{lines}-----END {label}-----\x1a",
    ]
    forms = [text.encode() for text in texts] + [texts[0].encode(code) for code in ("utf-16", "utf-16-le")]
    assert [as_detached(form) for form in forms] == forms
    assert {certificates.decode(form, PEM_LABELS)[0] for form in forms} == {signature}
    assert check(DOCUMENT, forms[0], [signer.pem]).verified


@pytest.mark.parametrize("options", [(), ("-stream",), ("-noattr",), ("-stream", "-outform", "PEM")])
def test_an_attached_signature_is_checked_against_the_file_and_kept_detached(signer, options):
    large = DOCUMENT * 50_000  # Over the limit of a detached signature.
    signature = signer.sign(large, "-nodetach", *options)
    assert check(large, signature, [signer.pem]).verified
    assert check(DOCUMENT, signature, [signer.pem]).status == Status.CHANGED_FILE
    kept = as_detached(signature)
    assert len(kept) < 2000
    arguments = ("-verify", "-binary", "-inform", "DER", "-in", "kept", "-content", "file", "-noverify")
    assert openssl("cms", *arguments, kept=kept, file=large) == large


def test_a_file_put_into_anothers_attached_signature_is_not_signed(signer):
    other = DOCUMENT.replace(b"protocol", b"PROTOCOL")
    swapped = signer.sign(other, "-nodetach").replace(other, DOCUMENT)
    assert check(DOCUMENT, swapped, [signer.pem]).status == Status.CHANGED_FILE


@pytest.mark.parametrize(("mode", "cause"), [("gost", "signs by GOST"), ("gost_only", "does not take SHA-256")])
def test_a_time_stamping_service_that_works_by_gost_is_named_for_what_it_is(mode, cause, settings):
    settings.LANGUAGE_CODE = "ru"  # As on a server, where a thread with no language of its own speaks Russian.
    with timestamp_service(mode) as service, translation.override("en"):
        with pytest.raises(UnsuitableTimestampService, match=cause):
            seal(render(), identity().pkcs12(), reason="Issued", timestamp_url=service.url)
        with pytest.raises(OperatorError, match=f"{cause}.*NOISELAB_TIMESTAMP_URL"):
            serve._try_timestamps(service.url)


@pytest.mark.parametrize(("mode", "said"), [("working", False), ("down", True)])
def test_the_server_starts_with_a_service_that_is_only_away(mode, said, capsys):
    with timestamp_service(mode) as service:
        serve._try_timestamps(service.url)
    assert ("cannot be reached" in capsys.readouterr().err) == said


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
    for bad in (b"", DOCUMENT, signer.pem, signature[:-9], forged, bytes(2**20 + 1)):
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
