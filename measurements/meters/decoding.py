"""Which encoding and which separator a text file uses."""

import codecs
import re

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import MeterError
from measurements.meters.names import level_name

ONE_COLUMN = "\x1f"
SPACES = " "

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_RUSSIAN = re.compile(r"(?i)дата|время|уров|экв|макс|частот|точка|номер|назван|наимен|адрес|\b(?-i:дБА?|к?Гц|ООО)\b")
_LETTER_SCORES = {
    letter: score
    for score, letters in ((1, "оеаинтсрвл"), (0, "кмдпуяыьгзб"), (-1, "чйхжшюцщэфъё"))
    for letter in letters
}
_SIGNS = "№«»°–—“”„…±²³µ·\u00a0"
_MISCASED = re.compile(r"(?<![а-яА-Я])(?!дБ|кГ|кП|мП|кВ)[а-я][А-Я]")
_MISSPELT = re.compile(r"(?i)(?<![а-я])[ьъы]|[аеиоуыэюя][ьъы]|[бвгджзйклмнпрстфхцчшщ]{5}")
_CLEARLY_BETTER = 3
_SAMPLE_BYTES = 2**16
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def encoding_of(sample: bytes) -> str:
    """By the byte-order mark; else UTF-16 or UTF-8 by their structure; else a Russian code page by its text."""
    for mark, name in _MARKS:
        if sample.startswith(mark):
            return name
    even, odd = sample[:4096:2].count(0), sample[1:4096:2].count(0)
    if abs(even - odd) > min(len(sample), 4096) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if not broken or len(text) - len(text.encode("ascii", "ignore")) > 2 * broken:
        return "utf-8"
    lines = b"\n".join(line for line in sample[:_SAMPLE_BYTES].splitlines() if not line.isascii()) or sample
    # Windows-1251 is by far the commonest, so another page must read clearly better.
    scores = {page: _likeness(lines.decode(page, "replace")) for page in ("cp1251", "cp866", "koi8-r")}
    scores["cp1251"] += _CLEARLY_BETTER
    return max(scores, key=lambda page: scores[page])


def _likeness(text: str) -> float:
    """How much the text looks like Russian. The wrong page gives rare letters, signs, and words in iNVERTED case."""
    letters = sum(_LETTER_SCORES.get(char.lower(), 0 if char in _SIGNS else -3) for char in text if not char.isascii())
    known = sum(len(word) for word in _RUSSIAN.findall(text))
    return letters + 2 * known - 4 * len(_MISCASED.findall(text)) - 2 * len(_MISSPELT.findall(text))


def check_is_text(text: str) -> None:
    sample = text[:4096]
    if not text.strip():
        raise MeterError(_("The file is empty."))
    if re.match(r"(?i)\W*<(\?xml|!doctype|html|table)|\{\\rtf", sample):
        raise MeterError(_("This is an HTML, XML or RTF document. Open it and save its table as XLSX or CSV."))
    if sample.startswith("%PDF") or len(_CONTROL.findall(sample)) + sample.count("\0") / 8 > len(sample) / 25:
        raise MeterError(
            _("This is neither a text table nor a workbook. Export it from the meter's program as CSV, TXT or XLSX.")
        )


_LABELLED = re.compile(r"[;\t|] *\d{2,3}([.,]\d+)? *([;\t|]|$)")


def separator_of(lines: list[str]) -> str:
    """The separator that most lines of figures hold. A comma counts only where it is not the decimal mark."""
    if not any(map(str.strip, lines)):
        return ONE_COLUMN
    if declared := re.match(r'"?sep=([;,\t|])', lines[0], re.IGNORECASE):
        return declared[1]
    plain = [re.sub(r'"[^"]*"', "0", line[:2000]).strip(" \r") for line in lines if line.strip()]
    figures = [line for line in plain if 2 * sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))] or plain
    # Rows with long labels have more letters than digits, and a date in the title must not outvote them.
    labelled = [line for line in plain if _LABELLED.search(line)]
    if len(labelled) > len(figures) and not any(mark in line for line in figures for mark in ";\t|"):
        figures = labelled
    share = {mark: sum(mark in line for line in figures) / len(figures) for mark in ";\t|,"}
    best = max(";\t|", key=lambda mark: share[mark])
    if share[best] >= 0.5 or (share[best] and share[best] >= share[","]):
        return best
    if sum(map(_is_spaced, figures)) > len(figures) / 2:
        return SPACES
    if any('","' in line for line in lines):
        return ","
    if not share[","]:
        return ONE_COLUMN
    numbers = [line for line in plain if re.fullmatch(r"-?\d+(,\d+)?", line)]
    if len(numbers) > len(figures) / 2:
        above = plain.index(numbers[0]) - 1
        first, comma, second = plain[above].partition(",") if above >= 0 else ("", "", "")
        name = level_name(second)
        if not comma or (level_name(first) and not (name and name.statistic)):
            return ONE_COLUMN
    return ","


def _is_spaced(line: str) -> bool:
    words = line.split()
    if len(words) < 2 or cells.number(line) is not None or any("," in (word[0], word[-1]) for word in words):
        return False
    return (
        cells.number(words[-1]) is not None
        and all(cells.is_value(word) for word in words if "," in word)
        and ("," not in line or any(map(cells.is_value, words[:-1])) or "  " in line)
    )
