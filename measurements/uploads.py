"""Checking uploaded pictures and attachments on their way into the store."""

import io
import struct

from django.core.files import File
from django.utils.translation import gettext as _
from PIL import ExifTags, Image, ImageFile, ImageOps

from labs.errors import Refused
from labs.models import StoredFile
from labs.services.files import put, safe_name

MAX_IMAGE_MB = 25
MAX_IMAGE_MEGAPIXELS = 64
MAX_ATTACHMENT_MB = 50
SIGNATURES = {"PNG": b"\x89PNG\r\n\x1a\n", "JPEG": b"\xff\xd8\xff"}
# The modes that a browser and the PDF renderer draw alike.
PLAIN_MODES = ("1", "L", "LA", "P", "RGB", "RGBA")


def put_image(upload: File, folder: str) -> StoredFile:
    """Store a whole PNG or JPEG picture, upright, and return its row unsaved."""
    name = _name(upload)
    _check_size(upload, MAX_IMAGE_MB)
    if not (kind := _image_kind(upload)):
        raise Refused(_("%(name)s is not a PNG or JPEG picture.") % {"name": name})
    try:
        content, size = _upright(upload.read(), kind)
    except Image.DecompressionBombError:
        message = _("%(name)s has more than %(limit)s megapixels. Make the picture smaller.")
        raise Refused(message % {"name": name, "limit": MAX_IMAGE_MEGAPIXELS}) from None
    except (OSError, SyntaxError, ValueError, EOFError, TypeError, IndexError, struct.error):
        raise Refused(_("The picture %(name)s is damaged or incomplete.") % {"name": name}) from None
    stored = put(content, name, folder, f"image/{kind.lower()}")
    stored.width, stored.height = size
    return stored


def put_attachment(upload: File, folder: str) -> StoredFile:
    """Store a picture as `put_image` does, and any other file as opaque bytes."""
    if _image_kind(upload):
        return put_image(upload, folder)
    _check_size(upload, MAX_ATTACHMENT_MB)
    return put(upload, _name(upload), folder)


def _name(upload: File) -> str:
    return safe_name(upload.name or "")


def _check_size(upload: File, limit_mb: int) -> None:
    if not upload.size:
        raise Refused(_("The file %(name)s is empty.") % {"name": _name(upload)})
    if upload.size > limit_mb * 2**20:
        raise Refused(_("The file %(name)s is larger than %(limit)s MB.") % {"name": _name(upload), "limit": limit_mb})


def _image_kind(upload: File) -> str | None:
    upload.seek(0)
    start = upload.read(8)
    upload.seek(0)
    return next((kind for kind, signature in SIGNATURES.items() if start.startswith(signature)), None)


def _upright(content: bytes, kind: str) -> tuple[bytes, tuple[int, int]]:
    """The picture and its size. Its bytes stay as they are unless a browser and a PDF would show it differently."""
    # Importing WeasyPrint turns this on for the whole process, and half a photo would then pass for a whole one.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    with Image.open(io.BytesIO(content), formats=[kind]) as opened:
        if opened.width * opened.height > MAX_IMAGE_MEGAPIXELS * 10**6:
            raise Image.DecompressionBombError
        opened.load()
        turned = opened.getexif().get(ExifTags.Base.Orientation, 1) != 1
        if not turned and opened.mode in PLAIN_MODES and not getattr(opened, "is_animated", False):
            return content, opened.size
        ImageOps.exif_transpose(opened, in_place=True)
        image: Image.Image = opened
        profile = image.info.get("icc_profile") if image.mode in PLAIN_MODES else None
        if image.mode.startswith("I"):
            image = image.point(lambda level: level / 256).convert("L")
        elif image.mode not in PLAIN_MODES:
            image = image.convert("RGB")
        output = io.BytesIO()
        image.save(output, kind, quality=92, icc_profile=profile, exif=b"")
        return output.getvalue(), image.size
