"""The stored files that a snapshot names, checked against its hashes, and its pictures at print size."""

import base64
from io import BytesIO
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import StoredFile
from labs.services import files
from measurements.pictures import reduced

# Across the 175 mm of the text these give about 230 and 350 dots an inch.
PHOTO_PIXELS, PLAN_PIXELS = 1600, 2400


def stored_file(file_id: int, sha256: str) -> StoredFile:
    file = StoredFile.objects.filter(pk=file_id, sha256=sha256).first()
    if file is None:
        raise Refused(
            _("The file with SHA-256 %(hash)s that the protocol names is not in the store.") % {"hash": sha256}
        )
    return file


def read_stored(file_id: int, sha256: str) -> bytes:
    file = stored_file(file_id, sha256)
    try:
        return files.read(file)
    except FileNotFoundError:
        raise Refused(_("The stored file %(name)s is missing. Restore it from a backup.") % {"name": file}) from None


def stored_picture(address: str) -> bytes:
    """The picture at an address that `Pictures` gave, now or when a protocol was issued."""
    sha256, _dash, pixels = PurePosixPath(address).stem.partition("-")
    file_id = StoredFile.objects.filter(sha256=sha256).values_list("pk", flat=True).first()
    return _scaled(read_stored(file_id or 0, sha256), int(pixels))[0]


class Pictures:
    """Gives each picture an address: a key of `files` for the renderer or, `inline`, a data address for a browser."""

    def __init__(self, *, inline: bool = False) -> None:
        self.inline = inline
        self.files: dict[str, bytes] = {}
        self._addresses: dict[tuple[int, str, int], str] = {}

    def plan(self, file_id: int, sha256: str) -> str:
        return self._address(file_id, sha256, PLAN_PIXELS)

    def photo(self, file_id: int, sha256: str) -> str:
        return self._address(file_id, sha256, PHOTO_PIXELS)

    def _address(self, file_id: int, sha256: str, pixels: int) -> str:
        key = file_id, sha256, pixels
        if key not in self._addresses:
            content, kind = _scaled(read_stored(file_id, sha256), pixels)
            if self.inline:
                self._addresses[key] = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
            else:
                self._addresses[key] = f"/stored/{sha256}-{pixels}.{kind}"
                self.files[self._addresses[key]] = content
        return self._addresses[key]


def _scaled(content: bytes, pixels: int) -> tuple[bytes, str]:
    """Line art stays PNG, which keeps it sharp. Nothing of the file's metadata is copied."""
    picture, output = reduced(content, (pixels, pixels)), BytesIO()
    kind = "png" if picture.is_line_art else "jpeg"
    picture.image.save(output, kind, quality=85)
    return output.getvalue(), kind
