"""Reading Word files and PDFs with other code than the product's."""

import re
import zipfile
from io import BytesIO

import docx
from lxml import etree
from pypdf import PdfReader
from pypdf.generic import NameObject

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def paragraphs(content, part="document"):
    with zipfile.ZipFile(BytesIO(content)) as archive:
        roots = [etree.fromstring(archive.read(name)) for name in archive.namelist() if name.startswith(f"word/{part}")]
    return [
        "".join(node.text or " " for node in each.iter(f"{W}t", f"{W}br", f"{W}tab"))
        for root in roots
        for each in root.iter(f"{W}p")
    ]


def words(content, part="document"):
    return " ".join(" ".join(paragraphs(content, part)).split())


def grids(content):
    """Each table's rows of texts. A merged cell repeats."""
    tables = docx.Document(BytesIO(content)).tables
    return [[[" ".join(cell.text.split()) for cell in row.cells] for row in table.rows] for table in tables]


def squeezed(text):
    return re.sub(r"[\s\u00ad‐]", "", text)


def printed_pieces(pdf):
    """The text between a page's margins that is not in a drawing, in the order of drawing."""
    pieces = []
    for page in PdfReader(BytesIO(pdf)).pages:
        top = float(page.mediabox.height) - 39

        def visit(text, cm, tm, _font, _size, top=top):
            if abs(cm[0] - 0.75) < 1e-4 and 46 < cm[5] + cm[3] * tm[5] < top:
                pieces.extend(filter(None, map(squeezed, text.splitlines())))

        for drawing in page["/Resources"]["/XObject"].values():
            drawing.get_object()[NameObject("/Subtype")] = NameObject("/Image")  # pypdf then reads no text in it.
        page.extract_text(visitor_text=visit)
    return pieces


def differences(copy, pdf):
    """The copy's paragraphs that the PDF lacks, and the PDF's pieces of text that the copy lacks."""
    pieces, said = printed_pieces(pdf), [squeezed(text) for text in paragraphs(copy)]
    printed, copied = "".join(pieces), "".join(said)
    assert len(printed) > 2000
    # A list's markers are drawn after the rest of the page, and a page's end may come within a paragraph.
    unmarked = (re.sub(r"^(\d+\.|•)", "", text) for text in said)
    added = [text for text in unmarked if text not in printed and not _in_two(text, printed)]
    return added, [piece for piece in pieces if piece not in copied]


def _in_two(text, printed):
    return any(text[:at] in printed and text[at:] in printed for at in range(40, len(text) - 5))
