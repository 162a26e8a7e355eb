"""The records of meter files: stretches by the file's own clock, and the answers that a file was read with."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given
from measurements.recordings.axis import moment, span_text
from protocols.trail.labels import in_plain_words
from protocols.trail.sheets import differing

ANSWERS = {
    "encoding": _("Encoding of the file"),
    "separator": _("Separator of the columns"),
    "sheet": _("Sheet of the workbook"),
    "first_row": _("First row with data"),
    "date_order": _("Order of day and month"),
    "date": _("Date"),
    "stamps": _("What a row's time marks"),
    "interval_s": _("Interval between rows, s"),
    "band_weighting": _("Frequency weighting of the bands"),
    "weighting": _("Time weighting of the levels"),
    "unweight": _("Remove the weighting from the bands"),
    "fast_maximum": _("LAFmax stands in for the Slow maximum"),
    "group": _("Group of rows"),
    "role": _("Role of the group"),
    "row": _("Row of the table"),
    "repeat": _("Repeats before it in the row"),
}


def answer_pairs(old: dict[str, Any] | None, new: dict[str, Any] | None) -> Iterator[tuple[str, Any, Any]]:
    for key, (was, now) in differing(old, new).items():
        if key == "columns":
            for column, meanings in differing(was, now).items():
                yield gettext("Meaning of the column “%(name)s”") % {"name": column}, meanings[0], meanings[1]
        elif key == "roles":
            for line, roles in differing(was, now).items():
                yield gettext("Role of “%(name)s”") % {"name": line}, roles[0], roles[1]
        else:
            yield str(ANSWERS.get(key) or in_plain_words(key)), was, now


def time_text(timing: str | None, seconds: float | None, *, is_end: bool) -> str:
    """`timing` is None once the file has been removed, and with it what its seconds are counted from."""
    if seconds is None:
        return ""
    return moment(timing, seconds, is_end=is_end) if timing else format_given(seconds)


def exclusions_text(timing: str | None, exclusions: list[dict[str, Any]] | None) -> str:
    def span(start: float, end: float) -> str:
        return span_text(timing, start, end) if timing else f"{format_given(start)}–{format_given(end)}"

    return "\n".join(f"{span(item['start'], item['end'])}: {item['reason']}" for item in exclusions or [])


def imported_text(cells: dict[str, list[str]] | None) -> str:
    """Quantities and levels. The session's own record beside it names the cells that took them."""
    return "; ".join(f"{_quantity(quantity)}: {text}" for text, quantity in (cells or {}).values() if text)


def _quantity(name: str) -> str:
    kind, _colon, band = name.partition(":")
    if kind in ("octave", "third"):
        return gettext("{band} Hz").format(band=format_given(float(band)))
    return gettext("Duration") if kind.startswith("duration") else "L" if kind == "sample" else name
