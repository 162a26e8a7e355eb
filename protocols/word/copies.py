"""A protocol's Word copy."""

from protocols.models import Protocol
from protocols.pdf.documents import draft_html
from protocols.pdf.kept import unpacked, with_styles
from protocols.pdf.pictures import Pictures, read_stored
from protocols.snapshot import as_approved, freeze
from protocols.word.from_html import read_html
from protocols.word.from_pdf import read_pdf
from protocols.word.writer import write

OF_ISSUED = (
    "КОПИЯ в формате Word. Не является документом, заверенным электронной печатью.\n"
    "Штамп, QR-код и сведения о вложениях относятся к подлиннику в формате PDF."
)
OF_DRAFT = "ПРОЕКТ. КОПИЯ в формате Word. Не является документом, заверенным электронной печатью."


def word_copy(protocol: Protocol) -> bytes:
    """That of an issued protocol says what its PDF says, whatever has changed since. Raises Refused."""
    submission = protocol.frozen
    if protocol.pdf:
        if not (submission and submission.printed):
            return write(read_pdf(read_stored(protocol.pdf.pk, protocol.pdf.sha256)), OF_ISSUED)
        return write(read_html(unpacked(submission.printed)), OF_ISSUED)
    snapshot, results = (as_approved(submission), submission.results) if submission else (freeze(protocol), None)
    html = draft_html(snapshot, results, Pictures())
    return write(read_html(with_styles(html)), OF_DRAFT)
