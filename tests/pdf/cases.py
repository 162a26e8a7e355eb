"""Drafts that strain the layout, and ways to read a PDF."""

import re
import shutil
import subprocess
from html import unescape
from io import BytesIO
from itertools import groupby

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string
from django.utils.html import strip_tags
from PIL import Image

from labs.scope import acting_as
from measurements.acoustics.bands import THIRDS
from measurements.entry.common.demo import rows
from measurements.entry.session_sheet import evaluate
from measurements.models import Attachment, Instrument, LimitRow
from measurements.uploads import put_attachment
from protocols import pdf
from protocols.services.drafts import current
from protocols.snapshot import freeze
from tests.builders import indoor_draft, outdoor_draft, session_of, submitted, type_in

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler-utils is not installed")
HOSTILE = '<img src="/static/none.png"><link rel=attachment href=x>"\'</style>{{ 7|add:7 }}&amp;'


def poppler(tool, document, *options):
    output = ["-"] if tool == "pdftotext" else []
    return subprocess.run(
        [tool, *options, "-", *output], input=document, capture_output=True, check=True
    ).stdout.decode()


def text_of(document):
    """In the order of drawing, so that a cell's lines stay together."""
    return " ".join(poppler("pdftotext", document, "-raw").split())


def squeezed(text):
    return re.sub(r"\s", "", text)


def document(body):
    return render_to_string("print/document.html").replace("<main>", f"<main>{body}")


def ready(protocol):
    """As the worker holds it just before rendering."""
    protocol = submitted(protocol)
    protocol.submission.approval = {"name": "Главнов Г. Г.", "post": "Руководитель", "date": "2026-01-30"}
    protocol.number, protocol.issued_on = "7/2026", protocol.lab.today()
    return protocol


def give_reasons(protocol, reason="Так сложились условия на объекте"):
    for session in protocol.job.sessions.select_related("job__site"):
        type_in(session, {f"reason-{code}": reason for code in evaluate(session).sheet.printed["reasons"]})
    return current(protocol)


def thirds(engineer, customer, points=12):
    """Steady noise in an unfurnished room. At point n every band reads 40 + n, then 0.1 and 0.2 dB more."""
    protocol = indoor_draft(engineer, customer)
    keys = [f"t{band}" for band in THIRDS]
    cells = {"steady_bands": "third", "furnished": "no", **rows("t", keys, [[0.8] * len(keys)])}
    places = [(str(n), f"Место {n}", 1.2, 230 + 40 * n, 300) for n in range(1, points + 1)]
    cells |= rows("p", ("name", "description", "height", "x", "y"), places)
    for n in range(1, points + 1):
        cells |= rows(f"p{n}.r", [*keys, "LA"], [[round(40 + n + step / 10, 1)] * 28 for step in range(3)])
        cells |= rows(f"p{n}.b", [*keys, "LA"], [[20.5] * 28])
    with acting_as(engineer):
        type_in(session_of(protocol), cells)
        return give_reasons(protocol)


def impulses_and_events(engineer, customer):
    """Impulsive noise by day; by night, point 1 has 23 single events in its fourth reading."""
    protocol = outdoor_draft(engineer, customer)
    day, night = protocol.job.sessions.all()
    maxima = {f"p{point}.r{row}:LAImax": f"7{point},{row}25" for point in range(1, 5) for row in range(1, 4)}
    events = {f"p1.e{n}:r4": f"{55 + n / 10:.1f}" for n in range(1, 24)}
    with acting_as(engineer):
        type_in(day, {"kind": "impulsive", "impulses": "12", "p2.r2:minutes": "7,5", "p3.b1:LAeq": "50", **maxima})
        type_in(night, {"events": "1", "p1.r4:minutes": "30", **events})
        return give_reasons(protocol)


def filled_with(engineer, customer, short, long):
    """Every text that a user can put into a protocol is `short` or, where more is allowed, `long`."""
    lab = engineer.lab
    protocol = indoor_draft(engineer, customer)
    site, name = protocol.job.site, short[:100]
    with acting_as(engineer):
        for row, names in (
            (lab, "name legal_name address phone accreditation_number"),
            (customer, "name legal_address actual_address contacts"),
            (site, "name address description"),
            (engineer, "name post"),
            *((item, "model maker serial error_text") for item in Instrument.objects.all()),
            *((item, "source") for item in LimitRow.objects.all()),
        ):
            for field in names.split():
                setattr(row, field, short[: row._meta.get_field(field).max_length])
            row.save()
        type_in(protocol, dict.fromkeys(("basis", "witness"), short))
        type_in(protocol, dict.fromkeys(("purpose", "client_data", "deviations", "conclusion"), long))
        cells = dict.fromkeys(("title", "room_size", "p1:description", "s1:name", "s1:mode"), short)
        cells |= {"p1:name": name, "place_text": long, "conditions": long, "p1:height": "3"}
        type_in(session_of(protocol), cells)
        attach(protocol, f"{name}.txt", b"notes", short[:200])
        attach(protocol, f"{name}.jpg", photo(), short[:200])
        return give_reasons(protocol, long)


def photo(size=(4000, 3000)):
    output = BytesIO()
    Image.linear_gradient("L").resize(size).convert("RGB").save(output, "JPEG")
    return output.getvalue()


def attach(protocol, name, content, caption=""):
    file = put_attachment(SimpleUploadedFile("photo.jpg" if name.endswith(".jpg") else name, content), "attachments")
    file.save()
    Attachment.objects.create(job=protocol.job, file=file, caption=caption, in_protocol=True)
    return file


def page_text(protocol):
    """The words of a draft as it will print, without the cost of laying it out."""
    html = pdf.preview_page(freeze(current(protocol)))
    return " ".join(unescape(strip_tags(re.sub(r"</(td|th|p|div|h\d)>", " ", html))).replace("\u00ad", "").split())


def outside_margins(document):
    """Words beyond the side margins of their page, or within 8 mm of its top or bottom."""
    stray, mm = [], 72 / 25.4
    for page in poppler("pdftotext", document, "-bbox").split("<page ")[1:]:
        width, height = map(float, re.match(r'width="([\d.]+)" height="([\d.]+)"', page).groups())
        left, right = (10, 10) if width > height else (20, 15)
        for *box, word in re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)<', page):
            x0, y0, x1, y1 = map(float, box)
            if x0 < left * mm - 1 or x1 > width - right * mm + 1 or y0 < 8 * mm or y1 > height - 8 * mm:
                stray.append(word)
    return stray


def fonts(document):
    """Each font's family, with whether it is embedded."""
    lines = [line.split() for line in poppler("pdffonts", document).splitlines()[2:]]
    return {(line[0].partition("+")[2].partition("-")[0], line[-5]) for line in lines}


def gaps_mm(document, prefix):
    """For each page, the tallest blank strip between its top and bottom margins."""
    subprocess.run(["pdftoppm", "-gray", "-r", "25.4", "-", prefix], input=document, check=True)
    for path in sorted(prefix.parent.glob(f"{prefix.name}-*.pgm")):
        with Image.open(path) as page:
            blank = (np.asarray(page)[15:-20] > 250).all(axis=1)
        yield max(len(list(run)) for is_blank, run in groupby(blank) if is_blank)
