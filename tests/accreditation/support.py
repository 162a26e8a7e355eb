import re
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

from django.urls import reverse
from lxml import etree
from pypdf import PdfReader

from labs.models import Client, Member
from measurements.models import Instrument
from noiselab.api.tokens import create_token
from tests.cast import http_as

ROOT = Path(__file__).parents[2]
# The portal's schema is not ours to publish. Where a copy lies beside the project, every file is checked against it.
SCHEMA = next((path for up in ROOT.parents if (path := up / "shared/services/accreditation.xsd").exists()), None)


def give_ids():
    """An instrument's id is 1000 more than its key, and a member's 2000."""
    for model, offset in ((Instrument, 1000), (Member, 2000)):
        for row in model.objects.all():
            row.portal_id = offset + row.pk
            row.save(update_fields=["portal_id"])
    Client.objects.filter(kind="").update(kind="company")


def ask(member, *protocols, query=None):
    named = {"protocols": ",".join(str(each.pk) for each in protocols)} if protocols else query
    headers = {"Authorization": f"Bearer {create_token(member, 'Test')}"}
    return http_as(member).get(reverse("api-accreditation-report"), named, headers=headers)


def parsed(response):
    assert response.status_code == 200, response.content
    content = b"".join(response)
    if SCHEMA:
        etree.XMLSchema(file=str(SCHEMA)).assertValid(etree.fromstring(content))
    root = ElementTree.fromstring(content)
    assert root.tag == "root"
    return list(root)


def values(protocol):
    found = protocol.findall(".//ResearchObjectInfo")
    by_name = {item.findtext("UniqueIndicator"): item.findtext("FactValue") for item in found}
    assert len(by_name) == len(found) > 0
    return by_name


def unprinted(protocol, text):
    """The numbers of its values that do not stand whole in the text."""
    printed = set(re.findall(r"[0-9]+(?:,[0-9]+)?", text))
    return {number for value in values(protocol).values() for number in re.findall(r"[0-9,]+", value)} - printed


def pdf_text(content):
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
