"""Encryption and signing with the installation's data key."""

import base64
import hmac

from cryptography.fernet import Fernet
from django.conf import settings


def _derived(purpose: str) -> bytes:
    return hmac.digest(settings.DATA_KEY.encode(), purpose.encode(), "sha256")


def _fernet() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(_derived("encryption")))


def encrypt(secret: bytes) -> str:
    return _fernet().encrypt(secret).decode()


def decrypt(token: str) -> bytes:
    return _fernet().decrypt(token)


def keyed_hash(purpose: str, content: bytes) -> str:
    return hmac.digest(_derived(purpose), content, "sha256").hex()
