"""The lab's seal key, kept as PKCS#12 bytes with no password. The caller stores them encrypted."""

import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.exceptions import InternalError, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization.pkcs12 import load_pkcs12, serialize_key_and_certificates

from measurements.i18n import gettext as _
from protocols.sealing import container
from protocols.sealing.certificates import CertificateInfo, allows_signing, summarise
from protocols.sealing.errors import SealError

__all__ = ["CertificateInfo", "SealKey", "check_validity", "describe", "generate_self_signed", "import_pkcs12", "load"]

# The chain goes into the seal, which is one PDF string, and PDF/A limits a string to 32767 bytes.
MAX_CHAIN_BYTES = 14_000
MIN_RSA_BITS = 2048
CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
MAX_NAME_CHARS = 64  # RFC 5280, ub-common-name
SELF_SIGNED_LIFE = timedelta(days=3653)


@dataclass(frozen=True)
class SealKey:
    private_key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    certificate: asn1_x509.Certificate
    chain: tuple[asn1_x509.Certificate, ...]
    info: CertificateInfo


def generate_self_signed(organisation: str, life: timedelta = SELF_SIGNED_LIFE) -> bytes:
    """A new ECDSA P-256 key with its certificate. A name over 64 characters is shortened."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = _name(organisation)
    now = datetime.now(UTC)
    usage = asn1_x509.KeyUsage({"digital_signature", "non_repudiation"})
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(secrets.randbits(127) + 1)
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + life)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.UnrecognizedExtension(x509.KeyUsage.oid, usage.dump()), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return serialize_key_and_certificates(b"seal", key, certificate, None, serialization.NoEncryption())


def import_pkcs12(data: bytes, password: str | bytes | None) -> bytes:
    """Check that an uploaded key can seal today, and return it with its chain and without the password."""
    container.check(data)
    key = _open(data, password.encode(errors="replace") if isinstance(password, str) else password)
    check_validity(key.info)
    if not allows_signing(key.certificate):
        raise SealError(_("The certificate's key usage allows neither digital signature nor non-repudiation."))
    own, *chain = (x509.load_der_x509_certificate(each.dump()) for each in (key.certificate, *key.chain))
    return serialize_key_and_certificates(b"seal", key.private_key, own, chain, serialization.NoEncryption())


def describe(pkcs12: bytes) -> CertificateInfo:
    return load(bytes(pkcs12)).info


@lru_cache(maxsize=64)
def load(pkcs12: bytes) -> SealKey:
    """Cached, because loading checks an RSA key's primes, which takes far longer than signing."""
    return _open(pkcs12, None)


def check_validity(info: CertificateInfo) -> None:
    now = datetime.now(UTC)
    if now > info.valid_until:
        raise SealError(_("The certificate expired on %(date)s.") % {"date": f"{info.valid_until:%d.%m.%Y}"})
    if now < info.valid_from:
        raise SealError(_("The certificate is not valid until %(date)s.") % {"date": f"{info.valid_from:%d.%m.%Y}"})


def _name(organisation: str) -> x509.Name:
    text = " ".join("".join(char if char.isprintable() else " " for char in organisation).split())
    if not text:
        raise SealError(_("A seal needs the organisation's name."))
    if len(text) > MAX_NAME_CHARS:
        text = text[: MAX_NAME_CHARS - 1] + "…"
    # RFC 5280 counts characters, but cryptography counts a common name's bytes, which halves a Cyrillic one.
    return x509.Name([x509.NameAttribute(x509.NameOID.ORGANIZATION_NAME, text), _common_name(text)])


def _common_name(text: str) -> x509.NameAttribute:
    if len(text.encode()) > MAX_NAME_CHARS:
        text = text.encode()[: MAX_NAME_CHARS - len("…".encode())].decode(errors="ignore") + "…"
    return x509.NameAttribute(x509.NameOID.COMMON_NAME, text)


def _open(data: bytes, password: bytes | None) -> SealKey:
    try:
        bundle = load_pkcs12(data, password or None)
    except (UnsupportedAlgorithm, TypeError, InternalError, x509.InvalidVersion):
        raise container.unsupported() from None
    except ValueError:
        raise container.why_unreadable(data, password or b"") from None
    key = bundle.key
    if key is None:
        raise SealError(_("The file holds no private key. Export the certificate together with its key."))
    if bundle.cert is None:
        raise SealError(_("The file holds no certificate for its private key."))
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise container.unsupported()
    if key.key_size < (MIN_RSA_BITS if isinstance(key, rsa.RSAPrivateKey) else 256):
        raise SealError(
            _("The key is too weak: %(bits)s bits. RSA needs at least 2048, and ECDSA 256.") % {"bits": key.key_size}
        )
    if isinstance(key, ec.EllipticCurvePrivateKey) and not isinstance(key.curve, CURVES):
        raise container.unsupported()
    encoded = [
        each.certificate.public_bytes(serialization.Encoding.DER) for each in (bundle.cert, *bundle.additional_certs)
    ]
    if sum(map(len, encoded)) > MAX_CHAIN_BYTES:
        raise SealError(_("The certificate chain is too long for a PDF/A seal. Export only the key's own chain."))
    own, *chain = (asn1_x509.Certificate.load(der) for der in encoded)
    try:
        allows_signing(own)
        return SealKey(key, own, tuple(chain), summarise(own))
    except container.PARSE_ERRORS:
        raise SealError(_("The key's certificate is damaged.")) from None
