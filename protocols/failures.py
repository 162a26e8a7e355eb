"""The cause of a failure in the reader's language.

A cause is stored as Russian text, made of catalogue messages with values put in. It is read back through the catalogue.
"""

import re
from collections.abc import Iterator

from django.utils.functional import lazy
from django.utils.translation import get_language, gettext, trans_real

PLACEHOLDER = re.compile(r"%\((\w+)\)s")
# So that a value which happens to be a word of the interface stays as it was typed.
MIN_WORDS = 3


def _worded(cause: str) -> str:
    if get_language() == "ru":
        return cause
    for message, parts in _candidates(cause):
        pattern = "".join("(.*)" if index % 2 else re.escape(part) for index, part in enumerate(parts))
        if found := re.fullmatch(pattern, cause, re.DOTALL):
            return gettext(message) % dict(zip(parts[1::2], map(_worded, found.groups()), strict=True))
    return cause


def _candidates(cause: str) -> Iterator[tuple[str, list[str]]]:
    """Messages whose fixed words are all in the cause, each with its Russian text split at the placeholders."""
    for message, russian in trans_real.translation("ru")._catalog.items():  # type: ignore[attr-defined]
        if isinstance(message, str) and message.count(" ") >= MIN_WORDS - 1:
            parts = PLACEHOLDER.split(russian)
            if all(part in cause for part in parts[::2]):
                yield message, parts


in_readers_language = lazy(_worded, str)
