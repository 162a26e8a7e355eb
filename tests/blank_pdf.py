"""Laying out a protocol takes about a second. Tests that never read its pages get a blank one in their place.

The HTML is still built, and the file still carries its attachments, is sealed and verifies. Mark a test `real_pdf`
to have its pages laid out.
"""

from io import BytesIO
from pathlib import Path

import pytest

FOLDERS = {"api", "audit", "imports", "issued", "operations", "permissions", "register", "workflow"}
CALLERS = ("protocols.pdf.documents", "protocols.validation.document", "protocols.views.field_sheet")


def render_blank(html, files=None, embedded=()):
    from pypdf import PdfWriter

    writer, output = PdfWriter(), BytesIO()
    writer.add_blank_page(595, 842)
    for item in sorted(embedded, key=lambda item: item.name.encode()):
        writer.add_attachment(item.name, item.content)
    writer.write(output)
    return output.getvalue()


@pytest.fixture
def blank_pdf(monkeypatch):
    for module in CALLERS:
        monkeypatch.setattr(f"{module}.render_pdf", render_blank)


@pytest.fixture(autouse=True)
def _blank_where_unread(request):
    folder = request.path.relative_to(Path(__file__).parent).parts[0]
    if folder in FOLDERS and "lab" in request.fixturenames and not request.node.get_closest_marker("real_pdf"):
        request.getfixturevalue("blank_pdf")
