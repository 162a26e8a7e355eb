"""A field: one thing to type, and how its text is read."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from enum import Enum
from functools import lru_cache
from typing import Any, Literal

from django.utils.functional import Promise, lazy
from django.utils.translation import gettext as _

from measurements.acoustics.bands import BANDS
from measurements.acoustics.levels import MAX_LEVEL_DB, MIN_LEVEL_DB
from measurements.acoustics.rounding import format_given

Text = str | Promise
Kind = Literal["text", "long", "number", "integer", "choice", "flag", "date", "time"]
MAX_LENGTH = {"text": 300, "long": 20_000}
_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+)")
_LOOK_ALIKES = str.maketrans("−–\u00a0\u202f", "--  ")


@lru_cache(maxsize=8192)
def parse_number(text: str) -> float | None:
    """`54,3` and `54.3` alike. None for anything else, exponents and `nan` included."""
    text = text.strip().translate(_LOOK_ALIKES)
    return float(text.replace(",", ".").replace(" ", "")) if _NUMBER.fullmatch(text) else None


@dataclass(frozen=True)
class Via:
    """The place of an answer that the sheet's own code works into the case, somewhere under the dotted `path`."""

    path: str


class Recorded(Enum):
    """An answer that is kept and may be printed, but that no calculation sees."""

    ONLY = "only recorded"


RECORDED = Recorded.ONLY
Place = str | Via | Recorded


@dataclass(frozen=True, slots=True)
class Field:
    """A field of a sheet, or a column of a grid.

    `fresh` marks what is measured anew at each visit, which a repeat visit starts without. `quantity` says what a
    meter file may put here: LAeq, LASmax, LAFmax, LAImax, `octave:63`, `third:63`, `duration_min`, `duration_s` or
    `sample`. `reader` turns the text into a value of its own, raising ValueError with a translated message.
    `digits` gives text that is typed in digits, such as `9.20`, a phone's number keypad. A field that `leads`
    decides which cells the readings have, so the page shows it above them.

    `asked` marks an answer that the pages require and the API does not, as release 1.0.0 took a sheet without it. The
    page shows it empty, a flag as a list of no and yes. Left empty, it is printed as not stated, and its value is its
    `default`, which is then printed as an assumption, or None.

    `to` says where the answer goes, and every field of a method must give it. A dotted path (`room.area_m2`) puts the
    answer there as it is read, a choice of yes or no as a boolean. A grid's column has `*` for its row
    (`points.*.height_m`), and `in_case` makes that row. The other two answers are `Via` and `RECORDED`.
    """

    key: str
    label: Text
    kind: Kind = "text"
    required: bool = False
    default: str = ""
    choices: Mapping[str, Text] = field(default_factory=dict)
    low: float = -1e7
    high: float = 1e7
    help: Text = ""
    fresh: bool = False
    wide: bool = False
    quantity: str = ""
    reader: Callable[[str], Any] | None = None
    to: Place | None = None
    digits: bool = False
    leads: bool = False
    asked: bool = False

    @property
    def shown_default(self) -> str:
        return "" if self.asked else self.default

    @property
    def required_on_pages(self) -> bool:
        return self.required or self.asked

    def not_stated(self) -> str:
        """What a protocol says of an `asked` field that was left empty."""
        if self.default:
            return _("not stated (the calculation takes: %(default)s)") % {"default": self.show(self.default)}
        return _("not stated")

    def read(self, text: str) -> Any:
        """The value of text that is not empty. Raises ValueError with a message for the engineer."""
        if self.kind == "number" or self.kind == "integer":
            return self._number(text)
        if self.kind in MAX_LENGTH:
            if len(text) > MAX_LENGTH[self.kind]:
                raise ValueError(_("Use at most %(count)s characters.") % {"count": MAX_LENGTH[self.kind]})
            return self.reader(text) if self.reader else text.strip()
        if self.kind == "flag" and text in ("0", "1"):
            return text == "1"
        if self.kind == "choice" and text in self.choices:
            return text
        if self.kind == "date":
            return _date(text)
        if self.kind == "time":
            return _time(text)
        raise ValueError(_("This choice is not available. Choose again."))

    def _number(self, text: str) -> float:
        number = parse_number(text)
        if number is None:
            raise ValueError(_("“%(text)s” is not a number.") % {"text": text[:40]})
        if not self.low <= number <= self.high:
            bounds = {"low": format_given(self.low), "high": format_given(self.high)}
            raise ValueError(_("Enter a number from %(low)s to %(high)s.") % bounds)
        if self.kind == "number":
            return number
        if not number.is_integer():
            raise ValueError(_("Enter a whole number."))
        return int(number)

    def answer(self, value: Any) -> Any:
        """A value that was read, as the case takes it."""
        return value == "yes" if self.choices.keys() == {"no", "yes"} else value

    def show(self, text: str) -> str:
        """The text as a person reads it: a choice by its label, a number with the language's decimal mark."""
        try:
            value: Any = self.read(text) if text else ""
        except ValueError:
            return text
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if self.kind in ("number", "integer") and text:
            return format_given(value)
        if self.kind in ("date", "time") and text:
            return f"{value:%d.%m.%Y}" if self.kind == "date" else f"{value:%H:%M}"
        return str(self.choices.get(text, text.strip()))


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1970 <= day.year <= 2200:
        raise ValueError(_("Enter a whole date, with a four-digit year."))
    return day


def _time(text: str) -> time:
    if not re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]", text):
        raise ValueError(_("Enter a time as hours and minutes, such as 09:30."))
    return time.fromisoformat(text)


def level(key: str, label: Text, quantity: str = "", **options: Any) -> Field:
    """A level in decibels, measured at this visit."""
    options = {"low": MIN_LEVEL_DB, "high": MAX_LEVEL_DB, "fresh": True, **options}
    return Field(key, label, "number", quantity=quantity, **options)


def band_key(band: str, bands: str) -> str:
    """Thirds have keys of their own, so that switching the bands never passes an octave's level off as a third's."""
    return f"t{band}" if bands == "third" else band


@lru_cache
def band_columns(bands: str) -> tuple[Field, ...]:
    shown = lazy(format_given, str)
    return tuple(
        level(band_key(band, bands), shown(float(band)), f"{bands}:{band}", to=Via("points")) for band in BANDS[bands]
    )


def case_names(columns: Iterable[Field]) -> dict[str, str]:
    """By its key, the name that each column with a path has in its row of the case."""
    return {column.key: column.to.rpartition(".")[2] for column in columns if isinstance(column.to, str)}


def in_case(columns: Sequence[Field], row: Mapping[str, Any]) -> dict[str, Any]:
    """A grid's row as the case takes it: the answers of the columns that give a path."""
    names = case_names(columns)
    return {
        names[item.key]: item.answer(row[item.key])
        for item in columns
        if item.key in names and row.get(item.key) is not None
    }


def first_few(texts: Sequence[str], count: int, separator: str = ", ") -> str:
    shown = separator.join(texts[:count])
    return f"{shown} …" if len(texts) > count else shown


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """Without the keys that have no value, as a case wants them."""
    return {key: value for key, value in values.items() if value is not None}
