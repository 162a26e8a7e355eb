"""Is a PDF's seal intact, whose is it, and is that certificate trusted."""

import asyncio
import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime

from asn1crypto import cms, parser, x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation import generic_cms
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.status import TimestampSignatureStatus
from pyhanko_certvalidator import CertificateValidator
from pyhanko_certvalidator.errors import PathError, ValidationError

from protocols.sealing.certificates import allows_signing, is_gost, summarise
from protocols.sealing.report import Report, Timestamp, Trust
from protocols.sealing.trust import offline_context

STRONG_DIGESTS = {"sha256", "sha384", "sha512"}


def check_seal(pdf: bytes, reader: PdfFileReader, trusted: Sequence[x509.Certificate], report: Report) -> None:
    signatures = reader.embedded_regular_signatures
    if not signatures:
        report.refuse("no_seal")
        return
    # The earliest is the seal. A later signature is an addition like any other, and could hide changed pages.
    seal = signatures[0]
    report.signer, report.sealed_at = summarise(seal.signer_cert), seal.self_reported_timestamp
    if seal.md_algorithm not in STRONG_DIGESTS:
        report.refuse("bad_seal")
        return
    start, gap_start, gap_end, rest = map(int, seal.byte_range)
    if start != 0 or not 0 < gap_start < gap_end <= gap_end + rest <= len(pdf):
        report.refuse("changed")
        return
    digest = hashlib.new(seal.md_algorithm, pdf[:gap_start] + pdf[gap_end : gap_end + rest]).digest()
    matches, valid = generic_cms.validate_sig_integrity(
        seal.signer_info, seal.signer_cert, expected_content_type="data", actual_digest=digest
    )
    if not matches or not _holds_only_the_signature(pdf[gap_start:gap_end], seal):
        report.refuse("changed")
    elif not valid:
        report.refuse("bad_seal")
    if gap_end + rest < len(pdf):
        report.refuse("appended")
    if not report.problems:
        asyncio.run(_check_timestamp(seal, trusted, report))
    if not report.problems:
        report.trust = asyncio.run(_trust(seal, trusted, report))
        report.intact = True


def _holds_only_the_signature(gap: bytes, seal: EmbeddedPdfSignature) -> bool:
    """The gap is the one part of the file that is not signed, so it must be the signature and zeros."""
    contents = bytes(seal.pkcs7_content)
    padding = contents[parser.peek(contents) :]
    return gap.lower() == b"<%s>" % contents.hex().encode() and not any(padding)


async def _check_timestamp(seal: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate], report: Report) -> None:
    token: cms.SignedData
    for token in generic_cms.extract_tst_data_iter(seal.signer_info, signed=False):
        authority = extract_certificate_info(token).signer_cert
        status = TimestampSignatureStatus(
            **await generic_cms.validate_tst_signed_data(
                token,
                offline_context(_anchors(trusted, authority)),
                generic_cms.message_imprint_checker(seal.signer_info),
            )
        )
        if not (status.intact and status.valid):
            report.refuse("bad_timestamp")
        elif report.timestamp is None or not report.timestamp.trusted:
            report.timestamp = Timestamp(status.timestamp, summarise(authority), status.trusted)


async def _trust(seal: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate], report: Report) -> Trust:
    stamp = report.timestamp
    if await _chains(seal, trusted, stamp.time if stamp and stamp.trusted else datetime.now(UTC)):
        return "trusted"
    # The signer sets the signing time, so it can explain a failure but never grant trust.
    moments = [moment for moment in (report.sealed_at, seal.signer_cert.not_valid_after) if moment and moment.tzinfo]
    return "expired" if any([await _chains(seal, trusted, moment) for moment in moments]) else "untrusted"


async def _chains(seal: EmbeddedPdfSignature, trusted: Sequence[x509.Certificate], moment: datetime) -> bool:
    signer = seal.signer_cert
    anchors = [each for each in _anchors(trusted, signer) if each.not_valid_before <= moment <= each.not_valid_after]
    if not anchors or not allows_signing(signer) or not signer.not_valid_before <= moment <= signer.not_valid_after:
        return False
    if any(anchor.sha256 == signer.sha256 for anchor in anchors):
        return True
    validator = CertificateValidator(signer, seal.other_embedded_certs, offline_context(anchors, moment))
    try:
        await validator.async_validate_path()
    except (PathError, ValidationError, ValueError, KeyError, NotImplementedError):
        return False
    return True


def _anchors(trusted: Sequence[x509.Certificate], holder: x509.Certificate) -> list[x509.Certificate]:
    """A certificate that is not an authority's vouches for itself only. GOST ones cannot anchor a PAdES seal."""
    return [each for each in trusted if not is_gost(each) and (each.ca or each.sha256 == holder.sha256)]
