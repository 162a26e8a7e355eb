"""What one cell holds: a number, a date, a clock time or a duration."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from measurements.meters.log import DAY_S

NAN = float("nan")
_NUMBER = re.compile(r"[-+]?(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
_UNIT = re.compile(r"(?i)\s*(?:db|дб)\s*\(?[aczас]?\)?$")
_UNCERTAINTY = re.compile(r" ?(?:±|\+/?-) ?\d+(?:[.,]\d+)?$")
_SUPERSCRIPT = re.compile(r"(?:(?<=\d)|(?<=\d )|^)([¹²³⁴-⁹])⁾?")
_MARKED = re.compile(
    r"(?i)(?P<before>\*+|[~≈]|около|ок\.|approx\.?|about"
    r"|(?P<below><=?|≤|менее|ниже|меньше|below|under|less than)|(?P<above>>=?|≥|более|выше|over)"
    r"|не более)? ?(?P<value>\d{1,3}(?:[.,]\d{1,4})?)(?: ?± ?\d+(?:[.,]\d+)?)?(?: ?(?:db|дб)(?: ?\([aа]\)|[aа])?)?"
    r"(?: ?(?P<mark>\*+|[†‡?!]+)\)?| ?[(\[](?P<note>\d|[a-bd-yабв]|[*!?]+"
    r"|[^()]*[^\W\d]{2}[^()]*)[)\]]| (?P<index>\d)\)"
    r"|[ ,;:–—-]+(?P<words>[^\W\d]{3}.*))?"
)
_NOT_DECIBELS = re.compile(r"(?i)(к?гц|k?hz|мин|min|сек|sec|час|hour|метр|met|град|deg|этаж|floor|мм|кпа|kpa|db|дб)")
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT_,]))(\d{1,4}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d{1,9}))?\s*([ap]\.?m\.?)?"
    r"\s*(z|utc|gmt|(?:utc|gmt)?\s*[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_DOTTED_CLOCK = re.compile(r"(?<=\d{4}[ T])(\d\d?)[.-](\d\d)[.-](\d\d)$")
_COMPACT = re.compile(r"^(20\d{6})[ T_-](\d\d)(\d\d)(\d\d)$")
_CLOCK_FIRST = re.compile(r"^(\d\d?:[\d:]+),? (\d+[./-]\d+[./-]\d+)$")
_RANGE = re.compile(r"(.*\d:\d\d) ?(?:[-–—]|\.\.\.?) ?(\d\d?:\d\d(?::\d\d)?)")
_DOTTED_RANGE = re.compile(r"^(\d\d?)\.(\d\d) ?[-–—] ?(\d\d?)\.(\d\d)$")
_WORDED_RANGE = re.compile(r"(?i)(?:с|from) (\d\d?[.:]\d\d) (?:до|по|to) (\d\d?[.:]\d\d)")
# "С 7:00 до 23:00" is how a limit or a column says "day".
_PERIOD_HOURS = re.compile(r"0?7.00-23.00|23.00-0?7.00")
_DATE = re.compile(r"(\d{1,4})\s?([./-])\s?(\d\d?)\s?\2\s?(\d{1,4})", re.ASCII)
_MONTHS = "jan|янв feb|фев mar|мар apr|апр may|мая|май jun|июн jul|июл aug|авг sep|сен oct|окт nov|ноя dec|дек"
_MONTH = {name: number for number, names in enumerate(_MONTHS.split(), 1) for name in names.split("|")}
_NAMED = re.compile(r"(?:(\d\d?)[\s./-]*([^\W\d]{3,9})|([^\W\d]{3,9})\.?\s+(\d\d?)\b)[\s.,/-]+(\d{4}|\d\d)")
_SPAN = re.compile(r"(\d{1,9}(?:[.,]\d+)?)\s*(ms|мс|s|sec|с|сек|m|min|мин|h|ч)\b\.?\s*", re.IGNORECASE)
_SPAN_UNIT_S = {"ms": 0.001, "мс": 0.001, "m": 60, "min": 60, "мин": 60, "h": 3600, "ч": 3600}
_UNIX_DAY = date(1970, 1, 1).toordinal()
_SPREADSHEET_DAY_OF_1970 = 25569


class Stamp(NamedTuple):
    """Seconds: midnight of the date, time since midnight, and offset from UTC. NaN for a part that is absent."""

    day: float = NAN
    clock: float = NAN
    offset: float = NAN


NO_STAMP = Stamp()


class Level(NamedTuple):
    """A level with what was typed around it. `bound` is "<" or ">" where it lay outside the meter's range."""

    value: float
    remark: str = ""
    bound: str = ""


def clean(text: str) -> str:
    if not text.isascii():
        # A footnote's raised figure must not become a digit of the number before it.
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r" \1) ", text)).replace("−", "-").replace("\ufeff", "")
    return " ".join(text.replace("\0", " ").split())


def number(text: str) -> float | None:
    if len(text) > 40:
        return None
    text = _UNIT.sub("", text)
    if "±" in text or "+" in text:
        text = _UNCERTAINTY.sub("", text)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def level(text: str) -> Level | None:
    """A number, perhaps with a footnote's mark, a remark or a bound: `42,0*`, `42,0 (лай собаки)`, `<25`."""
    text = text.lstrip("'")
    if (value := number(text)) is not None:
        return Level(value)
    if len(text) > 200 or not (found := _MARKED.fullmatch(text)):
        return None
    value, words = float(found["value"].replace(",", ".")), found["words"] or found["note"] or ""
    # "2 этаж", "101 кабинет" and "31,5 Гц" are names.
    if value < 10 or _NOT_DECIBELS.match(words) or (found["words"] and found["value"].isdecimal()):
        return None
    stars = found["before"] if (found["before"] or "").startswith("*") else ""
    return Level(
        value,
        words or found["mark"] or found["index"] or stars,
        "<" if found["below"] else ">" if found["above"] else "",
    )


def stamp(text: str, order: str = "dmy") -> Stamp:
    """A date, a clock time or both. `order` is for dates with slashes or dashes; dotted dates are day first."""
    if len(text) > 60:
        return NO_STAMP
    text = _COMPACT.sub(r"\1 \2:\3:\4", text)
    text = _CLOCK_FIRST.sub(r"\2 \1", _DOTTED_CLOCK.sub(r"\1:\2:\3", text))
    found = _CLOCK.search(text)
    if not found:
        return Stamp(day) if (day := _day(text, order)) is not None else NO_STAMP
    hours, minutes, seconds, fraction, half, zone = found.groups()
    if seconds is None and fraction:
        hours, minutes, seconds = "0", hours, minutes
    before = text[: found.start()].rstrip(" T_,")
    day = _day(before, order) if before else NAN
    hour = int(hours) % 12 + (12 if half[0] in "pP" else 0) if half else int(hours)
    clock = hour * 3600 + int(minutes) * 60 + int(seconds or 0) + float(f"0.{fraction or 0}")
    if day is None or int(minutes) > 59 or int(seconds or 0) > 59 or (clock > DAY_S and (before or not seconds)):
        return NO_STAMP
    digits = re.sub(r"\D", "", zone or "").ljust(4, "0")
    offset = (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if "-" in zone else 1) if zone else NAN
    return Stamp(day, clock, offset)


def time_range(text: str) -> tuple[str, str] | None:
    """The two ends of `10:00–10:15`. After a date, `10:00:00-05:00` is an offset from UTC instead."""
    if (worded := _WORDED_RANGE.fullmatch(text)) and not _PERIOD_HOURS.fullmatch(f"{worded[1]}-{worded[2]}"):
        text = f"{worded[1]}-{worded[2]}"
    found = _RANGE.fullmatch(_DOTTED_RANGE.sub(r"\1:\2-\3:\4", text)) if len(text) <= 60 else None
    if not found or found[1].count(":") != found[2].count(":") or stamp(found[1]) is NO_STAMP:
        return None
    return None if re.search(r"\dT\d", text) else (found[1], found[2])


def numeric_stamp(value: float) -> Stamp:
    """A spreadsheet's serial date or fraction of a day, or Unix time in seconds or milliseconds."""
    if 0 <= value < 1:
        return Stamp(clock=round(value * DAY_S, 2))
    if 30_000 < value < 80_000:
        day, clock = divmod(round((value - _SPREADSHEET_DAY_OF_1970) * DAY_S, 1), DAY_S)
        return Stamp(day * DAY_S, clock or NAN)
    seconds = value / 1000 if value > 1e11 else value
    return Stamp(seconds - seconds % DAY_S, seconds % DAY_S, 0) if 5e8 < seconds < 4e9 else NO_STAMP


@lru_cache(maxsize=1024)
def _day(text: str, order: str) -> float | None:
    text = re.sub(r"\s*(?:г\.?|года|\.)$", "", text)
    if found := _DATE.fullmatch(text):
        first, mark, second, third = found.groups()
        if len(first) == 4:
            year, month, day = first, int(second), third
        elif order == "mdy" and mark != ".":
            year, month, day = third, int(first), second
        else:
            year, month, day = third, int(second), first
    elif found := _NAMED.fullmatch(text):
        year, month, day = found[5], _MONTH.get((found[2] or found[3])[:3].lower(), 0), found[1] or found[4]
    elif found := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", text):
        year, month, day = found[1], int(found[2]), found[3]
    else:
        return None
    try:
        parsed = date(int(year) + 2000 * (len(year) == 2), month, int(day))
    except ValueError:
        return None
    return float(parsed.toordinal() - _UNIX_DAY) * DAY_S if 1970 <= parsed.year < 2200 else None


def duration(text: str, unit_s: float | None = None) -> float | None:
    """Seconds in `1:30:00`, `5 min` or `1 ч 30 мин`. A bare number or `1:30` needs the unit of its first figure."""
    if len(text) > 40:
        return None
    if found := re.fullmatch(r"(?:(\d{1,3})(?:[.:]|d ?))?(\d{1,5}):(\d\d?):(\d\d?(?:[.,]\d+)?)", text):
        return (
            int(found[1] or 0) * DAY_S + int(found[2]) * 3600 + int(found[3]) * 60 + float(found[4].replace(",", "."))
        )
    if found := re.fullmatch(r"(\d{1,5}):(\d\d([.,]\d+)?)", text):
        first_s = 60 if found[3] or unit_s == 1 else unit_s
        return first_s and first_s * (int(found[1]) + float(found[2].replace(",", ".")) / 60)
    if text and not _SPAN.sub("", text):
        return sum(float(n.replace(",", ".")) * _SPAN_UNIT_S.get(unit.lower(), 1) for n, unit in _SPAN.findall(text))
    value = number(text)
    return value * unit_s if value is not None and unit_s else None


def is_value(text: str) -> bool:
    return bool(text) and (number(text) is not None or stamp(text) is not NO_STAMP or bool(time_range(text)))
