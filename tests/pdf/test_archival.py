"""The rules of PDF/A-3b (ISO 19005-3, by clause) that a PDF library can check, on a sealed file."""

import re
import shutil
import subprocess
from io import BytesIO

import pytest
from pypdf import PdfReader
from pypdf.generic import IndirectObject

from labs.scope import acting_as
from protocols import pdf
from tests.builders import indoor_draft
from tests.pdf import cases

FORBIDDEN_KEYS = {
    *("/Encrypt", "/FFilter", "/FDecodeParms", "/Alternates", "/OPI", "/PS", "/Ref", "/TR", "/HTP", "/AA", "/JS"),
    *("/JavaScript", "/XFA", "/NeedsRendering", "/AlternatePresentations", "/PresSteps", "/Requirements"),
}
PRINTED, UNSEEN = 4, 1 | 2 | 32 | 256


@pytest.fixture
def sealed(engineer, customer):
    """With a plan over a picture, a chart, a photo, a fallback font and two embedded files."""
    protocol = indoor_draft(engineer, customer)
    with acting_as(engineer):
        cases.attach(protocol, "photo.jpg", cases.photo((400, 300)), "Վարդան ⌀")
        cases.attach(protocol, "журнал.csv", b"1;2")
    return pdf.sealed_pdf(cases.ready(protocol))


def dictionaries(reader):
    seen, waiting = set(), [reader.trailer]
    while waiting:
        item = waiting.pop()
        if isinstance(item, IndirectObject) and item.idnum not in seen:
            seen.add(item.idnum)
            waiting.append(item.get_object())
        elif isinstance(item, dict):
            yield item
            waiting += item.values()
        elif isinstance(item, list):
            waiting += item


def test_a_sealed_protocol_keeps_the_rules(sealed):
    reader = PdfReader(BytesIO(sealed), strict=True)
    root, found = reader.root_object, list(dictionaries(reader))

    def those(key, value):
        chosen = [item for item in found if item.get(key) == value]
        assert chosen, value
        return chosen

    # 6.1: the file's structure.
    assert re.match(rb"%PDF-1\.[0-7]\n%[\x80-\xff]{4}", sealed) and sealed.rstrip(b"\r\n").endswith(b"%%EOF")
    assert len(reader.trailer["/ID"]) == 2
    assert not {key for item in found for key in item} & FORBIDDEN_KEYS
    assert {item["/Filter"] for item in found if "/Filter" in item} == {"/FlateDecode", "/DCTDecode", "/Adobe.PPKLite"}
    # 6.2: colours, pictures and fonts.
    (intent,) = root["/OutputIntents"]
    assert intent["/S"] == "/GTS_PDFA1" and intent["/DestOutputProfile"].get_data()[12:20] == b"mntrRGB "
    images = those("/Subtype", "/Image")
    assert [(image["/Interpolate"].value, image["/ColorSpace"]) for image in images] == [(False, "/DeviceRGB")] * 2
    assert all(item["/FontFile2"].get_data() for item in those("/Type", "/FontDescriptor"))
    assert all("/CIDToGIDMap" in item for item in those("/Subtype", "/CIDFontType2"))
    # 6.3 to 6.5: annotations, the signature's field and actions.
    for note in (note.get_object() for page in reader.pages for note in page.get("/Annots", [])):
        assert note["/F"] & PRINTED and not note["/F"] & UNSEEN
        assert note["/A"]["/S"] == "/URI" if note["/Subtype"] == "/Link" else not any(note["/Rect"])
    assert "/NeedAppearances" not in root["/AcroForm"]
    (signature,) = those("/Type", "/Sig")
    assert sum(signature["/ByteRange"][2:]) == len(sealed)
    # 6.6: metadata.
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert reader.xmp_metadata.dc_title["x-default"] == reader.metadata.title
    # 6.8: embedded files.
    names = root["/Names"]["/EmbeddedFiles"]["/Names"]
    assert sorted(item.idnum for item in root["/AF"]) == sorted(item.idnum for item in names[1::2])
    files = those("/Type", "/Filespec")
    assert sorted(item["/AFRelationship"] for item in files) == ["/Data", "/Supplement"]
    for item in files:
        stream = item["/EF"]["/F"]
        assert item["/F"] and item["/UF"] and stream["/Params"]["/ModDate"]
        assert re.fullmatch(r"/[-\w.+]+/[-\w.+]+", stream["/Subtype"])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
def test_verapdf_passes_it(sealed, tmp_path):
    (tmp_path / "p.pdf").write_bytes(sealed)
    command = ["verapdf", "--flavour", "3b", "--format", "text", "--verbose", tmp_path / "p.pdf"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.startswith("PASS")
