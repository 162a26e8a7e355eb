"""The data that a protocol's PDF carries so that its results can be recomputed without the app."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

ATTACHMENT_NAME = "noiselab-evidence.json"
FORMAT = "noiselab-evidence"
FORMAT_VERSION = 1
SESSION_KEYS = ("title", "case", "result", "version")


def build(number: str, issued_on: date | str, lab_name: str, sessions: Iterable[Mapping[str, Any]]) -> bytes:
    """JSON to embed under ATTACHMENT_NAME before sealing.

    Of each session only SESSION_KEYS are taken, so that nothing internal reaches the client by accident.
    """
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "number": number,
        "issued_on": issued_on if isinstance(issued_on, str) else issued_on.isoformat(),
        "lab": lab_name,
        "sessions": [
            {**{key: session[key] for key in SESSION_KEYS}, "result_values": count_values(session["result"])}
            for session in sessions
        ],
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def count_values(result: Any) -> int:
    """Stored beside a result, this tells a value that was cut out from one that a later release added."""
    if isinstance(result, dict):
        return sum(map(count_values, result.values())) or 1
    if isinstance(result, list | tuple):
        return sum(map(count_values, result)) or 1
    return 1
