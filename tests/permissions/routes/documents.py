from labs.services import files
from protocols.models import Protocol, State
from protocols.seal_keys import current_key
from tests.builders import indoor_draft, submitted
from tests.permissions.table import HEADS, STAFF, Route


def draft(cast):
    return [indoor_draft(cast.engineer, cast.customer).pk]


def with_pdf(cast):
    """Issued and released to the client, who must still be kept off the staff's route."""
    file = files.put(b"%PDF-1.7", "protocol.pdf", "protocols", "application/pdf")
    file.save()
    (pk,) = draft(cast)
    Protocol.objects.filter(pk=pk).update(pdf=file, state=State.ISSUED, released=True)
    return [pk]


def submission(cast):
    return [submitted(indoor_draft(cast.engineer, cast.customer)).submission_id]


ROUTES = [
    Route("protocol-pdf", STAFF, with_pdf, ok=(200,)),
    Route("protocol-preview", STAFF, draft, ok=(200,)),
    Route("submission-preview", STAFF, submission, ok=(200,)),
    Route("submission-page", STAFF, submission, ok=(200,)),
    Route("seal-key", HEADS),
    Route("seal-key", HEADS, method="post"),
    Route("seal-key-generate", HEADS, method="post"),
    Route("seal-certificate", HEADS, lambda cast: [current_key().pk], ok=(200,)),
]
