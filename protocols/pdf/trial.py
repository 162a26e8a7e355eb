"""Finds what would stop a submission from being issued, before it takes a number."""

from typing import Any

from django.core.files.storage import default_storage
from django.utils import translation
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import StoredFile
from protocols.pdf.contents import protocol_html
from protocols.pdf.documents import check_size, embedded_attachments
from protocols.pdf.pictures import Pictures
from protocols.sealing import evidence
from protocols.snapshot import Snapshot


@translation.override("ru")
def try_out(snapshot: Snapshot, stored: list[dict[str, Any]]) -> None:
    """Everything but the layout and the seal. Raises as `sealed_pdf` would.

    The HTML and the evidence are counted whole, which is more than they take in the PDF.
    """
    pictures = Pictures()
    html = protocol_html(snapshot, [item["result"] for item in stored], pictures)
    sessions = [session | result for session, result in zip(snapshot["sessions"], stored, strict=True)]
    proof = evidence.build("", "", snapshot["lab"]["name"], sessions)
    parts = [html.encode(), proof, *pictures.files.values(), *(item.content for item in embedded_attachments(snapshot))]
    check_size(sum(map(len, parts)))


def check_files(snapshot: Snapshot) -> None:
    """Raises Refused unless each attachment, plan and logo is in the store."""
    plans = [(session.get("plan") or {}).get("image") for session in snapshot["sessions"]]
    named = {item["file_id"] for item in snapshot["attachments"]} | {plan["id"] for plan in plans if plan}
    if logo := snapshot.get("letterhead", {}).get("logo"):
        named.add(logo["file_id"])
    for file in StoredFile.objects.filter(pk__in=named):
        try:
            present = default_storage.exists(file.path)
        except OSError as error:
            raise Refused(_("The file store is not available. Tell the administrator, then try again.")) from error
        if not present:
            raise Refused(_("The stored file %(name)s is missing. Restore it from a backup.") % {"name": file})
