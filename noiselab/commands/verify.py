"""`noiselab verify FILE.pdf`."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from protocols.sealing.certificates import MAX_CERTIFICATE_BYTES, load_certificates
from protocols.sealing.errors import SealError
from protocols.sealing.verify import MAX_PDF_BYTES, TIMEOUT_S, Report, verify

TIME = "%Y-%m-%d %H:%M:%S %z"


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "noiselab verify",
        description="Check a protocol's seal and recompute its results from the embedded readings.",
        epilog="Exit status: 0 intact and the numbers agree, 1 refused, 2 a file cannot be read.",
    )
    parser.add_argument("pdf", metavar="FILE.pdf", nargs="?")
    parser.add_argument(
        "--trust", metavar="CERT", nargs="+", action="extend", default=[], help="certificates to trust, DER or PEM"
    )
    parser.add_argument("--require-trust", action="store_true", help="also exit 1 unless the certificate is trusted")
    parser.add_argument("--timeout", metavar="SECONDS", type=int, default=TIMEOUT_S, help="default: %(default)d")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    options = parser.parse_args(argv)
    if options.pdf is None:
        # In `--trust CERT FILE.pdf`, the list of certificates takes the file too.
        if len(options.trust) < 2:
            parser.error("FILE.pdf is required")
        options.pdf = options.trust.pop()
    if not 0 < options.timeout <= 86400:
        parser.error("--timeout must be from 1 to 86400")
    trusted, name = [], options.pdf
    try:
        pdf = _read(name, MAX_PDF_BYTES)
        for name in options.trust:
            trusted.append(_read(name, MAX_CERTIFICATE_BYTES))
            if len(trusted[-1]) > MAX_CERTIFICATE_BYTES:
                raise SealError(f"The file is larger than {MAX_CERTIFICATE_BYTES // 2**20} MiB.")
            load_certificates(trusted[-1])
    except (OSError, SealError) as error:
        print(f"{name}: {getattr(error, 'strerror', None) or error}", file=sys.stderr)
        return 2
    report = verify(pdf, trusted, timeout_s=options.timeout)
    if len(pdf) > MAX_PDF_BYTES:
        report.sha256 = ""  # Only the file's beginning was read.
    if options.require_trust and report.intact and not report.trusted:
        report.refuse("not_trusted")
    print(json.dumps(report.as_json(), ensure_ascii=False, indent=2) if options.json else "\n".join(_lines(report)))
    return 0 if report.ok else 1


def _read(name: str, limit: int) -> bytes:
    """At most one byte over the limit."""
    with Path(name).open("rb") as file:
        return file.read(limit + 1)


def _lines(report: Report) -> Iterator[str]:
    yield report.summary
    yield from (f"  - {cause}" for cause in report.causes)
    yield ""
    yield from (f"{label + ':':<14}{value}" for label, value in _facts(report))
    yield ""
    yield from report.notes


def _facts(report: Report) -> Iterator[tuple[str, str]]:
    if report.sha256:
        yield "SHA-256", report.sha256
    if report.number:
        yield "Protocol", f"{report.number} of {report.issued_on}, {report.lab_name}"
    if signer := report.signer:
        yield "Seal", "intact, covers the whole file" if report.intact else "NOT intact"
        yield "Sealed by" if report.intact else "Claimed by", signer.subject
        yield "Issuer", "self-signed" if signer.self_signed else signer.issuer
        yield "Certificate", f"{signer.serial}, valid {signer.valid_from:%Y-%m-%d} to {signer.valid_until:%Y-%m-%d}"
        yield "Fingerprint", signer.fingerprint_sha256
        yield "Trusted", "yes" if report.trusted else "no"
        if report.sealed_at:
            yield "Sealed at", f"{report.sealed_at:{TIME}} (by the sealer's own clock)"
        if stamp := report.timestamp:
            trust = "trusted" if stamp.trusted else "not trusted"
            yield "Time stamp", f"{stamp.time:{TIME}} by {stamp.authority.subject} ({trust})"
        elif report.intact:
            yield "Time stamp", "none"
    for session in report.sealed_sessions:
        outcome = "agrees" if session.agrees else "does NOT agree"
        yield "Result", f"{session.title}: {outcome}; {session.method}, recomputed verdict: {session.verdict or 'none'}"
    if versions := sorted({session.version for session in report.sealed_sessions if session.version}):
        yield "Calculation", f"version {', '.join(map(str, versions))}"
