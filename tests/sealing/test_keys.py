import hashlib

import pytest
from asn1crypto import pkcs12
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.serialization import NoEncryption
from cryptography.hazmat.primitives.serialization.pkcs12 import serialize_key_and_certificates
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.sealing import keys
from protocols.sealing.errors import SealError
from tests.sealing.support import gost_identity, identity, needs_gost, openssl, rsa_key


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.text(max_size=300))
def test_any_name_makes_a_usable_key(tail):
    info = keys.describe(keys.import_pkcs12(keys.generate_self_signed("ООО " + tail), ""))
    assert info.self_signed
    assert info.subject.startswith("O=ООО")


def test_a_long_cyrillic_name_keeps_64_characters():
    assert keys.describe(keys.generate_self_signed("Ж" * 200)).subject.startswith(f"O={'Ж' * 63}…, ")


def test_a_blank_name_is_refused():
    with pytest.raises(SealError, match="name"):
        keys.generate_self_signed(" \n")


def test_import_drops_the_password_and_keeps_the_chain():
    authority = identity("Authority", ca=True)
    lab = identity("Лаборатория", key=rsa_key(), issuer=authority)
    stored = keys.import_pkcs12(lab.pkcs12("пароль"), "пароль")
    info = keys.describe(stored)
    assert (info.subject, info.issuer, info.self_signed) == ("CN=Лаборатория", "CN=Authority", False)
    assert info.fingerprint_sha256 == hashlib.sha256(lab.der).hexdigest()
    assert int(info.serial, 16) == lab.certificate.serial_number
    assert info.valid_until == lab.certificate.not_valid_after_utc
    assert [each.dump() for each in keys.load(stored).chain] == [authority.der]


def _many_iterations():
    container = pkcs12.Pfx.load(identity().pkcs12("right"))
    container["mac_data"]["iterations"] = 2_000_001
    return container.dump()


def _long_chain():
    lab = identity()
    chain = [identity().certificate for _ in range(60)]
    return type(lab)(lab.key, lab.certificate, chain).pkcs12("right")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: identity().pkcs12("other"), "password is wrong"),
        (lambda: identity().pem, "not a PKCS#12"),
        (lambda: b"", "not a PKCS#12"),
        (lambda: bytes(2**18 + 1), "larger than 256 KiB"),
        (_many_iterations, "iterations"),
        (_long_chain, "chain is too long"),
        (lambda: identity(key=rsa_key(1024)).pkcs12("right"), "too weak: 1024"),
        (lambda: identity(key=ec.generate_private_key(ec.SECP224R1())).pkcs12("right"), "too weak: 224"),
        (lambda: identity(key=ec.generate_private_key(ec.SECP256K1())).pkcs12("right"), "not supported"),
        (lambda: identity(key=ed25519.Ed25519PrivateKey.generate()).pkcs12("right"), "not supported"),
        (lambda: identity(days=(-9, -1)).pkcs12("right"), "expired on"),
        (lambda: identity(days=(1, 9)).pkcs12("right"), "not valid until"),
        (lambda: identity(usage={"key_agreement"}).pkcs12("right"), "key usage"),
    ],
)
def test_an_unfit_key_is_refused_with_its_cause(make, cause):
    with pytest.raises(SealError, match=cause):
        keys.import_pkcs12(make(), "right")


def test_half_a_pair_is_refused():
    lab = identity()
    with pytest.raises(SealError, match="no private key"):
        keys.import_pkcs12(serialize_key_and_certificates(None, None, lab.certificate, None, NoEncryption()), "")
    with pytest.raises(SealError, match="no certificate"):
        keys.import_pkcs12(serialize_key_and_certificates(None, lab.key, None, None, NoEncryption()), "")


@needs_gost
@pytest.mark.parametrize("protection", [(), ("-keypbe", "gost89", "-certpbe", "gost89", "-macalg", "md_gost12_512")])
def test_a_gost_key_is_not_mistaken_for_a_wrong_password(protection):
    signer = gost_identity()
    arguments = ("-export", "-in", "own", "-inkey", "key", "-passout", "pass:пароль", *protection)
    with pytest.raises(SealError, match="GOST"):
        keys.import_pkcs12(openssl("pkcs12", *arguments, own=signer.pem, key=signer.key), "пароль")


PROTECTED = identity().pkcs12("right")


@pytest.mark.filterwarnings("ignore")
@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 900), st.binary(min_size=1, max_size=4))
def test_a_damaged_key_file_is_refused(at, junk):
    with pytest.raises(SealError):
        keys.import_pkcs12(PROTECTED[:at] + b"\xff" + junk + PROTECTED[at:], "right")
