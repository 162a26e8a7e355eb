"""Finds the evidence in a PDF and recomputes every result in it."""

import json
import zlib
from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader

from measurements.methods.base import CaseError, Result, UnknownVersionError
from measurements.methods.registry import Method, method_of
from protocols.sealing import evidence
from protocols.sealing.certificates import printable
from protocols.sealing.comparison import differences
from protocols.sealing.report import Remark, Report, SessionCheck

MAX_EVIDENCE_BYTES = 32 * 2**20
MAX_SESSIONS = 1000
MAX_DIFFERENCES_SHOWN = 10


def check_evidence(reader: PdfFileReader, report: Report) -> None:
    names = reader.root["/Names"] if "/Names" in reader.root else {}  # noqa: SIM401 (`get` leaves references unresolved)
    streams = list(_named_streams(names["/EmbeddedFiles"])) if "/EmbeddedFiles" in names else []
    if len(streams) != 1:
        report.refuse("bad_evidence" if streams else "no_evidence")
        return
    content = _unpacked(streams[0])
    if len(content) > MAX_EVIDENCE_BYTES:
        report.refuse("evidence_too_large", size=MAX_EVIDENCE_BYTES // 2**20)
        return
    document = json.loads(content, object_pairs_hook=_without_repeats)
    if document["format"] == evidence.FORMAT and document["format_version"] > evidence.FORMAT_VERSION:
        report.refuse("newer_evidence")
        return
    if document["format"] != evidence.FORMAT or len(document["sessions"]) > MAX_SESSIONS:
        report.refuse("bad_evidence")
        return
    report.number, report.issued_on, report.lab_name = (
        printable(document[key]) for key in ("number", "issued_on", "lab")
    )
    report.sessions = [_recompute(session, report) for session in document["sessions"]]
    if not report.sessions:
        report.refuse("no_evidence")
    report.numbers_agree = bool(report.sessions) and all(session.agrees for session in report.sessions)


def _named_streams(node: Any) -> Iterator[Any]:
    entries = node["/Names"] if "/Names" in node else []  # noqa: SIM401
    for index in range(0, len(entries), 2):
        spec = entries[index + 1]
        if evidence.ATTACHMENT_NAME in (entries[index], *(spec[key] for key in ("/F", "/UF") if key in spec)):
            files = spec["/EF"]
            yield from {files.raw_get(key).idnum: files[key] for key in files}.values()
    for kid in node["/Kids"] if "/Kids" in node else []:  # noqa: SIM401
        yield from _named_streams(kid.get_object())


def _unpacked(stream: Any) -> bytes:
    """At most one byte over the limit, however far the stream would expand."""
    if "/Filter" not in stream:
        return stream.encoded_data
    if stream["/Filter"] not in ("/FlateDecode", ["/FlateDecode"]) or "/DecodeParms" in stream:
        raise ValueError("unsupported filter")
    return zlib.decompressobj().decompress(stream.encoded_data, MAX_EVIDENCE_BYTES + 1)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Two readers could each take a different one of two equal keys."""
    found = dict(pairs)
    if len(found) != len(pairs):
        raise ValueError("a key is given twice")
    return found


def _recompute(session: dict[str, Any], report: Report) -> SessionCheck:
    title, stored, version = printable(session["title"]), session["result"], session["version"]
    try:
        method = method_of(session["case"])
        if version is None or session["case"].get("version", version) != version:
            raise CaseError([("version", "the case and its result name different versions")])
        computed = json.loads(json.dumps(method.calculate(session["case"] | {"version": version})))
    except UnknownVersionError:
        report.refuse("unknown_version", title=title, version=printable(version))
        return SessionCheck(title, "", agrees=False)
    except CaseError as error:
        report.refuse("bad_case", title=title, cause=printable(error))
        return SessionCheck(title, "", agrees=False)
    # A result of release 1.0.0 does not state its version.
    found = [each for each in differences(stored, computed) if not (each.added and each.path == "version")]
    wrong, added = [each for each in found if not each.added], [each for each in found if each.added]
    for each in wrong[:MAX_DIFFERENCES_SHOWN]:
        values = {"path": each.path or "result", "stored": each.stored, "computed": each.computed}
        report.refuse("mismatch", title=title, **{key: printable(text) for key, text in values.items()})
    if len(wrong) > MAX_DIFFERENCES_SHOWN:
        report.refuse("more_mismatches", title=title, count=len(wrong) - MAX_DIFFERENCES_SHOWN)
    complete = session["result_values"] == evidence.count_values(stored)
    if not complete and not wrong:
        report.refuse("values_removed", title=title)
    elif added and not wrong:
        report.remarks.append(
            Remark("values_added", {"title": title, "count": len(added), "path": printable(added[0].path)})
        )
    if version < method.version:
        report.remarks += _newer_verdict(title, method, session["case"], computed)
    return SessionCheck(title, method.name, complete and not wrong, computed["verdict"], version)


def _newer_verdict(title: str, method: Method, case: dict[str, Any], issued: Result) -> list[Remark]:
    try:
        newest = method.calculate(case | {"version": method.version})
    except CaseError:
        return []
    values: dict[str, str | int] = {"title": title, "stored": issued["version"], "computed": method.version}
    if newest["verdict"] != issued["verdict"]:
        return [Remark("newer_verdict", values | {"verdict": newest["verdict"] or "none"})]
    if any(each.path.endswith("verdict") and not each.added for each in differences(issued, newest)):
        return [Remark("newer_verdict_in_part", values)]
    return []
