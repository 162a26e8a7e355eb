"""A protocol frozen as plain JSON: everything that it will print, in Russian. docs/architecture.md has the keys."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from labs.models import Lab
from measurements.directory.fields import label_of
from measurements.entry.common.directory import Directory
from measurements.entry.engine.page import Evaluation
from measurements.entry.registry import standard
from measurements.entry.session_sheet import evaluate, for_evaluation
from measurements.methods.registry import calculate, method_of
from measurements.models import Session
from protocols import letterhead
from protocols.changes import changes_between, conclusions_between
from protocols.characters import has_codes, unprintable
from protocols.details import evaluate_details
from protocols.models import Protocol, Submission

FORMAT = 1
LAB = ("name", "legal_name", "address", "phone", "email", "inn", "ogrn", "accreditation_number", "is_demo")
CLIENT = ("name", "legal_address", "actual_address", "inn", "ogrn", "contacts")
SITE = ("name", "address", "description", "time_zone")
FILE = ("name", "content_type", "size", "sha256", "width", "height")

Snapshot = dict[str, Any]


def evaluate_sessions(protocol: Protocol) -> list[tuple[Session, Evaluation]]:
    directory = Directory()
    return [(session, evaluate(session, directory)) for session in for_evaluation(protocol.job.sessions.all())]


def lab_gaps(lab: Lab) -> Iterator[str]:
    """What every protocol must say of its lab (ISO/IEC 17025, 7.8) and the lab has not given yet."""
    missing = [name for name in ("legal_name", "address", "accreditation_number") if not getattr(lab, name)]
    if not lab.phone and not lab.email:
        missing.append("phone")
    for name in missing:
        yield _("The head of the laboratory must fill in its details: %(field)s.") % {"field": label_of(Lab, name)}


def obstacles(protocol: Protocol, sessions: list[tuple[Session, Evaluation]], *, on_page: bool = False) -> list[str]:
    """Why the protocol cannot be submitted, from the pages or else from the API, in the active language."""
    return [
        *lab_gaps(protocol.lab),
        *evaluate_details(protocol).obstacles(on_page=on_page),
        *(f"{session} — {text}" for session, evaluation in sessions for text in evaluation.obstacles(on_page=on_page)),
        *unprintable(typed_texts(protocol, sessions)),
    ]


def typed_texts(protocol: Protocol, sessions: list[tuple[Session, Evaluation]]) -> Iterator[tuple[str, Any]]:
    """Whatever people typed that the protocol may print, under its label in the active language."""
    for row, names in ((protocol.lab, (*LAB, "number_pattern")), (protocol.client, CLIENT), (protocol.job.site, SITE)):
        yield from ((f"{row._meta.verbose_name}: {label_of(type(row), name)}", getattr(row, name)) for name in names)
    yield from ((cell["label"], cell["text"]) for cell in evaluate_details(protocol).sheet.frozen()["cells"].values())
    # In this order, a draft's page is spared a query.
    if has_codes(author := f"{protocol.author.post} {protocol.author.name}") and letterhead.current().author_signs:
        yield _("Author"), author
    for name, caption in protocol.job.attachments.filter(in_protocol=True).values_list("file__name", "caption"):
        yield f"{_('Attachment')} {name}", name
        yield f"{_('Attachment')} {name}: {_('Caption')}", caption
    borrowed = {
        "citation": _("Method"),
        "instruments": _("Instrument"),
        "staff": _("Measured by"),
        "limits": _("Permissible levels"),
    }
    for session, evaluation in sessions:
        frozen = evaluation.sheet.frozen(evaluation.result)
        for item in (*frozen["cells"].values(), *frozen.get("taken", {}).values()):
            yield f"{session} — {item['label']}", item["text"]
        yield from ((f"{session} — {label}", frozen.get(key)) for key, label in borrowed.items())
        for file in frozen.get("imports", {}).get("files", []):
            yield f"{session} — {_('Meter file')} {file['name']}", [file["name"], file["exclusions"]]


@translation.override("ru")
def freeze(protocol: Protocol) -> Snapshot:
    job, sessions = protocol.job, evaluate_sessions(protocol)
    snapshot = {
        "format": FORMAT,
        "method": {
            "name": job.method,
            "title": str(standard(job.method).title),
            "citation": sessions[0][1].sheet.printed["citation"],
        },
        "lab": _copy(protocol.lab, LAB),
        "client": _copy(protocol.client, CLIENT),
        "site": _copy(job.site, SITE),
        "author": _copy(protocol.author, ("name", "post")),
        "details": evaluate_details(protocol).sheet.frozen(),
        "sessions": [_session(session, evaluation) for session, evaluation in sessions],
        "attachments": [
            {"file_id": item.file_id, "caption": item.caption, **_copy(item.file, FILE)}
            for item in job.attachments.filter(in_protocol=True).select_related("file")
        ],
        "replaces": None,
    }
    if (form := letterhead.current()).pk:
        snapshot["letterhead"] = letterhead.frozen(form)
    snapshot = json.loads(json.dumps(snapshot, allow_nan=False))
    if (old := protocol.replaces) and old.submission and old.issued_on:
        was = [stored["result"]["verdict"] for stored in old.submission.results or []]
        now = [evaluation.result["verdict"] if evaluation.result else None for _row, evaluation in sessions]
        snapshot["replaces"] = {
            "number": old.number,
            "issued_on": old.issued_on.isoformat(),
            "reason": protocol.values.get("amendment_reason", "").strip(),
            "changes": [
                *conclusions_between(old.submission.snapshot, was, snapshot, now),
                *changes_between(old.submission.snapshot, snapshot),
            ],
        }
    return snapshot


def calculate_results(snapshot: Snapshot, language: str = "ru") -> list[dict[str, Any]]:
    """For each session, its result and the version of the calculation. Raises CaseError."""
    cases = [case_of(session) for session in snapshot["sessions"]]
    with translation.override(language):
        return [{"result": calculate(case), "version": case["version"]} for case in cases]


def case_of(session: dict[str, Any]) -> dict[str, Any]:
    """A frozen session's case with its version, which release 1.0.0 did not write."""
    return {"version": 1} | session["case"]


def limits_used(snapshot: Snapshot) -> list[dict[str, Any]]:
    """The rows of limits that the sessions are compared with, each once."""
    rows = [session["limits"] for session in snapshot["sessions"] if session.get("limits")]
    return [row for index, row in enumerate(rows) if row not in rows[:index]]


def as_approved(submission: Submission) -> Snapshot:
    """The snapshot as it prints: a row of limits that the supervisor confirmed at approval counts as confirmed."""
    confirmed = (submission.approval or {}).get("limits", [])
    sessions = [
        session | {"limits": session["limits"] | {"confirmed": True}} if session.get("limits") in confirmed else session
        for session in submission.snapshot["sessions"]
    ]
    return submission.snapshot | {"sessions": sessions}


def fingerprint(content: Any) -> str:
    """The SHA-256 by which the audit trail names frozen JSON."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _copy(row: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def _session(session: Session, evaluation: Evaluation) -> dict[str, Any]:
    assert evaluation.case
    return {
        # An amendment's copy of a session keeps its origin's key, by which their snapshots are compared.
        "key": session.origin_id or session.pk,
        "title": str(session),
        "case": evaluation.case | {"version": method_of(evaluation.case).version},
        "warnings": evaluation.sheet.warnings,
        "hidden_cells": len(evaluation.sheet.cells.hidden()),
        **evaluation.sheet.frozen(evaluation.result),
    }
