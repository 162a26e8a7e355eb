"""The HTML that an issued PDF was laid out from, kept so that a later release copies the same words."""

import re
import zlib
from pathlib import Path

from django.conf import settings

from protocols.characters import printable


def with_styles(html: str) -> str:
    """As it prints, with its stylesheets inside it."""
    folder = Path(settings.STATICFILES_DIRS[0])
    link = rf'<link rel="stylesheet" href="{settings.STATIC_URL}([\w/]+\.css)">'
    return printable(re.sub(link, lambda found: f"<style>{(folder / found[1]).read_text('utf-8')}</style>", html))


def packed(html: str) -> bytes:
    return zlib.compress(with_styles(html).encode())


def unpacked(content: bytes | memoryview) -> str:
    return zlib.decompress(content).decode()
