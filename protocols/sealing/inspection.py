"""Parses and checks a PDF. `verify` runs this module as a process of its own, with limits.

Standard input is a line of JSON (the limits and the trusted certificates), then the PDF. Standard output is the report.
"""

import hashlib
import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO

from pyhanko.pdf_utils.reader import PdfFileReader

from protocols.sealing.certificates import load_certificates
from protocols.sealing.evidence_check import check_evidence
from protocols.sealing.report import REPORT_JSON, Report
from protocols.sealing.seal_check import check_seal


def inspect(pdf: bytes, trusted: Sequence[bytes] = ()) -> Report:
    """The check itself, with no bound on time or memory. For a stranger's file call `verify.verify`."""
    certificates = [certificate for data in trusted for certificate in load_certificates(data)]
    report = Report(hashlib.sha256(pdf).hexdigest())
    with _failing_as("unreadable", report):
        reader = _open(pdf)
        with _failing_as("bad_seal", report):
            check_seal(pdf, reader, certificates, report)
        with _failing_as("bad_evidence", report):
            check_evidence(reader, report)
    return report


def _open(pdf: bytes) -> PdfFileReader:
    try:
        reader = PdfFileReader(BytesIO(pdf))
    except MemoryError:
        raise
    except Exception:
        # Bytes after the end mark stop the parser; without them it can still tell whose seal they follow.
        end = max(mark.end() for mark in re.finditer(rb"startxref\s+\d+\s+%%EOF", pdf))
        reader = PdfFileReader(BytesIO(pdf[:end]))
    if reader.encrypted or "/Pages" not in reader.root:
        raise ValueError("encrypted, or not a document")
    return reader


@contextmanager
def _failing_as(code: str, report: Report) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        report.refuse("too_complex")
    except Exception:  # on a damaged file the parsers raise errors of any type
        report.refuse(code)


def _limit(memory_bytes: int, seconds: int) -> None:
    # Windows has no such limits and macOS refuses some; the parent's deadline holds everywhere.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))


if __name__ == "__main__":
    request = json.loads(sys.stdin.buffer.readline())
    _limit(request["memory_bytes"], request["seconds"])
    result = inspect(sys.stdin.buffer.read(), [bytes.fromhex(each) for each in request["trusted"]])
    sys.stdout.buffer.write(REPORT_JSON.dump_json(result))
