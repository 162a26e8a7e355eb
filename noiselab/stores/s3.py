"""The file store in an S3-compatible bucket. It fails with OSError, as the local one does."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(f"The file store failed: {error}") from error


class BucketStorage(S3Storage):
    max_memory_size = 8 * 2**20
    client_config = Config(
        connect_timeout=5,
        read_timeout=30,
        retries={"mode": "standard", "total_max_attempts": 2},
        # Servers other than Amazon's often lack the newer checksums. Every file has its SHA-256 in the database.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )

    @_as_os_error()
    def _open(self, name: str, mode: str = "rb") -> Any:
        file = super()._open(name, mode)
        file.seek(0)  # Downloads now, while a failure can still be reported.
        return file

    @_as_os_error()
    def _save(self, name: str, content: Any) -> str:
        return super()._save(name, content)

    @_as_os_error()
    def delete(self, name: str) -> None:
        super().delete(name)

    @_as_os_error()
    def exists(self, name: str) -> bool:
        return super().exists(name)
