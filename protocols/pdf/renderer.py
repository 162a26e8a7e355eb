"""HTML to PDF/A-3b, with no access to the network or to any file but the app's static ones."""

import atexit
import gc
import mimetypes
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings

from protocols.characters import FONTS, printable
from protocols.pdf import closing
from protocols.pdf.turning import turn_at_a_full_page

# Only a base for relative addresses: nothing is ever requested from it.
ORIGIN = "https://document.invalid"
FONT = FONTS[0]
FONT_FAMILIES = "Protocol, Protocol-Fallback, Protocol-Signs"
# Pango's font maps and Fontconfig's configurations are not safe to share between threads.
_LOCK = threading.Lock()


class Embedded(NamedTuple):
    """A file inside the PDF. `relationship` is PDF/A-3's AFRelationship."""

    name: str
    content: bytes
    description: str = ""
    relationship: str = "Supplement"


class ResourceError(Exception):
    """A document names something that the renderer may not load."""


def render_pdf(html: str, files: Mapping[str, bytes] | None = None, embedded: Sequence[Embedded] = ()) -> bytes:
    """`files` holds pictures by the absolute path that the HTML names. Any other address raises ResourceError."""
    from weasyprint import CSS, HTML, Attachment
    from weasyprint.urls import FatalURLFetchingError

    fetcher = _fetcher(files or {})
    attachments = [
        Attachment(
            file_obj=BytesIO(item.content),
            url_fetcher=fetcher,
            name=item.name,
            description=item.description,
            relationship=item.relationship,
        )
        # A PDF's name tree must be sorted, and WeasyPrint writes it in the order given.
        for item in sorted(embedded, key=lambda item: item.name.encode())
    ]

    def write() -> bytes:
        document = HTML(string=printable(html), base_url=f"{ORIGIN}/", url_fetcher=fetcher)
        # WeasyPrint does not pass the page's font on to a drawing.
        for drawing in document.etree_element.iter("{http://www.w3.org/2000/svg}svg"):
            drawing.set("font-family", FONT_FAMILIES)
        fonts = _fonts(os.getpid())
        try:
            turn_at_a_full_page(document.etree_element, lambda: _trial_pages(document, fonts))
            options = {"pdf_variant": "pdf/a-3b", "attachments": attachments}
            laid_out = document.render(font_config=fonts, **options)
            if closing.leaves_a_gap(laid_out.pages):
                laid_out = document.render(font_config=fonts, stylesheets=[CSS(string=closing.PARTED)], **options)
            return laid_out.write_pdf(finisher=_list_files_once, **options)
        except FatalURLFetchingError as error:
            raise ResourceError(str(error)) from error

    with _LOCK, _collector_paused():
        try:
            return write()
        except FileNotFoundError:
            # WeasyPrint keeps its copies of the fonts among the temporary files, which the system may clear.
            _fonts.cache_clear()
            return write()


def _trial_pages(document: Any, fonts: Any) -> list[Any]:
    """WeasyPrint's wrapper of the tree remembers each element's children, so the trial gets a wrapper of its own."""
    from cssselect2 import ElementWrapper

    trial = copy(document)
    trial.wrapper_element = ElementWrapper.from_html_root(document.etree_element)
    return list(trial.render(font_config=fonts).pages)


@cache
def _fonts(_process: int) -> Any:
    """One for a process, since each leaks native memory; not the parent's, since Pango's threads end at a fork."""
    from weasyprint.text.fonts import FontConfiguration

    class Lasting(FontConfiguration):
        def __del__(self) -> None:
            """It would come when the interpreter is too far gone to remove the copies of the fonts."""

    fonts = Lasting()
    atexit.register(FontConfiguration.__del__, fonts)
    return fonts


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A layout's many objects live until its end: collections on the way free little, and walk the whole process."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _list_files_once(_document: Any, pdf: Any) -> None:
    """WeasyPrint puts each embedded file in the catalogue's /AF twice."""
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])


def _static_root() -> Path:
    return Path(settings.STATICFILES_DIRS[0]).resolve()


def _load(url: str, files: Mapping[str, bytes]) -> bytes:
    path = url.removeprefix(ORIGIN)
    if path in files:
        return files[path]
    if url.startswith(ORIGIN + settings.STATIC_URL):
        file = (_static_root() / path.removeprefix(settings.STATIC_URL)).resolve()
        if file.is_relative_to(_static_root()):
            return file.read_bytes()
    raise ResourceError(url)


def _fetcher(files: Mapping[str, bytes]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFiles(URLFetcher):
        def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
            content_type = mimetypes.guess_type(url)[0] or "application/octet-stream"
            return URLFetcherResponse(url, _load(url, files), {"Content-Type": content_type})

    return OwnFiles(allowed_protocols=(), fail_on_errors=True)
