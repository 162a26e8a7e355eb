"""Opening a PDF, and drawing one page as a picture."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from threading import Lock
from typing import Any

from PIL import Image

MAX_DPI = 200
# PDFium may not be entered by two threads at once.
_LOCK = Lock()


class Unreadable(Exception):
    """The PDF is damaged, or needs a password."""


class WhichPage(Exception):
    """The page was not named, and there are several; or it is not among them."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.count = count


def is_pdf(start: bytes) -> bool:
    return start.startswith(b"%PDF-")


@contextmanager
def opened(content: bytes) -> Iterator[Any]:
    """The document in PDFium, which no other thread enters meanwhile."""
    import pypdfium2

    with _LOCK:
        try:
            with closing(pypdfium2.PdfDocument(content)) as document:
                yield document
        except pypdfium2.PdfiumError:
            raise Unreadable from None


def drawn(content: bytes, page: int | None, most_pixels: int) -> Image.Image:
    """`page` counts from 1. The picture is upright as a viewer shows it, and at most `most_pixels` on a side."""
    with opened(content) as document:
        if page is None and len(document) == 1:
            page = 1
        if page is None or not 1 <= page <= len(document):
            raise WhichPage(len(document))
        try:
            sheet = document[page - 1]
            longest_pt = max(sheet.get_size())
            if not 0 < longest_pt < math.inf:
                raise Unreadable
            # A bitmap's side is rounded up.
            bitmap = sheet.render(scale=min(MAX_DPI / 72, (most_pixels - 0.5) / longest_pt))
        except ValueError:
            raise Unreadable from None
        picture = bitmap.to_pil().convert("RGB")
        bitmap.close()
        return picture
