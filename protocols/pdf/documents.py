"""The issued protocol and its previews."""

from collections.abc import Sequence
from typing import Any

import segno
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.methods.base import CaseError, Result
from measurements.methods.registry import method_of
from protocols.models import Protocol
from protocols.pdf.contents import embedded_name, protocol_html
from protocols.pdf.enclosures import kept_beside
from protocols.pdf.kept import packed
from protocols.pdf.pictures import Pictures, read_stored
from protocols.pdf.renderer import Embedded, printable, render_pdf
from protocols.seal_keys import current_key, pkcs12_of
from protocols.sealing import evidence, keys, verify
from protocols.snapshot import Snapshot, as_approved, case_of

StoredResults = Sequence[dict[str, Any]]


@translation.override("ru")
def sealed_pdf(protocol: Protocol) -> bytes:
    """Of the protocol it reads only `submission`, `number`, `issued_on` and `token`. Raises Refused or SealError.

    It leaves the HTML in `submission.printed`, for whoever stores the PDF to save.
    """
    from protocols.sealing.pades import seal

    submission = protocol.submission
    if not (submission and submission.results and submission.approval and protocol.number and protocol.issued_on):
        raise Refused(_("Only an approved protocol with its results and number can be sealed."))
    snapshot, stored = as_approved(submission), submission.results
    pkcs12 = pkcs12_of(current_key())
    key = keys.load(pkcs12)
    keys.check_validity(key.info)

    address = f"{settings.PUBLIC_URL}/v/{protocol.token}/"
    issue = {
        "number": protocol.number,
        "date": protocol.issued_on,
        "approval": submission.approval,
        "certificate": key.info,
        "owner": _owner(key),
        "address": address,
        "qr": mark_safe(segno.make_qr(address, error="m").svg_inline(omitsize=True, border=2)),
        "evidence": evidence.ATTACHMENT_NAME,
    }
    sessions = [session | result for session, result in zip(snapshot["sessions"], stored, strict=True)]
    proof = evidence.build(protocol.number, protocol.issued_on, snapshot["lab"]["name"], sessions)
    embedded = [Embedded(evidence.ATTACHMENT_NAME, proof, "Исходные данные и результаты расчёта", "Data")]
    pictures = Pictures()
    html = protocol_html(snapshot, _results(snapshot, stored), pictures, issue=issue)
    submission.printed = packed(html)
    pdf = render_pdf(html, pictures.files, embedded + embedded_attachments(snapshot))
    check_size(len(pdf))
    pdf = seal(pdf, pkcs12, reason=f"Выдача протокола № {protocol.number}", timestamp_url=settings.TIMESTAMP_URL)
    check_size(len(pdf))
    return pdf


def preview_pdf(snapshot: Snapshot, stored: StoredResults | None = None) -> bytes:
    """With a watermark, and no number, approval, seal or embedded file. Results not given are calculated."""
    pictures = Pictures()
    return render_pdf(draft_html(snapshot, stored, pictures), pictures.files)


def draft_html(snapshot: Snapshot, stored: StoredResults | None, pictures: Pictures) -> str:
    return protocol_html(snapshot, _results(snapshot, stored), pictures)


def preview_page(snapshot: Snapshot, stored: StoredResults | None = None) -> str:
    """The same as a page for a browser."""
    return printable(protocol_html(snapshot, _results(snapshot, stored), Pictures(inline=True), on_screen=True))


def warm_up() -> None:
    """Load the renderer, the fonts and the sealing library, so that the first protocol is as quick as the next."""
    import protocols.sealing.pades  # noqa: F401

    render_pdf(render_to_string("print/document.html"))


@translation.override("ru")
def _results(snapshot: Snapshot, stored: StoredResults | None) -> list[Result | None]:
    if stored:
        return [item["result"] for item in stored]
    return [_calculated(case_of(session)) for session in snapshot["sessions"]]


def _calculated(case: dict[str, Any]) -> Result | None:
    try:
        return method_of(case).calculate(case)
    except CaseError:
        return None


def _owner(key: keys.SealKey) -> str:
    """The organisation and the common name, unless that only repeats it."""
    names = key.certificate.subject.native
    organisation, common = names.get("organization_name"), key.info.common_name
    if not isinstance(organisation, str):
        return common or key.info.subject
    return organisation if organisation.startswith(common.removesuffix("…")) else f"{organisation}, {common}"


def embedded_attachments(snapshot: Snapshot) -> list[Embedded]:
    beside = kept_beside(snapshot)
    return [
        Embedded(embedded_name(number, item), read_stored(item["file_id"], item["sha256"]), item["caption"])
        for number, item in enumerate(snapshot["attachments"], 1)
        if not item["width"] and number not in beside
    ]


def check_size(size: int) -> None:
    if size > verify.MAX_PDF_BYTES:
        message = _(
            "The PDF is larger than %(size)s MiB, so nobody could verify it. "
            "Put fewer or smaller attachments in the protocol."
        )
        raise Refused(message % {"size": verify.MAX_PDF_BYTES // 2**20})
