"""Checking uploaded pictures and attachments on their way into the store."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from django.core.files import File
from django.utils.translation import gettext as _
from PIL import ExifTags, Image, ImageOps

from labs.errors import Refused
from labs.models import StoredFile
from labs.services.files import put, safe_name
from measurements import pdf_pages, pictures

MAX_IMAGE_MB = 25
MAX_IMAGE_MEGAPIXELS = pictures.MAX_MEGAPIXELS
MAX_ATTACHMENT_MB = 50
# The formats that every browser shows.
SIGNATURES = {"PNG": b"\x89PNG\r\n\x1a\n", "JPEG": b"\xff\xd8\xff"}
# A plan that is converted for the browser has at most this many pixels on a side.
CONVERTED_PIXELS = 4000
# What a file chooser offers for a plan.
PLAN_TYPES = "image/png,image/jpeg,image/webp,image/heic,.heic,.heif,application/pdf"
# The modes that a browser and the PDF renderer draw alike.
PLAIN_MODES = ("1", "L", "LA", "P", "RGB", "RGBA")
# A camera's raw file begins as a TIFF does, but what can be read of it is a tiny preview.
RAW_SUFFIXES = (".dng", ".nef", ".nrw", ".cr2", ".arw", ".pef", ".srw")


class PageNeeded(Refused):
    """A PDF has several pages, and none of them was named."""


def put_image(upload: File, folder: str, page: int | None = None) -> StoredFile:
    """Store a whole picture, upright, for a browser to draw on, and return its row unsaved.

    A HEIC or WebP photo, or a `page` of a PDF, is stored as a JPEG or PNG copy.
    """
    name = _name(upload)
    _check_size(upload, MAX_IMAGE_MB)
    kind = _image_kind(upload)
    if kind in ("HEIF", "WEBP"):
        with _decoding(name):
            photo = pictures.reduced(upload.read(), (CONVERTED_PIXELS, CONVERTED_PIXELS)).image
        return _put_copy(photo, "JPEG", name, folder)
    if kind is None and pdf_pages.is_pdf(upload.read(8)):
        upload.seek(0)
        return _put_copy(_page_of(upload.read(), page, name), "PNG", name, folder)
    if not kind or kind not in SIGNATURES:
        raise Refused(_("%(name)s is not a PNG or JPEG picture, a HEIC or WebP photo, or a PDF.") % {"name": name})
    original = upload.read()
    with _decoding(name):
        content, size = _upright(original, kind)
    stored = put(content, name, folder, pictures.CONTENT_TYPES[kind])
    stored.width, stored.height = size
    stored.is_original = content == original
    return stored


def _page_of(content: bytes, page: int | None, name: str) -> Image.Image:
    try:
        return pdf_pages.drawn(content, page, CONVERTED_PIXELS)
    except pdf_pages.Unreadable:
        raise Refused(_("The PDF %(name)s is damaged or needs a password.") % {"name": name}) from None
    except pdf_pages.WhichPage as which:
        message = _("Which page of %(name)s is the plan? Give its number, from 1 to %(count)s.")
        raise PageNeeded(message % {"name": name, "count": which.count}) from None


def _put_copy(image: Image.Image, kind: str, name: str, folder: str) -> StoredFile:
    output = io.BytesIO()
    image.save(output, kind, quality=92)
    suffix = ".png" if kind == "PNG" else ".jpg"
    stored = put(output.getvalue(), PurePosixPath(name).stem + suffix, folder, pictures.CONTENT_TYPES[kind])
    stored.width, stored.height = image.size
    stored.is_original = False
    return stored


def put_attachment(upload: File, folder: str) -> StoredFile:
    """Store a file byte for byte, with its date and place. A picture that prints whole also gets its type and size."""
    _check_size(upload, MAX_ATTACHMENT_MB)
    kind = _image_kind(upload)
    if kind and (size := _printed_size(upload, kind)):
        stored = put(upload, _name(upload), folder, pictures.CONTENT_TYPES[kind])
        stored.width, stored.height = size
    else:
        stored = put(upload, _name(upload), folder)
    stored.is_original = True
    return stored


def _printed_size(upload: File, kind: str) -> tuple[int, int] | None:
    """The other formats than PNG and JPEG have many variants: one that cannot be printed is attached as a file."""
    name = _name(upload)
    if kind == "TIFF" and PurePosixPath(name).suffix.lower() in RAW_SUFFIXES:
        return None
    try:
        with _decoding(name):
            picture = pictures.reduced(upload.read(), (64, 64))
    except Refused:
        if kind in SIGNATURES:
            raise
        return None
    return picture.size if picture.pages == 1 else None


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        message = _("%(name)s has more than %(limit)s megapixels. Make the picture smaller.")
        raise Refused(message % {"name": name, "limit": MAX_IMAGE_MEGAPIXELS}) from None
    except pictures.DAMAGE:
        raise Refused(_("The picture %(name)s is damaged or incomplete.") % {"name": name}) from None


def _name(upload: File) -> str:
    return safe_name(upload.name or "")


def _check_size(upload: File, limit_mb: int) -> None:
    if not upload.size:
        raise Refused(_("The file %(name)s is empty.") % {"name": _name(upload)})
    if upload.size > limit_mb * 2**20:
        raise Refused(_("The file %(name)s is larger than %(limit)s MB.") % {"name": _name(upload), "limit": limit_mb})


def _image_kind(upload: File) -> str | None:
    upload.seek(0)
    start = upload.read(12)
    upload.seek(0)
    return pictures.kind_of(start)


def _upright(content: bytes, kind: str) -> tuple[bytes, tuple[int, int]]:
    """The picture and its size. Its bytes stay as they are unless a browser and a PDF would show it differently."""
    with pictures.opened(content) as opened:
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
