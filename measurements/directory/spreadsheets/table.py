"""Finding the header of a list, and the rows under it."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import zip_longest

from django.utils.translation import gettext as _

from labs.errors import Refused

HEADER_SEARCH_ROWS = 30
MAX_CELL = 1000
NO_VALUE = ("-", "–", "—", "н/д", "n/a")
UNIT = re.compile(r"(?i)[(\[]?(dba?|дб[аa]?|hz|гц|°[cс]|%|kpa|кпа)[)\]]?")
Meaning = Callable[[str], str | None]


@dataclass
class Row:
    """`number` is the row's number in the file. `stray` is a value that stands under no heading."""

    number: int
    cells: dict[str, str]
    stray: str = ""


@dataclass
class Table:
    rows: list[Row]
    ignored: list[str]


def find_table(cells: list[list[str]], meaning: Meaning, labels: Mapping[str, str], required: Collection[str]) -> Table:
    """`meaning` gives the key of a heading; `labels` name the keys for messages."""
    top = [_tidy(row) for row in cells[:HEADER_SEARCH_ROWS]]
    candidates = [_header(top, index, meaning) for index in range(len(top))]
    headings, keys, first = max(candidates, key=lambda found: len(set(found[1]) - {None}), default=([], [], 0))
    if missing := [labels[key] for key in required if key not in keys]:
        message = _("The table has no column for: %(names)s. Name the columns as the template does.")
        raise Refused(message % {"names": "; ".join(missing)})
    for index, key in enumerate(keys):
        if key and keys.index(key) != index:
            message = _("The columns “%(first)s” and “%(second)s” both mean “%(name)s”. Rename or remove one.")
            raise Refused(
                message % {"first": headings[keys.index(key)], "second": headings[index], "name": labels[key]}
            )
    rows = []
    for number, raw in enumerate(cells[first:], first + 1):
        texts = _tidy(raw)
        if texts != headings and _holds_data(texts):
            stray = next((text for text, heading in zip(texts, headings, strict=True) if text and not heading), "")
            rows.append(Row(number, {key: text for key, text in zip(keys, texts, strict=True) if key}, stray))
    if not rows:
        raise Refused(_("The table has no rows under its header."))
    return Table(rows, [heading for heading, key in zip(headings, keys, strict=True) if heading and not key])


def _tidy(row: list[str]) -> list[str]:
    """A cell that is cut here is still too long for any field, so it is refused and never saved in part."""
    texts = (" ".join(text.split())[:MAX_CELL] for text in row)
    return ["" if text.lower() in NO_VALUE else text for text in texts]


def _header(top: list[list[str]], index: int, meaning: Meaning) -> tuple[list[str], list[str | None], int]:
    """Headings, their keys and the index of the first row below. A second line may split a merged heading."""
    upper, lower = top[index], top[index + 1] if index + 1 < len(top) else []
    keys = [meaning(text) for text in upper]
    first_known = next((column for column, key in enumerate(keys) if key), None)
    splits = any(not above and meaning(below) for above, below in zip(upper, lower, strict=False))
    if first_known is None or not splits or lower[first_known]:
        return upper, keys, index + 1
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    keys = [meaning(below) or meaning(f"{above} {below}".strip()) for above, below in pairs]
    return [below or above for above, below in pairs], keys, index + 2


def _holds_data(texts: list[str]) -> bool:
    """Not empty, and not a line of units or of column numbers."""
    filled = [text for text in texts if text]
    numbering = len(filled) > 2 and filled == [str(number + 1) for number in range(len(filled))]
    return not numbering and not all(map(UNIT.fullmatch, filled))
