"""Which characters a protocol can print: those of the fonts that ship with the app, and no system font's."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

# In the order of static/print/document.css.
FONTS = ("fonts/LiberationSerif-Regular.ttf", "fonts/Fallback-Regular.ttf", "fonts/Fallback-Signs.ttf")
# A list pasted from Word keeps its bullets at their private codes in the fonts Symbol and Wingdings.
WORD_BULLETS = {"\uf0b7": "•", "\uf0a7": "▪"}
MAX_NAMED = 5


def printable(text: str) -> str:
    """A character that the fonts lack prints as its code, so that no system font is used and nothing vanishes.

    Control characters go, since those of direction could make the printed text differ from the stored one.
    """
    return _outside_fonts().sub(lambda match: _stand_in(match[0]), text)


def has_codes(text: str) -> bool:
    """For a text that nobody can retype, such as a serial number in a meter's file: the protocol explains its codes."""
    return any(unprintable([("", text)]))


def unprintable(fields: Iterable[tuple[str, Any]]) -> Iterator[str]:
    """A message for each labelled text, or piece of JSON, that has a character which would print as its code."""
    for label, value in fields:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        if found := [char for char in dict.fromkeys(_outside_fonts().findall(text)) if len(_stand_in(char)) > 1]:
            named = [f"{char if char.isprintable() else ''} (U+{ord(char):04X})".strip() for char in found[:MAX_NAMED]]
            message = _("%(field)s: the protocol cannot print %(characters)s. Replace or remove this.")
            yield message % {"field": label, "characters": ", ".join(named) + ("…" if found[MAX_NAMED:] else "")}


def _stand_in(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Cf" or "\ufe00" <= char <= "\ufe0f":
        return ""
    return " " if category == "Cc" or category[0] == "Z" else WORD_BULLETS.get(char, f"[U+{ord(char):04X}]")


@cache
def _outside_fonts() -> re.Pattern[str]:
    from fontTools.ttLib import TTFont

    known: set[str] = set()
    for name in FONTS:
        with TTFont(Path(settings.STATICFILES_DIRS[0]) / name, lazy=True) as font:
            known |= {char for char in map(chr, font.getBestCmap()) if unicodedata.category(char)[0] != "C"}
    return re.compile(f"[^\n\u00ad{re.escape(''.join(sorted(known)))}]")
