"""The lab's seal keys and the certificates that it trusts."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers as s

from labs.models import (
    ADMINS,
)
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import (
    Upload,
    form_shape,
    model_shape,
    shape,
)
from noiselab.api.views.documents import checked_file
from protocols import seal_keys
from protocols.models import SealKey, TrustedCertificate
from protocols.sealing import container
from protocols.services import signatures
from protocols.views.seal_key import KeyForm
from protocols.views.signatures import CertificateForm

keys = Resource("seal-keys/", "seal-keys")
generate = Resource("seal-keys/generate/", "seal-key-generate")
key_certificate = Resource("seal-keys/<int:pk>/certificate/", "seal-certificate")
certificates = Resource("trusted-certificates/", "trusted-certificates")
certificate = Resource("trusted-certificates/<int:pk>/", "trusted-certificate")

Key = model_shape("SealKey", SealKey, "id subject fingerprint valid_until generated created_at")
KeyInput = form_shape("SealKeyInput", KeyForm.base_fields, file=s.FileField())
Certificate = model_shape(
    "Certificate", TrustedCertificate, "id name subject issuer fingerprint valid_from valid_until is_authority"
)


@keys.on("GET", ADMINS, answer=Key, paged=True)
def list_seal_keys(request: Any) -> Any:
    """The first is the one in use."""
    return list(SealKey.objects.all()) or [seal_keys.current_key()]


@keys.on("POST", ADMINS, body=KeyInput, answer=Key, creates=True)
def install_seal_key(request: Any, data: dict) -> Any:
    """A PKCS#12 file and its password."""
    return seal_keys.install_key(checked_file(KeyForm, data).read(container.MAX_BYTES + 1), data.get("password", ""))


@generate.on("POST", ADMINS, answer=Key, creates=True)
def generate_seal_key(request: Any) -> Any:
    return seal_keys.generate_key()


@key_certificate.on("GET", ADMINS, media="application/x-pem-file")
def download_seal_certificate(request: Any, pk: int) -> Any:
    return HttpResponse(seal_keys.certificate_pem(get_object_or_404(SealKey, pk=pk)), "application/x-pem-file")


@certificates.on("GET", ADMINS, answer=Certificate, paged=True)
def list_trusted_certificates(request: Any) -> Any:
    return TrustedCertificate.objects.defer("pem")


@certificates.on("POST", ADMINS, body=Upload, answer=shape("Added", added=Certificate(many=True)), creates=True)
def trust_certificates(request: Any, data: dict) -> Any:
    return {"added": signatures.trust_certificates(checked_file(CertificateForm, data).read())}


@certificate.on("DELETE", ADMINS)
def distrust_certificate(request: Any, pk: int) -> None:
    signatures.distrust_certificate(get_object_or_404(TrustedCertificate, pk=pk))
