"""Findings as running text, for a reason's hint, the review and the protocol."""

from collections.abc import Iterable

from measurements.methods.base import Finding


def once_each(findings: Iterable[Finding]) -> list[Finding]:
    """Where a check says the same of several places, it says it once, after them all: "Point 1; Point 2: …"."""
    groups: dict[tuple[str, ...], tuple[Finding, list[str]]] = {}
    for found in findings:
        place, colon, text = found["message"].partition(": ")
        same = (found["code"], found["clause"], found["severity"], colon + text, "" if colon else place)
        groups.setdefault(same, (found, []))[1].append(place)
    return [
        {**first, "message": "; ".join(dict.fromkeys(places)) + rest}
        for (_code, _clause, _severity, rest, _whole), (first, places) in groups.items()
    ]
