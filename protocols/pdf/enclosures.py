"""Which attachments go inside the PDF. The others are listed by their hashes and kept beside it."""

from typing import Any

from protocols.sealing.verify import MAX_PDF_BYTES
from protocols.snapshot import Snapshot

# The other half is for the pages, the pictures and the evidence.
MAX_EMBEDDED_BYTES = MAX_PDF_BYTES // 2


def kept_beside(snapshot: Snapshot) -> dict[int, dict[str, Any]]:
    """By their numbers in the protocol's list. A file is embedded if it fits after those before it."""
    room, beside = MAX_EMBEDDED_BYTES, {}
    for number, item in enumerate(snapshot["attachments"], 1):
        if item["width"]:
            continue
        if item["size"] <= room:
            room -= item["size"]
        else:
            beside[number] = item
    return beside
