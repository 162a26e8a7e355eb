"""What the protocol's templates are given."""

from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from labs.services.files import safe_name
from measurements.entry.common.printing import PrintedSession, shared_by
from measurements.entry.registry import standard
from measurements.methods.base import Result
from measurements.methods.registry import METHODS
from protocols.letterhead import for_printing
from protocols.pdf.enclosures import kept_beside
from protocols.pdf.pictures import Pictures, stored_file
from protocols.snapshot import Snapshot

JUDGEMENTS = ("verdict", "margin")


@translation.override("ru")
def protocol_html(snapshot: Snapshot, results: Sequence[Result | None], pictures: Pictures, **extra: Any) -> str:
    """`extra` holds `issue` for the issued document, or `on_screen` for a browser."""
    method, details = snapshot["method"]["name"], snapshot["details"]
    conformity = details["conformity"]
    printing = standard(method)
    sessions = printed_sessions(snapshot, results)
    for session in sessions:
        session.own = printing.print_session(session)
    typed = {key: cell["text"] for key, cell in details["cells"].items()}
    context = {
        **snapshot,
        "details": typed,
        "conformity": conformity,
        "has_verdicts": any(session.verdict for session in sessions),
        "has_departures": any(session.departures or session.errors for session in sessions)
        or bool(typed.get("deviations")),
        "has_findings": any(session.departures or session.findings("note") for session in sessions),
        "sessions": sessions,
        "any": {key: True for session in sessions for key, value in session.own.items() if value},
        "instruments": shared_by(sessions, lambda session: session.data.get("instruments", [])),
        "staff": shared_by(sessions, lambda session: session.data.get("staff", [])),
        "notes": shared_by(sessions, lambda session: session.findings("note")),
        "attachments": [_attachment(number, item, pictures) for number, item in enumerate(snapshot["attachments"], 1)],
        "kept_beside": kept_beside(snapshot),
        "pictures": pictures,
    }
    if letterhead := snapshot.get("letterhead"):
        logo = letterhead["logo"]
        context["letterhead"] = for_printing(letterhead, pictures.photo(**logo) if logo else "")
    return render_to_string(f"methods/{METHODS[method].package}/protocol.html", context | extra)


def printed_sessions(snapshot: Snapshot, results: Sequence[Result | None]) -> list[PrintedSession]:
    """With titles that differ, and with no verdict where the protocol gives no conformity statement."""
    conformity = snapshot["details"]["conformity"]
    if not conformity:
        codes = standard(snapshot["method"]["name"]).verdict_findings
        results = [result and _unjudged(result, codes) for result in results]
    sessions = [
        PrintedSession(number, data, result, conformity)
        for number, (data, result) in enumerate(zip(snapshot["sessions"], results, strict=True), 1)
    ]
    _tell_titles_apart(sessions)
    return sessions


def embedded_name(number: int, attachment: dict[str, Any]) -> str:
    """The number keeps the names apart from each other and from the evidence's."""
    return f"{number:02d}-{safe_name(attachment['name'])}"


def _attachment(number: int, item: dict[str, Any], pictures: Pictures) -> dict[str, Any]:
    if item["width"]:
        file = item["file_id"], item["sha256"]
        return {**item, "address": pictures.photo(*file), "is_original": stored_file(*file).is_original}
    return {**item, "embedded_as": embedded_name(number, item)}


def _tell_titles_apart(sessions: list[PrintedSession]) -> None:
    if len({session.title for session in sessions}) < len(sessions):
        for session in sessions:
            session.title = f"{session.title} (серия {session.number})"


def _unjudged(result: Result, codes: Sequence[str]) -> Result:
    return _blanked(result) | {"findings": [found for found in result["findings"] if found["code"] not in codes]}


def _blanked(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: None if key in JUDGEMENTS else _blanked(item) for key, item in value.items()}
    return [_blanked(item) for item in value] if isinstance(value, list) else value
