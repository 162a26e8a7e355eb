"""Choosing protocols, checking them, and making the file. Memory holds one protocol and one scan at a time."""

import hashlib
import tempfile
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, record, writing
from protocols.accreditation import writer
from protocols.accreditation.entries import Reader, Remark
from protocols.models import Protocol
from protocols.services import reporting

# The schema's limit.
PER_FILE = 100
CONTENT_TYPE = "application/xml"


def oldest_first(protocols: QuerySet[Protocol]) -> QuerySet[Protocol]:
    return protocols.order_by("issued_on", "year", "serial", "pk")


def unreported() -> QuerySet[Protocol]:
    return oldest_first(Protocol.objects.filter(reporting.UNREPORTED))


def chosen(ids: Collection[int], most: int = PER_FILE) -> list[Protocol]:
    """These protocols, oldest first, with only their numbers and dates loaded."""
    if not 0 < len(set(ids)) <= most:
        raise Refused(_("Choose from 1 to %(count)s protocols.") % {"count": most})
    protocols = list(oldest_first(Protocol.objects.filter(pk__in=ids).only("number", "issued_on", "job")))
    if len(protocols) < len(set(ids)):
        raise Refused(_("A chosen protocol does not exist."))
    for protocol in protocols:
        if not protocol.issued_on:
            raise Refused(_("%(protocol)s has not been issued, so it cannot be reported.") % {"protocol": protocol})
    return protocols


@dataclass
class Checked:
    """Each remark once, however many protocols it concerns. `blocked` are the ids of those with gaps."""

    gaps: dict[Remark, None] = field(default_factory=dict)
    warnings: dict[Remark, None] = field(default_factory=dict)
    blocked: set[int] = field(default_factory=set)


def check(protocols: Sequence[Protocol]) -> Checked:
    reader, checked = Reader(), Checked()
    for protocol in protocols:
        entry = reader.entry(protocol.pk)
        checked.gaps |= dict.fromkeys(entry.gaps)
        checked.warnings |= dict.fromkeys(entry.warnings)
        if entry.gaps:
            checked.blocked.add(protocol.pk)
    return checked


def download(lab: Lab, protocols: Sequence[Protocol]) -> FileResponse:
    """Marks nothing as reported, and notes the download in each protocol's trail.

    The file is made whole on disk first: a response that had begun could not refuse over a damaged scan.
    """
    with ExitStack() as unless_sent:
        file = unless_sent.enter_context(tempfile.TemporaryFile())
        _write(file, protocols)
        file.seek(0)
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        name = f"state-report-{lab.today()}-{sha256[:8]}.xml"
        with writing():
            for protocol in protocols:
                record("downloaded", protocol, {"file": [None, name], "sha256": [None, sha256]})
        file.seek(0)
        unless_sent.pop_all()
    return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPE)


def _write(file: IO[bytes], protocols: Sequence[Protocol]) -> None:
    reader, gaps = Reader(), dict[str, None]()
    file.write(writer.OPENING)
    for protocol in protocols:
        entry = reader.entry(protocol.pk)
        gaps |= dict.fromkeys(gap.text for gap in entry.gaps)
        if not gaps:
            try:
                file.writelines(writer.chunks(entry))
            except FileNotFoundError:
                message = _("The stored file %(name)s is missing. Restore it from a backup.")
                raise Refused(message % {"name": entry.scan}) from None
    if gaps:
        raise Refused(*(_("The report lacks: %(what)s.") % {"what": text.removesuffix(".")} for text in gaps))
    file.write(writer.CLOSING)
