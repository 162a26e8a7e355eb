"""Looks at a PKCS#12 file from outside, to refuse it quickly and to name the true cause."""

import hashlib
import hmac

from asn1crypto import keys, pkcs12

from measurements.i18n import gettext as _
from protocols.sealing import asn1_bounds
from protocols.sealing.errors import SealError

MAX_BYTES = 2**18
MAX_KDF_ITERATIONS = 2_000_000
PARSE_ERRORS = (ValueError, TypeError, KeyError, AttributeError, RecursionError)


def check(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise SealError(_("The key file is larger than %(size)s KiB.") % {"size": MAX_BYTES // 1024})
    try:
        asn1_bounds.check_numbers(data)
        container = pkcs12.Pfx.load(data)
        parts = list(container.authenticated_safe)
    except PARSE_ERRORS:
        raise SealError(_("The file is not a PKCS#12 key (.p12 or .pfx).")) from None
    try:
        rounds = [int(container["mac_data"]["iterations"].native)] if container["mac_data"] else []
        for part in parts:
            if part["content_type"].native == "encrypted_data":
                rounds.append(part["content"]["encrypted_content_info"]["content_encryption_algorithm"].kdf_iterations)
                continue
            values = (bag["bag_value"] for bag in pkcs12.SafeContents.load(part["content"].native))
            shrouded = (value for value in values if isinstance(value, keys.EncryptedPrivateKeyInfo))
            rounds.extend(value["encryption_algorithm"].kdf_iterations for value in shrouded)
    except PARSE_ERRORS:
        raise unsupported() from None
    if max(rounds, default=0) > MAX_KDF_ITERATIONS or sum(map(abs, rounds)) > 3 * MAX_KDF_ITERATIONS:
        raise SealError(
            _("The key file's password protection takes over %(count)s iterations. Export it with fewer.")
            % {"count": MAX_KDF_ITERATIONS}
        )


def why_unreadable(data: bytes, password: bytes) -> SealError:
    """cryptography raises one error for a wrong password and a GOST key; the file's MAC tells them apart."""
    try:
        container = pkcs12.Pfx.load(data)
        mac = container["mac_data"]
        algorithm = mac["mac"]["digest_algorithm"]["algorithm"].native if mac else "sha256"
        if algorithm not in hashlib.algorithms_guaranteed:
            return unsupported()
        key = _mac_key(algorithm, password, mac["mac_salt"].native, mac["iterations"].native)
        if hmac.digest(key, container["auth_safe"]["content"].native, algorithm) == mac["mac"]["digest"].native:
            return unsupported()
    except PARSE_ERRORS:
        pass
    return SealError(_("The password is wrong, or the key file is damaged."))


def unsupported() -> SealError:
    return SealError(
        _(
            "The key's algorithm is not supported. A seal needs RSA, or ECDSA on P-256, P-384 or P-521. "
            "With a GOST key, sign the issued PDF in your own software and upload the detached signature."
        )
    )


def _mac_key(algorithm: str, password: bytes, salt: bytes, iterations: int) -> bytes:
    """RFC 7292, appendix B.2, for a key of one hash length."""
    block = hashlib.new(algorithm).block_size
    key = b"\x03" * block
    for part in (salt, password.decode().encode("utf-16-be") + b"\0\0"):
        key += (part * block)[: len(part) + -len(part) % block]
    for _round in range(iterations):
        key = hashlib.new(algorithm, key).digest()
    return key
