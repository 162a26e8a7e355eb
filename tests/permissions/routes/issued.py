from unittest.mock import patch

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from labs.services import files
from protocols.models import Signature, TrustedCertificate
from tests.builders import indoor_draft, issued
from tests.cast import PASSWORD
from tests.permissions.table import CLIENTS, HEADS, PUBLIC, STAFF, SUPERVISORS, Route


def signed(cast):
    with patch("protocols.pdf.sealed_pdf", return_value=b"%PDF"):
        protocol = issued(indoor_draft(cast.engineer, cast.customer))
    file = files.put(b"signature", "protocol.sig", "signatures")
    file.save()
    Signature.objects.create(protocol=protocol, file=file, signers=[], checked_at=timezone.now())
    return protocol


def by_id(cast):
    return [signed(cast).pk]


def by_token(cast):
    return [signed(cast).token]


def large_attachment(cast):
    protocol = signed(cast)
    file = protocol.signature.file
    protocol.submission.snapshot["attachments"] = [{"file_id": file.pk, "size": 2**26, "width": None}]
    protocol.submission.save()
    return [protocol.token, 1]


def certificate(cast):
    return [TrustedCertificate.objects.create(name="x", valid_from=timezone.now(), valid_until=timezone.now()).pk]


def upload(cast):
    return {"file": SimpleUploadedFile("file", b"text")}


ROUTES = [
    Route("portal", CLIENTS, lambda cast: by_id(cast)[:0], shared=True, ok=(200,)),
    *(Route(f"portal-{name}", CLIENTS, by_token, ok=(200,)) for name in ("protocol", "pdf", "signature")),
    Route("portal-attachment", CLIENTS, large_attachment, ok=(200,)),
    Route("public-check", PUBLIC, ok=(200,)),
    Route("public-check", PUBLIC, None, "post", upload, ok=(200,)),
    Route("public-protocol", PUBLIC, by_token, ok=(200,)),
    Route("public-protocol", PUBLIC, by_token, "post", upload, ok=(200,)),
    Route("trusted-certificates", HEADS),
    Route("trusted-certificates", HEADS, None, "post", upload),
    Route("trusted-certificate-remove", HEADS, certificate, "post"),
    *(Route(name, SUPERVISORS, by_id, ok=(200,)) for name in ("protocol-sign", "protocol-withdraw")),
    Route("protocol-sign", SUPERVISORS, by_id, "post", upload),
    Route("protocol-signature", STAFF, by_id, ok=(200,)),
    Route("protocol-release", SUPERVISORS, by_id, "post"),
    Route("protocol-amend", STAFF, by_id, "post"),
    Route("protocol-withdraw", SUPERVISORS, by_id, "post", lambda cast: {"reason": "x", "password": PASSWORD}),
]
