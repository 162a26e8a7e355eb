"""Reading pictures, whatever their format, orientation and colours."""

import io
import struct
from typing import NamedTuple

from PIL import ExifTags, Image, ImageFile, ImageOps

# A phone's "64 megapixels" are a little more: 9248 × 6936 or 9280 × 6944.
MAX_MEGAPIXELS = 70
CONTENT_TYPES = {
    "PNG": "image/png",
    "JPEG": "image/jpeg",
    "HEIF": "image/heic",
    "WEBP": "image/webp",
    "TIFF": "image/tiff",
}
HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"mif1")
SIDEWAYS = (5, 6, 7, 8)
# What the decoders raise for a broken file.
DAMAGE = (OSError, SyntaxError, ValueError, EOFError, TypeError, LookupError, RuntimeError, struct.error)


class Reduced(NamedTuple):
    """`size` is that of the whole picture, upright. `image` is its first page, which `pages` may say is not all."""

    image: Image.Image
    size: tuple[int, int]
    pages: int
    is_line_art: bool


def kind_of(start: bytes) -> str | None:
    """A key of CONTENT_TYPES, from a file's first 12 bytes."""
    signs = {
        "PNG": start.startswith(b"\x89PNG\r\n\x1a\n"),
        "JPEG": start.startswith(b"\xff\xd8\xff"),
        "HEIF": start[4:8] == b"ftyp" and start[8:12] in HEIF_BRANDS,
        "WEBP": start.startswith(b"RIFF") and start[8:12] == b"WEBP",
        "TIFF": start.startswith((b"II*\0", b"MM\0*")),
    }
    return next((kind for kind, found in signs.items() if found), None)


def opened(content: bytes) -> Image.Image:
    """Not yet decoded. Raises DecompressionBombError, or one of DAMAGE."""
    if not (kind := kind_of(content[:12])):
        raise ValueError("not a picture")
    if kind == "HEIF":
        from pi_heif import register_heif_opener

        register_heif_opener()
    # Importing WeasyPrint turns this on for the whole process, and half a photo would then pass for a whole one.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    image = Image.open(io.BytesIO(content), formats=[kind])
    if image.width * image.height > MAX_MEGAPIXELS * 10**6:
        raise Image.DecompressionBombError
    return image


def reduced(content: bytes, box: tuple[int, int]) -> Reduced:
    """Upright, within `box` and in opaque RGB, as PDF/A's sRGB intent needs."""
    image = opened(content)
    width, height = image.size
    # A phone keeps previews and depth maps as further frames of a JPEG or HEIC.
    pages = getattr(image, "n_frames", 1) if image.format in ("TIFF", "WEBP") else 1
    lossless = image.format in ("PNG", "TIFF")
    image.draft("RGB", (max(box), max(box)))
    image.load()
    sideways = image.getexif().get(ExifTags.Base.Orientation) in SIDEWAYS
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode.startswith("I"):
        image = image.convert("I").point(lambda level: level / 256)
    mode = "RGBA" if image.has_transparency_data else "RGB"
    if image.mode != mode:
        image = image.convert(mode)
    is_line_art = lossless and image.getcolors(4096) is not None
    image.thumbnail(box)
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image if mode == "RGBA" else None)
    return Reduced(page, (height, width) if sideways else (width, height), pages, is_line_art)
