"""Trust for seals and time stamps: only the certificates given, never the system's, and no network."""

import logging
from collections.abc import Sequence
from datetime import datetime

from asn1crypto import x509
from pyhanko_certvalidator import ValidationContext

# pyHanko logs a traceback for each untrusted certificate, which here is an ordinary, reported outcome.
logging.getLogger("pyhanko.sign.validation").setLevel(logging.CRITICAL)


def offline_context(trusted: Sequence[x509.Certificate], moment: datetime | None = None) -> ValidationContext:
    return ValidationContext(trust_roots=list(trusted), allow_fetching=False, moment=moment)
