"""The PDFs of many protocols, with their signatures, as a ZIP that is sent while it is being made."""

import io
import logging
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from contextvars import Context, copy_context
from itertools import count

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, StoredFile, record, writing
from labs.services import files
from protocols.models import Protocol, State

logger = logging.getLogger(__name__)
MAX_PROTOCOLS = 2000
# Downloads noted under one hold of the lab's lock: each as it is sent. Release 1.0.0 gave programs this name.
BATCH = 1


def export_archive(lab: Lab, protocols: QuerySet[Protocol], filters: str = "") -> Iterator[bytes]:
    """Each file is noted in the audit trail as it is sent. Raises StoreError where the store is away."""
    issued = protocols.filter(pdf__isnull=False).select_related("pdf", "signature__file").defer("values")
    chosen = list(issued.order_by("pk")[: MAX_PROTOCOLS + 1])
    if not chosen:
        raise Refused(_("None of these protocols has been issued, so there is no PDF to download."))
    if len(chosen) > MAX_PROTOCOLS:
        raise Refused(_("An export holds at most %(count)s protocols. Narrow the filters.") % {"count": MAX_PROTOCOLS})
    members = list(_members(chosen))
    with suppress(FileNotFoundError):
        files.opened(members[0][2]).close()
    with writing():
        record("exported", lab, {"format": [None, "ZIP"], "protocols": [None, len(chosen)], "filters": [None, filters]})
    notice = _("These files are missing from the store or damaged. Restore them from a backup.")
    # The chunks are made after the view has returned, when no lab is in scope any more.
    return _chunks(members, copy_context(), _("MISSING FILES") + ".txt", notice)


def _members(protocols: list[Protocol]) -> Iterator[tuple[Protocol, str, StoredFile]]:
    taken: set[str] = set()
    for protocol in protocols:
        assert protocol.pdf
        stem = files.safe_name(protocol.pdf.name).removesuffix(".pdf")
        if protocol.state != State.ISSUED:
            stem += f" ({protocol.get_state_display().lower()})"
        names = (f"{stem} ({number}).pdf" if number > 1 else f"{stem}.pdf" for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield protocol, name, protocol.pdf
        if signature := getattr(protocol, "signature", None):
            yield protocol, f"{name}.sig", signature.file


class _Outlet(io.RawIOBase):
    """A stream that cannot seek, so that `zipfile` writes strictly forwards."""

    def __init__(self) -> None:
        self.pending = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.pending += data
        return len(data)

    def drain(self) -> bytes:
        data, self.pending = bytes(self.pending), bytearray()
        return data


def _chunks(
    members: list[tuple[Protocol, str, StoredFile]], scope: Context, notice_name: str, notice: str
) -> Iterator[bytes]:
    outlet, lost = _Outlet(), []
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for protocol, name, file in members:
            try:
                content = files.read(file)
            except (OSError, Refused):
                # The response has begun, so the archive itself has to say it.
                logger.exception("Stored file %s was left out of an archive.", file.pk)
                lost.append(name)
            else:
                scope.run(files.note_download, file, protocol)
                archive.writestr(name, content)
                yield outlet.drain()
        if lost:
            archive.writestr(notice_name, "\r\n".join([notice, *lost]).encode("utf-8-sig"))
    yield outlet.drain()
