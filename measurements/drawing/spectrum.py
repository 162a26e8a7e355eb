"""Levels by band as an SVG chart, for pages and PDFs alike: presentation attributes only, readable in grey."""

import math
from collections.abc import Collection, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import Literal, NamedTuple

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.i18n import gettext as _

WIDTH, HEIGHT = 680, 270
LEFT, RIGHT, TOP, BOTTOM = 42, 672, 36, 230
BAR, BAR_OVER, BAR_IN_DOUBT, INK = "#9dc0e0", "#e79aa1", "#f3dca4", "#212529"
STROKES = {
    "limit": 'stroke="#b02a37" stroke-width="2"',
    "dashed": 'stroke="#3d4751" stroke-width="1.3" stroke-dasharray="5 3"',
}
MAX_LABELLED_BANDS = 14


class Series(NamedTuple):
    label: str
    levels_db: Sequence[float | None]
    style: Literal["bars", "limit", "dashed"]
    # The bars whose level proves no exceedance, though it may be above the limit.
    in_doubt: Collection[int] = ()


def spectrum_svg(title: str, bands: Sequence[str], series: Sequence[Series]) -> str:
    """Empty where there is nothing to draw. A bar above the `limit` series takes another colour."""
    shown = [item for item in series if any(level is not None for level in item.levels_db)]
    levels = [level for item in shown for level in item.levels_db if level is not None]
    if not levels:
        return ""
    frame = _Frame(len(bands), math.floor(min(levels) / 10 - 0.8) * 10, math.ceil(max(levels) / 10 + 0.1) * 10)
    limits = next((item.levels_db for item in shown if item.style == "limit"), [None] * len(bands))
    parts = [*_axes(frame, bands), *_legend(shown)]
    for item in shown:
        parts += _bars(frame, item, limits) if item.style == "bars" else _line(frame, item)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
        f' aria-label="{escape(title)}" font-size="12" fill="{INK}">{"".join(parts)}</svg>'
    )


class _Frame(NamedTuple):
    bands: int
    low_db: int
    high_db: int

    @property
    def step(self) -> float:
        return (RIGHT - LEFT) / self.bands

    def x(self, index: int) -> float:
        return round(LEFT + (index + 0.5) * self.step, 1)

    def y(self, level_db: float) -> float:
        return round(BOTTOM - (level_db - self.low_db) / (self.high_db - self.low_db) * (BOTTOM - TOP), 1)


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _axes(frame: _Frame, bands: Sequence[str]) -> Iterator[str]:
    for level in range(frame.low_db, frame.high_db + 1, 10 if frame.high_db - frame.low_db <= 120 else 20):
        yield f'<path d="M{LEFT} {frame.y(level)}H{RIGHT}" stroke="#d5dbe1" stroke-width="0.8"/>'
        yield _text(LEFT - 6, frame.y(level) + 4, format_given(level), "end")
    for index, band in enumerate(bands):
        if len(bands) <= MAX_LABELLED_BANDS or index % 3 == 1:
            yield _text(frame.x(index), BOTTOM + 16, format_given(float(band)))
    yield _text(LEFT - 6, TOP - 14, _("dB"), "end")
    yield _text((LEFT + RIGHT) / 2, HEIGHT - 6, _("Centre frequency of the band, Hz"))


def _legend(series: Sequence[Series]) -> Iterator[str]:
    for index, item in enumerate(series):
        x = LEFT + 20 + index * 205
        if item.style == "bars":
            yield f'<rect x="{x}" y="8" width="22" height="11" fill="{BAR}"/>'
        else:
            yield f'<path d="M{x} 14h22" {STROKES[item.style]}/>'
        yield _text(x + 28, 18, item.label, "start")


def _bars(frame: _Frame, item: Series, limits: Sequence[float | None]) -> Iterator[str]:
    width = round(frame.step * 0.6, 1)
    for index, (level, limit) in enumerate(zip(item.levels_db, limits, strict=True)):
        if level is not None:
            fill = BAR_OVER if limit is not None and round_half_up(level) > limit else BAR
            fill = BAR_IN_DOUBT if fill == BAR_OVER and index in item.in_doubt else fill
            x, y = frame.x(index), frame.y(level)
            yield f'<rect x="{x - width / 2:.1f}" y="{y}" width="{width}" height="{BOTTOM - y:.1f}" fill="{fill}"/>'
            if frame.bands <= MAX_LABELLED_BANDS:
                yield _text(x, BOTTOM - 4, format_number(level))


def _line(frame: _Frame, item: Series) -> Iterator[str]:
    """A band without a value breaks the line."""
    for _present, run in groupby(enumerate(item.levels_db), lambda pair: pair[1] is not None):
        spots = [(frame.x(index), frame.y(level)) for index, level in run if level is not None]
        if len(spots) == 1:
            spots = [(spots[0][0] - 8, spots[0][1]), (spots[0][0] + 8, spots[0][1])]
        if spots:
            yield f'<polyline points="{" ".join(f"{x},{y}" for x, y in spots)}" fill="none" {STROKES[item.style]}/>'
