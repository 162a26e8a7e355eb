"""A session whose plan has every option, as a method that works with coordinates would ask for them."""

import io
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from labs.scope import acting_as
from measurements.entry.common import plan, points
from measurements.entry.engine.fields import Field
from protocols.services.drafts import create_protocol
from tests.builders import session_of, type_in
from tests.directory.records import make_site

OUTLINE = plan.Polygon(plan.polygon_field("outline", "Контур предприятия"), "Контур предприятия")


def use_every_option(monkeypatch, **options):
    grid = points.points
    closed = Field("closed", "Недоступна", "flag")
    monkeypatch.setattr(points, "points", lambda sheet, section, columns: grid(sheet, section, [*columns, closed]))
    monkeypatch.setattr(
        plan, "add", partial(plan.add, scaled=True, polygons=[OUTLINE], inaccessible="closed", **options)
    )


def blank_session(engineer, customer, cells=None):
    with acting_as(engineer):
        session = session_of(create_protocol(engineer, "gost-23337-2014", customer, make_site()))
        type_in(session, cells or {})
    return session


def pdf(*colours):
    """A page of 2 × 1 inches in each colour."""
    first, *rest = (Image.new("RGB", (144, 72), colour) for colour in colours)
    output = io.BytesIO()
    first.save(output, "PDF", save_all=True, append_images=rest)
    return output.getvalue()


def png(width=400, height=200, colour="beige"):
    output = io.BytesIO()
    Image.new("RGB", (width, height), colour).save(output, "PNG")
    return output.getvalue()


def upload(content, name="plan.png"):
    return SimpleUploadedFile(name, content)
