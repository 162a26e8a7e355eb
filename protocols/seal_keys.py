"""The key that seals the PDFs of the lab in scope."""

from asn1crypto import pem
from cryptography.fernet import InvalidToken
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, writing
from labs.scope import current_lab_id
from labs.security.keys import decrypt, encrypt
from protocols.characters import unprintable
from protocols.models import SealKey
from protocols.sealing import keys
from protocols.sealing.errors import SealError


def current_key() -> SealKey:
    """The newest key. A lab that has none gets a self-signed one."""
    if key := SealKey.objects.first():
        return key
    made = _self_signed()
    with writing():
        return SealKey.objects.first() or _saved(made)


def check_key() -> None:
    """Raises Refused unless a seal can be made now. A lab with no key gets one when it first seals."""
    try:
        if key := SealKey.objects.first():
            keys.check_validity(keys.load(pkcs12_of(key)).info)
            _check_names(pkcs12_of(key))
    except SealError as error:
        message = _("The seal cannot be applied. %(cause)s The head of the laboratory can replace the seal key.")
        raise Refused(message % {"cause": error}) from error


def install_key(pkcs12: bytes, password: str) -> SealKey:
    """Seal with an uploaded key from now on. The password is not kept."""
    try:
        imported = keys.import_pkcs12(pkcs12, password)
        _check_names(imported)
        key = _row(imported, generated=False)
    except SealError as error:
        raise Refused(error) from error
    with writing():
        return _saved(key)


def generate_key() -> SealKey:
    """Seal with a new self-signed key from now on."""
    key = _self_signed()
    with writing():
        return _saved(key)


def pkcs12_of(key: SealKey) -> bytes:
    try:
        return decrypt(key.encrypted_pkcs12)
    except InvalidToken:
        message = _("The seal key was encrypted with another installation's data key. Upload or generate it again.")
        raise Refused(message) from None


def certificate_pem(key: SealKey) -> bytes:
    """The public certificate, as `noiselab verify --trust` takes it."""
    return pem.armor("CERTIFICATE", keys.load(pkcs12_of(key)).certificate.dump())


def _check_names(pkcs12: bytes) -> None:
    """The stamp prints the owner, and the issuer of a certificate that is not self-signed."""
    key = keys.load(pkcs12)
    owner = [key.certificate.subject.native.get("organization_name"), key.info.common_name or key.info.subject]
    issuer = "" if key.info.self_signed else key.info.issuer
    if lacking := list(unprintable([(_("The certificate's owner"), owner), (_("The certificate's issuer"), issuer)])):
        raise SealError(" ".join(lacking))


def _self_signed() -> SealKey:
    lab = Lab.objects.get(pk=current_lab_id())
    return _row(keys.generate_self_signed(lab.legal_name or lab.name), generated=True)


def _row(pkcs12: bytes, *, generated: bool) -> SealKey:
    info = keys.describe(pkcs12)
    return SealKey(
        encrypted_pkcs12=encrypt(pkcs12),
        subject=info.subject,
        fingerprint=info.fingerprint_sha256,
        valid_until=info.valid_until,
        generated=generated,
    )


def _saved(key: SealKey) -> SealKey:
    key.save()
    return key
