"""The lab's trusted certificates, and the qualified signature of an issued protocol."""

from dataclasses import asdict
from typing import Any

from asn1crypto import pem
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Member, writing
from labs.services import files
from protocols.models import Protocol, Signature, State, TrustedCertificate
from protocols.sealing import certificates, detached
from protocols.sealing.errors import SealError
from protocols.services import issuing
from protocols.services.drafts import current
from protocols.services.review import require_supervisor

MAX_TRUSTED = 200


class Unverified(Refused):
    """The signature did not pass the check, and was not kept. `report` names whoever it claims to be from."""

    def __init__(self, report: detached.DetachedReport) -> None:
        super().__init__(report.message)
        self.report = report


def trust_certificates(content: bytes) -> list[TrustedCertificate]:
    """Trust every certificate in a DER, base64 or PEM file. Returns those that were not trusted before."""
    try:
        found = certificates.load_certificates(content)
    except SealError as error:
        raise Refused(error) from error
    if any(certificates.key_algorithm(each) not in detached.GOST_2012_KEYS for each in found):
        raise Refused(_("The file holds a certificate whose key is not a GOST R 34.10-2012 key."))
    rows = {row.fingerprint: row for row in map(_row_of, found)}
    with writing():
        known = set(TrustedCertificate.objects.values_list("fingerprint", flat=True))
        added = [row for fingerprint, row in rows.items() if fingerprint not in known]
        if not added:
            raise Refused(_("This certificate is trusted already."))
        if len(known) + len(added) > MAX_TRUSTED:
            raise Refused(_("A laboratory can trust at most %(count)s certificates.") % {"count": MAX_TRUSTED})
        for row in added:
            row.save()
    return added


def distrust_certificate(certificate: TrustedCertificate) -> None:
    """Signatures verified under it stay as they are: each shows the time of its check."""
    with writing():
        for row in TrustedCertificate.objects.filter(pk=certificate.pk):
            row.delete()


def attach_signature(supervisor: Member, protocol: Protocol, content: bytes) -> Signature:
    """Keep a verified signature, detached, in place of any earlier one, and release a protocol that waited for it."""
    protocol = _in_force(supervisor, protocol)
    assert protocol.pdf
    trusted = dict(TrustedCertificate.objects.values_list("pk", "pem"))
    report = detached.check(files.read(protocol.pdf), content, [text.encode() for text in trusted.values()])
    if not report.verified:
        raise Unverified(report)
    file = files.put(detached.as_detached(content), f"{protocol.pdf.name}.sig", "signatures")
    try:
        with writing():
            protocol = _in_force(supervisor, protocol)
            if TrustedCertificate.objects.filter(pk__in=trusted).count() < len(trusted):
                raise Refused(_("The trusted certificates changed during the check. Upload the signature again."))
            file.save()
            signature = Signature.objects.filter(protocol=protocol).first() or Signature(protocol=protocol)
            signature.file, signature.checked_at = file, timezone.now()
            signature.signers = [_described(signer.certificate) for signer in report.signers if signer.certificate]
            signature.save()
            if not protocol.released:
                issuing.release(protocol)
    except Refused:
        default_storage.delete(file.path)
        raise
    return signature


def release_unsigned(supervisor: Member, protocol: Protocol) -> None:
    """Show the client a protocol that was left waiting when the lab stopped requiring a signature."""
    with writing():
        protocol = _in_force(supervisor, protocol)
        if protocol.released:
            raise Refused(_("The client can see this protocol already."))
        if protocol.lab.requires_signature:
            raise Refused(_("The laboratory requires a qualified signature before the client sees a protocol."))
        issuing.release(protocol)


def _in_force(supervisor: Member, protocol: Protocol) -> Protocol:
    require_supervisor(supervisor)
    protocol = current(protocol)
    if protocol.state != State.ISSUED:
        raise Refused(_("This can be done only to an issued protocol that is still in force."))
    return protocol


def _row_of(certificate: Any) -> TrustedCertificate:
    info = certificates.summarise(certificate)
    try:
        is_authority = bool(certificate.ca)
    except (ValueError, TypeError) as error:
        raise Refused(_("The file is not an X.509 certificate in DER or PEM form.")) from error
    return TrustedCertificate(
        pem=pem.armor("CERTIFICATE", certificates.der_of(certificate)).decode(),
        name=info.common_name or info.subject,
        subject=info.subject,
        issuer=info.issuer,
        fingerprint=info.fingerprint_sha256,
        valid_from=info.valid_from,
        valid_until=info.valid_until,
        is_authority=is_authority,
    )


def _described(info: certificates.CertificateInfo) -> dict[str, Any]:
    return asdict(info) | {"valid_from": info.valid_from.isoformat(), "valid_until": info.valid_until.isoformat()}
