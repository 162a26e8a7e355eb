"""Levels over the days of measuring, against their limit, as an SVG chart."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from html import escape
from typing import NamedTuple

from measurements.acoustics.rounding import format_day, format_given

WIDTH, HEIGHT = 520, 220
LEFT, RIGHT, TOP, BOTTOM = 34, 512, 10, 194
# The first and the last day stand this far inside the frame.
INSET = 36
LIMIT_HALF_WIDTH = 22
DATE_WIDTH, FIGURE_WIDTH = 78, 36
BLUE, RED, GREY = "#1d5c96", "#b02a37", "#98a3ad"
FILLS = {"exceeds": RED, "undetermined": "#fff"}


class Mark(NamedTuple):
    """A measurement: its highest level with its `text`, and the levels of its other points."""

    day: date
    level_db: float
    text: str
    limit_db: float | None
    verdict: str | None
    others_db: Sequence[float]


def trend_svg(title: str, marks: Sequence[Mark]) -> str:
    """`marks` are in the order of their days, and there is at least one."""
    levels = [level for mark in marks for level in (mark.level_db, mark.limit_db, *mark.others_db) if level is not None]
    low, high = math.floor((min(levels) - 1) / 5) * 5, math.ceil((max(levels) + 3) / 5) * 5
    first, days = marks[0].day, (marks[-1].day - marks[0].day).days

    def y(level_db: float) -> float:
        return round(BOTTOM - (level_db - low) / (high - low) * (BOTTOM - TOP), 1)

    shares = [(mark.day - first).days / days if days else 0.5 for mark in marks]
    xs = [round(LEFT + INSET + share * (RIGHT - LEFT - 2 * INSET), 1) for share in shares]
    parts = []
    for level in range(low, high + 1, 5 * math.ceil((high - low) / 40)):
        parts.append(f'<path d="M{LEFT} {y(level)}H{RIGHT}" stroke="#d5dbe1" stroke-width="0.8"/>')
        parts.append(_text(LEFT - 6, y(level) + 4, format_given(level), "end"))
    for index, (x, mark) in enumerate(zip(xs, marks, strict=True)):
        if mark.limit_db is not None:
            # A limit is drawn on to the next measurement only if that one has the same.
            end = xs[index + 1] if index + 1 < len(marks) and marks[index + 1].limit_db == mark.limit_db else x
            line = f"M{x - LIMIT_HALF_WIDTH:.1f} {y(mark.limit_db)}H{end + LIMIT_HALF_WIDTH:.1f}"
            parts.append(f'<path d="{line}" stroke="{RED}" stroke-width="2"/>')
        parts += (f'<circle cx="{x}" cy="{y(level)}" r="2.5" fill="{GREY}"/>' for level in mark.others_db)
    spots = [(x, y(mark.level_db)) for x, mark in zip(xs, marks, strict=True)]
    parts.append(f'<polyline points="{" ".join(f"{x},{top}" for x, top in spots)}" fill="none" stroke="{BLUE}"/>')
    for (x, top), mark in zip(spots, marks, strict=True):
        colours = f'fill="{FILLS.get(mark.verdict or "", BLUE)}" stroke="{RED if mark.verdict in FILLS else BLUE}"'
        hint = escape(f"{format_day(mark.day)}: {mark.text}")
        parts.append(f'<circle cx="{x}" cy="{top}" r="4.5" {colours} stroke-width="1.5"><title>{hint}</title></circle>')
    parts += (_text(xs[index], BOTTOM + 18, format_day(marks[index].day)) for index in _spaced(xs, DATE_WIDTH))
    parts += (_text(xs[index], spots[index][1] - 9, marks[index].text) for index in _spaced(xs, FIGURE_WIDTH))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
        f' aria-label="{escape(title)}" font-size="13" fill="#212529">{"".join(parts)}</svg>'
    )


def _spaced(xs: Sequence[float], width: int) -> Iterator[int]:
    """The places whose labels do not overlap, from the latest back."""
    taken = math.inf
    for index in reversed(range(len(xs))):
        if taken - xs[index] >= width:
            taken = xs[index]
            yield index


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
