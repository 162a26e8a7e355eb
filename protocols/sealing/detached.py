"""A technical check of a detached GOST R 34.10-2012 signature, by the `openssl` command and its GOST engine."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory

from asn1crypto import cms, pem, x509

from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from protocols.sealing import asn1_bounds, attached, certificates
from protocols.sealing.certificates import CertificateInfo

MAX_SIGNATURE_BYTES = 2**20
# An attached signature carries the PDF, of up to 64 MiB, and base64 adds a third.
MAX_ATTACHED_BYTES = 90 * 2**20
MAX_SIGNERS = 10
TIMEOUT_S = 30
PEM_LABELS = {"CMS", "PKCS7", "PKCS7 SIGNED", "PKCS #7 SIGNED DATA", "SIGNED MESSAGE"}
GOST_2012_KEYS = {"1.2.643.7.1.1.1.1", "1.2.643.7.1.1.1.2"}
GOST_2012_DIGESTS = {"1.2.643.7.1.1.2.2", "1.2.643.7.1.1.2.3"}


class Status(StrEnum):
    VERIFIED = "verified"
    CHANGED_FILE = "changed_file"
    UNKNOWN_SIGNER = "unknown_signer"
    EXPIRED = "expired"
    MALFORMED = "malformed"
    NOT_GOST = "not_gost"
    ENGINE_UNAVAILABLE = "engine_unavailable"


MESSAGES = {
    Status.VERIFIED: N_("The signature matches the file, and its certificate is trusted and valid."),
    Status.CHANGED_FILE: N_("The signature does not match this file: the file was changed, or another one was signed."),
    Status.UNKNOWN_SIGNER: N_("The signer's certificate is not a signing certificate that the laboratory trusts."),
    Status.EXPIRED: N_("The signer's certificate, or one that it was issued under, has expired or is not yet valid."),
    Status.MALFORMED: N_("The file is not a CMS signature in DER, base64 or PEM form, or it is damaged."),
    Status.NOT_GOST: N_("The signature was not made with a GOST R 34.10-2012 key."),
    Status.ENGINE_UNAVAILABLE: N_("The signature was not checked: OpenSSL with its GOST engine is not available."),
}
CAVEAT = N_(
    "This is a technical check. OpenSSL is not a certified signature tool, "
    "and revocation of certificates is not checked."
)


@dataclass(frozen=True)
class Signer:
    """`signed_at` is the signer's own claim. `certificate` is None when neither the file nor the lab has it."""

    certificate: CertificateInfo | None
    signed_at: datetime | None


@dataclass(frozen=True)
class DetachedReport:
    """With several signers, the status is VERIFIED only if it holds for every one."""

    status: Status
    signers: tuple[Signer, ...] = ()

    @property
    def verified(self) -> bool:
        return self.status == Status.VERIFIED

    @property
    def signer(self) -> CertificateInfo | None:
        return self.signers[0].certificate if self.signers else None

    @property
    def signed_at(self) -> datetime | None:
        return self.signers[0].signed_at if self.signers else None

    @property
    def message(self) -> str:
        return _(MESSAGES[self.status])

    @property
    def caveat(self) -> str:
        return _(CAVEAT)


def engine_available() -> bool:
    try:
        done = _openssl("engine", "-t", "gost")
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0 and b"[ available ]" in done.stdout


def check(document: bytes, signature: bytes, trusted: Sequence[bytes], at: datetime | None = None) -> DetachedReport:
    """Check `signature` against `document`, trusting only `trusted`: authorities, or signers' own certificates.

    An attached signature is checked against `document` too, whatever it carries.
    Certificates must be valid at `at`, by default now. A bad `trusted` one raises SealError.
    """
    anchors = [certificate for data in trusted for certificate in certificates.load_certificates(data)]
    try:
        der, infos, carried = _parse(signature)
        holders = [_certificate_of(info, [*carried, *anchors]) for info in infos]
        signers = tuple(
            Signer(certificates.summarise(holder) if holder is not None else None, _signing_time(info))
            for info, holder in zip(infos, holders, strict=True)
        )
        known = [holder for holder in holders if holder is not None]
        digests = {info["digest_algorithm"]["algorithm"].dotted for info in infos}
        gost = digests <= GOST_2012_DIGESTS and {certificates.key_algorithm(each) for each in known} <= GOST_2012_KEYS
        may_sign = all(map(certificates.allows_signing, known))
    except Exception:  # asn1crypto parses lazily and raises errors of many types
        return DetachedReport(Status.MALFORMED)
    if not gost:
        return DetachedReport(Status.NOT_GOST, signers)
    if not engine_available():
        return DetachedReport(Status.ENGINE_UNAVAILABLE, signers)
    if len(known) < len(holders):
        return DetachedReport(Status.UNKNOWN_SIGNER, signers)
    try:
        status = _verify(document, der, known, anchors if may_sign else [], at or datetime.now(UTC))
    except (OSError, subprocess.TimeoutExpired):
        status = Status.ENGINE_UNAVAILABLE
    return DetachedReport(status, signers)


def as_detached(signature: bytes) -> bytes:
    """A detached signature's file as it is, and an attached one's without the document, in DER. Raises ValueError."""
    if len(signature) > MAX_ATTACHED_BYTES:
        raise ValueError("too large")
    (der,) = certificates.decode(signature, PEM_LABELS)
    bare = attached.detach(der)
    kept = signature if bare == der else bare
    if len(kept) > MAX_SIGNATURE_BYTES:
        raise ValueError("too large")
    asn1_bounds.check_numbers(bare)
    return kept


def _parse(signature: bytes) -> tuple[bytes, list[cms.SignerInfo], list[x509.Certificate]]:
    (der,) = certificates.decode(as_detached(signature), PEM_LABELS)
    message = cms.ContentInfo.load(der)
    signed = message["content"]
    if message["content_type"].native != "signed_data":
        raise ValueError("not a signature")
    infos = list(signed["signer_infos"])
    if not 0 < len(infos) <= MAX_SIGNERS:
        raise ValueError("no signer, or too many")
    return der, infos, [choice.chosen for choice in signed["certificates"] if choice.name == "certificate"]


def _certificate_of(info: cms.SignerInfo, candidates: list[x509.Certificate]) -> x509.Certificate | None:
    wanted = info["sid"].chosen
    for each in candidates:
        if info["sid"].name == "subject_key_identifier":
            if each.key_identifier == wanted.native:
                return each
        elif each.serial_number == wanted["serial_number"].native and each.issuer.native == wanted["issuer"].native:
            return each
    return None


def _signing_time(info: cms.SignerInfo) -> datetime | None:
    times = (each["values"][0].native for each in info["signed_attrs"] if each["type"].native == "signing_time")
    return next(times, None)


def _verify(
    document: bytes, der: bytes, signers: list[x509.Certificate], anchors: list[x509.Certificate], at: datetime
) -> Status:
    with TemporaryDirectory(prefix="noiselab-") as folder:
        files = {"document": document, "signature": der, "signers": _pem(signers), "trusted": _pem(anchors)}
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        # -nointern makes OpenSSL check the very certificates that the report names.
        signature = (
            *("cms", "-verify", "-engine", "gost", "-binary", "-inform", "DER", "-in", "signature"),
            *("-content", "document", "-out", "copy", "-nointern", "-certfile", "signers", "-no-CApath", "-no-CAstore"),
        )
        done = _openssl(*signature, "-noverify", "-no-CAfile", cwd=folder)
        if done.returncode:
            return Status.CHANGED_FILE if b"content verify error" in done.stderr else Status.MALFORMED
        if not anchors:
            return Status.UNKNOWN_SIGNER
        chain = (*signature, "-CAfile", "trusted", "-partial_chain", "-purpose", "any")
        if _openssl(*chain, "-attime", str(int(at.timestamp())), cwd=folder).returncode == 0:
            return Status.VERIFIED
        if _openssl(*chain, "-no_check_time", cwd=folder).returncode == 0:
            return Status.EXPIRED
        return Status.UNKNOWN_SIGNER


def _pem(found: list[x509.Certificate]) -> bytes:
    return b"".join(pem.armor("CERTIFICATE", certificates.der_of(each)) for each in found)


def _openssl(*arguments: str, cwd: str | None = None) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        ["openssl", *arguments], cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT_S, check=False
    )
