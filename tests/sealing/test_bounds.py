"""Files that kept the parsers busy for minutes are refused before they are parsed."""

import pytest
from asn1crypto import parser

from protocols.sealing import container
from protocols.sealing.certificates import load_certificates
from protocols.sealing.detached import as_detached, check
from protocols.sealing.errors import SealError
from tests.sealing.support import gost_identity, needs_gost

LONG_TAG = parser.emit(0, 1, 16, b"\x1f" + b"\xff" * 200_000 + b"\x01\x00")
LONG_NAME = parser.emit(0, 0, 6, b"\xff" * 200_000 + b"\x01")
SIGNED = parser.emit(0, 1, 16, b"\x02\x01\x01\x31\x00\x30\x03\x06\x01\x01")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"-----BEGIN CMS-----" * 20_000, "too many blocks"),
        (b"-----BEGIN CMS-----\n" + b"a:\n" * 1000, "base64"),
        (b"\x30\x80" + b"\x04\x00" * 200_000, "too many values"),
        (LONG_TAG, "a tag"),
        (parser.emit(0, 1, 16, LONG_NAME + parser.emit(2, 1, 0, SIGNED)), "no end"),
    ],
    ids=["blocks", "headers", "values", "tag", "identifier"],
)
def test_a_signature(data, cause):
    with pytest.raises(ValueError, match=cause):
        as_detached(data)


@pytest.mark.parametrize("read", [load_certificates, container.check])
def test_a_certificate_or_a_key(read, monkeypatch):
    parsed = []
    monkeypatch.setattr("asn1crypto.core._parse", lambda *arguments, **options: parsed.append(arguments))
    with pytest.raises(SealError, match="is not a"):
        read(LONG_TAG)
    assert not parsed


@needs_gost
@pytest.mark.parametrize("options", [(), ("-stream",)])
def test_an_attached_document_may_hold_any_bytes(options):
    signer, document = gost_identity(), b"%PDF-" + b"\xff" * 50_000
    assert check(document, signer.sign(document, "-nodetach", *options), [signer.pem]).verified
