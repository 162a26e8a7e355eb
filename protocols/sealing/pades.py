"""Seals a finished PDF/A with an invisible PAdES signature."""

import asyncio
import hashlib
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from contextvars import copy_context
from io import BytesIO
from typing import Any, TypeVar

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from pyhanko.pdf_utils.extensions import DeveloperExtension
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.misc import PdfError
from pyhanko.sign import fields, signers
from pyhanko.sign.general import SigningError
from pyhanko_certvalidator.registry import SimpleCertificateStore

from measurements.i18n import gettext as _
from protocols.sealing import keys
from protocols.sealing.errors import SealError
from protocols.sealing.timestamps import MAX_REPLY_BYTES, BoundedTimeStamper

T = TypeVar("T")

FIELD_NAME = "Seal"
PDF_VERSION = (1, 7)
SIGNATURE_OVERHEAD_BYTES = 3500


class _LoadedKeySigner(signers.Signer):
    """pyHanko's SimpleSigner parses and checks the private key again for every signature."""

    def __init__(self, key: keys.SealKey) -> None:
        super().__init__(signing_cert=key.certificate, cert_registry=SimpleCertificateStore.from_certs(key.chain))
        self._key = key.private_key

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        if isinstance(self._key, rsa.RSAPrivateKey):
            return self._key.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return self._key.sign(data, ec.ECDSA(hashes.SHA256()))


class _ArchivalWriter(IncrementalPdfFileWriter):
    """Keeps the file PDF/A-3: pyHanko would rewrite its XMP packet and, for an ECDSA key, declare it PDF 2.0."""

    def _update_meta(self) -> None:
        pass

    def ensure_output_version(self, version: tuple[int, int]) -> None:
        super().ensure_output_version(min(version, PDF_VERSION))

    def register_extension(self, ext: DeveloperExtension) -> None:
        if ext.base_version == "/1.7":
            super().register_extension(ext)


def seal(pdf: bytes, pkcs12: bytes, *, reason: str, timestamp_url: str | None = None, timeout_s: float = 10) -> bytes:
    """The PDF with a seal over all of it. Raises SealError, or its kind TimestampError when the service fails.

    `timestamp_url` is contacted once, for at most `timeout_s` in all. Only the operator may set it.
    """
    key = keys.load(bytes(pkcs12))
    keys.check_validity(key.info)
    signer = signers.PdfSigner(
        signers.PdfSignatureMetadata(
            field_name=FIELD_NAME, md_algorithm="sha256", reason=reason, subfilter=fields.SigSeedSubFilter.PADES
        ),
        _LoadedKeySigner(key),
        timestamper=BoundedTimeStamper(timestamp_url, timeout_s) if timestamp_url else None,
    )
    # Left to estimate the size, pyHanko would sign twice and ask the service twice.
    size = SIGNATURE_OVERHEAD_BYTES + sum(len(each.dump()) for each in (key.certificate, *key.chain))
    size += MAX_REPLY_BYTES if timestamp_url else 0
    try:
        writer = _ArchivalWriter(BytesIO(pdf))
        return _run(signer.async_sign_pdf(writer, bytes_reserved=2 * size)).getvalue()
    except (PdfError, SigningError, ValueError, KeyError) as error:
        raise SealError(_("The document cannot be sealed: %(cause)s") % {"cause": error}) from error


def try_timestamps(url: str, timeout_s: float) -> None:
    """Ask for a stamp of no document, and raise as `seal` would."""
    _run(BoundedTimeStamper(url, timeout_s).async_timestamp(hashlib.sha256().digest(), "sha256"))


def _run(work: Coroutine[Any, Any, T]) -> T:
    """Like asyncio.run, but usable in a thread that already has a loop, and not held up by a stuck DNS look-up."""

    def finish() -> T:
        with closing(asyncio.new_event_loop()) as loop:
            return loop.run_until_complete(work)

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(copy_context().run, finish).result()
