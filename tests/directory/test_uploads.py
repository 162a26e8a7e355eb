import io
import random
import struct
import zlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from labs.errors import Refused
from labs.services import files
from measurements.uploads import put_attachment, put_image

pytestmark = pytest.mark.usefixtures("lab")


def picture(kind="PNG", mode="RGB", colour="white", **options):
    """60 × 40, with a black top left corner."""
    image = Image.new(mode, (60, 40), colour)
    image.paste(0, (0, 0, 16, 16))
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def upload(content, name="plan.png"):
    return SimpleUploadedFile(name, content)


def stored_picture(stored):
    return Image.open(io.BytesIO(files.read(stored)))


def test_the_type_comes_from_the_content_and_the_bytes_are_kept():
    stored = put_image(upload(picture("JPEG")), "plans")
    assert (stored.content_type, stored.width, stored.height, stored.pk) == ("image/jpeg", 60, 40, None)
    assert files.read(stored) == picture("JPEG")


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_photo_taken_sideways_is_turned(kind):
    exif = Image.Exif()
    exif[274] = 6  # Shown a quarter turn clockwise, so the top left corner goes to the top right.
    stored = put_image(upload(picture(kind, exif=exif)), "plans")
    image = stored_picture(stored)
    assert (stored.width, stored.height) == image.size == (40, 60)
    assert image.convert("L").getpixel((36, 4)) < 20
    assert 274 not in image.getexif()


def test_print_colours_and_sixteen_bits_become_plain():
    assert stored_picture(put_image(upload(picture("JPEG", "CMYK")), "plans")).mode == "RGB"
    assert stored_picture(put_image(upload(picture("PNG", "I;16", 32768)), "plans")).getpixel((30, 30)) == 128


@pytest.mark.parametrize("content", [b"<svg/>", picture("GIF")])
def test_other_formats_are_not_pictures(content):
    with pytest.raises(Refused, match="not a PNG or JPEG"):
        put_image(upload(content), "plans")
    stored = put_attachment(upload(content), "files")
    assert (stored.content_type, stored.is_image, files.read(stored)) == (files.OPAQUE, False, content)


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_cut_picture_is_refused_even_once_the_renderer_is_loaded(kind, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)
    with pytest.raises(Refused, match="damaged"):
        put_attachment(upload(picture(kind)[:-40]), "files")


def test_limits(monkeypatch):
    header = b"IHDR" + struct.pack(">II", 8751, 8000) + picture()[24:29]
    huge = picture()[:12] + header + struct.pack(">I", zlib.crc32(header)) + picture()[33:]
    with pytest.raises(Refused, match="70 megapixels"):
        put_image(upload(huge), "plans")
    with pytest.raises(Refused, match="empty"):
        put_attachment(upload(b""), "files")
    monkeypatch.setattr("measurements.uploads.MAX_ATTACHMENT_MB", 1)
    assert put_attachment(upload(bytes(2**20)), "files").size == 2**20
    with pytest.raises(Refused, match="larger than 1 MB"):
        put_attachment(upload(bytes(2**20 + 1)), "files")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_garbled_picture_is_refused_or_stored_whole(kind):
    exif, chance = Image.Exif(), random.Random(1)
    exif[274] = 3
    for _ in range(150):
        content = bytearray(picture(kind, exif=exif))
        content[chance.randrange(len(content))] = chance.randrange(256)
        try:
            stored = put_image(upload(bytes(content)), "plans")
        except Refused:
            continue
        assert stored_picture(stored).convert("L").size == (stored.width, stored.height)
