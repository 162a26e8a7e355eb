import base64
import hashlib
import random
import re
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from labs.models import StoredFile
from labs.scope import acting_as
from labs.services import files
from measurements.models import Attachment
from measurements.uploads import put_attachment
from protocols.pdf.pictures import Pictures
from tests.builders import indoor_draft
from tests.cast import http_as
from tests.pdf.cases import attach, page_text

pytestmark = pytest.mark.usefixtures("lab")
KINDS = {"JPEG": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp", "TIFF": "image/tiff", "HEIC": "image/heic"}


def saved(image, kind, **options):
    output = BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def sideways(kind):
    """96 × 64 with a black top left corner, to be shown a quarter turn clockwise. The HEIC is the same picture."""
    if kind == "HEIC":
        return (Path(__file__).parent / "data" / "sideways.heic").read_bytes()
    image, exif = Image.new("RGB", (96, 64), "white"), Image.Exif()
    image.paste(0, (0, 0, 24, 24))
    exif[274], exif[306] = 6, "2026:01:30 14:05:00"
    return saved(image, kind, exif=exif)


def stored(content, name="photo"):
    file = put_attachment(SimpleUploadedFile(name, content), "attachments")
    file.save()
    return file


def printed(file):
    address = Pictures(inline=True).photo(file.pk, file.sha256)
    return Image.open(BytesIO(base64.b64decode(address.partition(",")[2])))


@pytest.mark.parametrize("kind", KINDS)
def test_the_original_is_kept_and_an_upright_copy_printed(kind):
    file = stored(content := sideways(kind))
    assert (files.read(file), file.sha256) == (content, hashlib.sha256(content).hexdigest())
    assert (file.content_type, file.width, file.height) == (KINDS[kind], 64, 96)
    copy = printed(file)
    assert copy.size == (64, 96) and not copy.getexif()
    assert copy.convert("L").getpixel((58, 6)) < 30 < 225 < copy.convert("L").getpixel((6, 6))


@pytest.mark.parametrize(("mode", "colour"), [("I;16", 32768), ("I;16B", 32768), ("CMYK", (0, 0, 0, 127))])
def test_deep_and_print_colours_keep_their_tone(mode, colour):
    assert printed(stored(saved(Image.new(mode, (9, 9), colour), "TIFF"))).getpixel((4, 4)) == (128, 128, 128)


def test_a_64_megapixel_photo_is_accepted():
    file = stored(saved(Image.new("L", (9248, 6936)), "JPEG"))
    assert (file.width, file.height, printed(file).size) == (9248, 6936, (1600, 1200))


def test_what_would_print_in_part_is_attached_whole():
    page = Image.new("RGB", (9, 9))
    for name, content in (
        ("scan.tif", saved(page, "TIFF", save_all=True, append_images=[page])),
        ("raw.DNG", saved(page, "TIFF")),
        ("cut.heic", sideways("HEIC")[:200]),
    ):
        file = stored(content, name)
        assert (file.is_image, files.read(file)) == (False, content)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["WEBP", "TIFF", "HEIC"])
def test_a_garbled_photo_prints_or_is_a_file(kind):
    chance = random.Random(1)
    for _ in range(40):
        content = bytearray(sideways(kind))
        content[chance.randrange(12, min(200, len(content)))] = chance.randrange(256)
        file = stored(bytes(content))
        assert files.read(file) == content and (not file.is_image or printed(file).mode == "RGB")


def test_only_a_known_original_is_called_one(engineer, customer):
    protocol, content = indoor_draft(engineer, customer), sideways("HEIC")
    with acting_as(engineer):
        file = attach(protocol, "IMG_1.HEIC", content)
    http, item = http_as(engineer), Attachment.objects.get()
    assert b"".join(http.get(reverse("attachment", args=[item.pk]))) == content
    assert Image.open(BytesIO(http.get(reverse("attachment-thumbnail", args=[item.pk])).content)).size == (64, 96)
    assert f"SHA-256 исходного файла: {hashlib.sha256(content).hexdigest()}" in page_text(protocol)
    StoredFile.objects.filter(pk=file.pk).update(is_original=False)
    text = page_text(protocol)
    assert re.search(rf"мог быть перекодирован\): {file.sha256}", text) and "исходного файла" not in text
