"""Reads X.509 certificates of any algorithm, GOST included."""

import base64
import codecs
import hashlib
import re
import string
from dataclasses import dataclass
from datetime import datetime

from asn1crypto import core, parser, x509

from measurements.i18n import gettext as _
from protocols.sealing import asn1_bounds
from protocols.sealing.errors import SealError

MAX_CERTIFICATE_BYTES = 2**20
GOST_ARC = "1.2.643."
# Russian signing tools put spaces inside the dashes, which PEM does not allow.
BEGIN = re.compile(rb"----- ?BEGIN ([\w #]{1,60})-----")
HEADERS = re.compile(rb"\A(?:\s{0,10}[\w-]{1,60}:.*){1,20}")
# More certificates than MAX_CERTIFICATE_BYTES can hold.
MAX_BLOCKS = 10_000

NAME_LABELS = {
    "2.5.4.3": "CN",
    "2.5.4.4": "SN",
    "2.5.4.6": "C",
    "2.5.4.7": "L",
    "2.5.4.8": "ST",
    "2.5.4.9": "STREET",
    "2.5.4.10": "O",
    "2.5.4.11": "OU",
    "2.5.4.12": "T",
    "2.5.4.42": "GN",
    "1.2.840.113549.1.9.1": "E",
    "1.2.643.3.131.1.1": "ИНН",
    "1.2.643.100.1": "ОГРН",
    "1.2.643.100.3": "СНИЛС",
    "1.2.643.100.4": "ИНН ЮЛ",
    "1.2.643.100.5": "ОГРНИП",
}


@dataclass(frozen=True)
class CertificateInfo:
    """`serial` and `fingerprint_sha256` are hexadecimal; the times are aware, in UTC."""

    subject: str
    issuer: str
    serial: str
    fingerprint_sha256: str
    valid_from: datetime
    valid_until: datetime
    self_signed: bool
    common_name: str = ""


def load_certificates(data: bytes) -> list[x509.Certificate]:
    """The certificate in a DER or base64 file, or all those in a PEM file."""
    if len(data) > MAX_CERTIFICATE_BYTES:
        raise SealError(_("The file is larger than %(size)s MiB.") % {"size": MAX_CERTIFICATE_BYTES // 2**20})
    try:
        encoded = decode(data, {"CERTIFICATE"})
        asn1_bounds.check_numbers(b"".join(encoded))
        found = [x509.Certificate.load(der, strict=True) for der in encoded]
        for certificate in found:
            summarise(certificate)
            key_algorithm(certificate)
            allows_signing(certificate)
    except Exception:  # asn1crypto parses lazily and raises errors of many types
        found = []
    if not found:
        raise SealError(_("The file is not an X.509 certificate in DER or PEM form."))
    return found


def decode(data: bytes, labels: set[str]) -> list[bytes]:
    """The DER objects in a file that is DER, bare base64, or PEM with one of these labels. Raises ValueError."""
    # Text can begin with "0" (0x30) too, but never goes on with the byte that opens a long or indefinite length.
    if data[:1] == b"\x30" and data[1:2] >= b"\x80":
        return [data]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    # Windows tools end a text with a NUL or Ctrl-Z, and some write UTF-16 with no mark.
    data = data.removeprefix(codecs.BOM_UTF8).translate(None, b"\0\x1a")
    _before, *blocks = BEGIN.split(data, MAX_BLOCKS)
    if len(blocks) == 2 * MAX_BLOCKS:
        raise ValueError("too many blocks")
    if not blocks:
        return [_from_base64(data)]
    wanted = {_plain(label.encode()) for label in labels}
    bodies = [body for label, body in zip(blocks[::2], blocks[1::2], strict=True) if _plain(label) in wanted]
    return [_from_base64(HEADERS.sub(b"", body.partition(b"-----")[0])) for body in bodies]


def _plain(label: bytes) -> bytes:
    return label.upper().translate(None, b" #")


def _from_base64(text: bytes) -> bytes:
    return base64.b64decode(text.translate(None, string.whitespace.encode()), validate=True)


def summarise(certificate: x509.Certificate) -> CertificateInfo:
    serial = f"{certificate.serial_number:X}"
    subject = _name_parts(certificate.subject)
    return CertificateInfo(
        subject=_joined(subject),
        issuer=_joined(_name_parts(certificate.issuer)),
        serial=serial.zfill(len(serial) + len(serial) % 2),
        fingerprint_sha256=hashlib.sha256(der_of(certificate)).hexdigest(),
        valid_from=certificate.not_valid_before,
        valid_until=certificate.not_valid_after,
        self_signed=certificate.subject.chosen.contents == certificate.issuer.chosen.contents,
        common_name=dict(subject).get("CN", ""),
    )


def der_of(certificate: x509.Certificate) -> bytes:
    """`dump()` re-encodes a value whose length ends in the byte 0x80, and then fails on a GOST key."""
    return parser.emit(0, 1, 16, certificate.contents)


def key_algorithm(certificate: x509.Certificate) -> str:
    """The dotted identifier, read untyped because asn1crypto cannot open a key of an algorithm it does not know."""
    algorithm = parser.parse(certificate["tbs_certificate"]["subject_public_key_info"].contents)[4]
    return core.ObjectIdentifier.load(algorithm).dotted


def is_gost(certificate: x509.Certificate) -> bool:
    return key_algorithm(certificate).startswith(GOST_ARC)


def allows_signing(certificate: x509.Certificate) -> bool:
    usage = certificate.key_usage_value
    return usage is None or bool(usage.native & {"digital_signature", "non_repudiation"})


def printable(text: object) -> str:
    """A stranger's text without the control and direction characters that could forge lines of a report."""
    return "".join(char if char.isprintable() else " " for char in str(text)[:1000])


def _name_parts(name: x509.Name) -> list[tuple[str, str]]:
    pairs = [(part["type"].dotted, part["value"].native) for group in name.chosen for part in group]
    return [(NAME_LABELS.get(oid, oid), printable(value)) for oid, value in pairs]


def _joined(parts: list[tuple[str, str]]) -> str:
    return ", ".join(f"{label}={value}" for label, value in parts)
