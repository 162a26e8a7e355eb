"""Checks a sealed protocol, which may be a stranger's file."""

import hashlib
import json
import logging
import math
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from protocols.sealing.certificates import load_certificates
from protocols.sealing.report import REPORT_JSON, Report

__all__ = ["MAX_PDF_BYTES", "Report", "verify"]

MAX_PDF_BYTES = 64 * 2**20
MAX_MEMORY_BYTES = 2**30
TIMEOUT_S = 30.0

logger = logging.getLogger(__name__)


def verify(pdf: bytes, trusted: Sequence[bytes] = (), *, timeout_s: float = TIMEOUT_S) -> Report:
    """Check the seal and recompute the results. Any `pdf` gives a report; a bad `trusted` one raises SealError.

    Parsing and calculating have no bound on time or memory, so they run in a process with limits on both.
    """
    for data in trusted:
        load_certificates(data)
    report = Report(hashlib.sha256(pdf).hexdigest())
    if len(pdf) > MAX_PDF_BYTES:
        report.refuse("too_large", size=MAX_PDF_BYTES // 2**20)
        return report
    if not pdf.startswith(b"%PDF-"):
        report.refuse("unreadable")
        return report
    request = {
        "trusted": [data.hex() for data in trusted],
        "memory_bytes": MAX_MEMORY_BYTES,
        "seconds": math.ceil(timeout_s) + 1,
    }
    try:
        done = subprocess.run(
            # -P keeps the current folder, which may hold a stranger's files, off the import path.
            [sys.executable, "-P", "-m", "protocols.sealing.inspection"],
            input=json.dumps(request).encode() + b"\n" + pdf,
            env=_environment(),
            capture_output=True,
            timeout=timeout_s,
            check=True,
        )
        return REPORT_JSON.validate_json(done.stdout)
    except subprocess.TimeoutExpired:
        report.refuse("too_complex")
    except subprocess.CalledProcessError as error:
        logger.error("The PDF check ended with status %s: %r", error.returncode, error.stderr[-2000:])
        report.refuse("too_complex" if error.returncode < 0 else "check_failed")
    except (OSError, ValueError):
        logger.exception("The PDF check could not be run")
        report.refuse("check_failed")
    return report


def _environment() -> dict[str, str]:
    paths = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH", "")]
    # Each OpenBLAS thread reserves address space, which on a large machine would use up the memory limit.
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths)), "OPENBLAS_NUM_THREADS": "1"}
