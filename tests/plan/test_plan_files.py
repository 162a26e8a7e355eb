"""A plan may be a page of a PDF, or a phone's photo."""

import io
import random
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfWriter

from labs.errors import Refused
from labs.services import files
from measurements.uploads import PageNeeded, put_image
from tests.cast import http_as
from tests.plan.sheets import blank_session, pdf

pytestmark = pytest.mark.usefixtures("lab")


def written(writer):
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def stored(content, page=None):
    row = put_image(SimpleUploadedFile("план.bin", content), "plans", page)
    image = Image.open(io.BytesIO(files.read(row)))
    assert (row.width, row.height, row.content_type) == (*image.size, Image.MIME[image.format])
    return image


def test_the_named_page_is_drawn_at_200_dpi():
    image = stored(pdf("red", "blue"), 2)
    assert (image.size, image.getpixel((50, 50))) == ((400, 200), pytest.approx((0, 0, 255), abs=3))


def test_a_turned_page_is_upright_and_a_huge_one_is_reduced():
    writer = PdfWriter()
    writer.add_blank_page(14_400, 720).rotate(90)
    assert stored(written(writer)).size == (200, 4000)


@pytest.mark.parametrize("page", [None, 0, 3])
def test_the_page_is_never_guessed(page):
    with pytest.raises(PageNeeded, match="from 1 to 2"):
        stored(pdf("red", "blue"), page)


def test_a_locked_or_damaged_pdf_is_refused():
    writer = PdfWriter(clone_from=io.BytesIO(pdf("red")))
    writer.encrypt("secret")
    for content in (written(writer), b"%PDF-1.7 and no more", written(PdfWriter())):
        with pytest.raises(Refused, match="damaged or needs a password"):
            stored(content)
    chance, whole = random.Random(12), pdf("red")
    for _case in range(30):
        start = chance.randrange(8, len(whole))
        with suppress(Refused):
            assert max(stored(whole[:start] + chance.randbytes(20) + whole[start + 20 :]).size) <= 4000


def test_a_webp_photo_is_turned_upright():
    exif, output = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.new("RGB", (60, 40), "white").save(output, "WEBP", exif=exif)
    image = stored(output.getvalue())
    assert (image.format, image.size) == ("JPEG", (40, 60))
    with pytest.raises(Refused, match="damaged"):
        stored(output.getvalue()[:30])


def test_a_heic_photo_is_turned_upright():
    content = (Path(__file__).parents[1] / "pdf/data/sideways.heic").read_bytes()
    image = stored(content)
    assert (image.format, image.size) == ("JPEG", (64, 96))


def test_the_editor_is_told_to_ask_for_the_page(engineer, customer):
    session = blank_session(engineer, customer)

    def post(**fields):
        file = SimpleUploadedFile("plan.pdf", pdf("red", "blue"))
        return http_as(engineer).post(reverse("session-plan-upload", args=[session.pk]), {"picture": file, **fields})

    assert [post().json()["asks_page"], post(page="x").json()["asks_page"]] == [True, True]
    assert post(page="2").status_code == 200
    session.refresh_from_db()
    assert (session.plan.name, session.plan.width) == ("plan.png", 400)
